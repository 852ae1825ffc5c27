/** Turns the planes of a block into pixels, a row at a time. */
import { copyBytes } from '../bytes.js';
import { toHalf } from '../half-bits.js';
import { bytesPerPixel, type ImageInfo } from '../image.js';
import { samplesIn, type Block } from './blocks.js';
import type { ColourSpace } from './chromaticities.js';
import type { Colour } from './colour.js';
import type { Box, Channel } from './header.js';
import type { Plane } from './planes.js';
import type { Workspace } from './workspace.js';

export function overlap(a: Box, b: Box): Box {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const width = Math.max(0, Math.min(a.x + a.width, b.x + b.width) - x);
  const height = Math.max(0, Math.min(a.y + a.height, b.y + b.height) - y);
  return width * height === 0 ? { x, y, width: 0, height: 0 } : { x, y, width, height };
}

/** Packed rows of floats or halves, and their place in the file's coordinates. Halves are only ever copied. */
export interface Destination extends Pick<ImageInfo, 'sample' | 'channels'> {
  readonly pixels: Uint8Array;
  readonly window: Box;
}

/** The kernels write whole vectors, so lines that share an allocation are this much longer than their floats. */
const LINE_PADDING_BYTES = 64;

export class LineWriter {
  /** Whether the target had no room for an alpha that is not full. */
  hasLostAlpha = false;
  /** For each channel, room for a line of floats, and where its latest line is. Both last from block to block. */
  private readonly rooms: number[];
  private readonly lines: number[];
  private readonly opaque: number;
  /** Three lines, for the results of converting colours. */
  private readonly rgb: number;
  private readonly stride: number;
  private readonly matrix: number;
  private readonly row: number;

  /** No block is wider than `width`. */
  constructor(
    private readonly space: Workspace,
    private readonly target: Destination,
    private readonly colour: Colour,
    private readonly colourSpace: ColourSpace,
    width: number,
  ) {
    this.rooms = colour.channels.map(() => space.allocate(4 * width));
    this.lines = [...this.rooms];
    this.stride = 4 * width + LINE_PADDING_BYTES;
    this.rgb = space.allocate(3 * this.stride);
    this.row = space.allocate(bytesPerPixel(target) * width);
    this.opaque = space.allocate(4 * width);
    this.matrix = space.allocate(4 * 9);
    if (target.sample === 'f16') new Uint16Array(space.memory.buffer, this.opaque, width).fill(toHalf(1));
    else new Float32Array(space.memory.buffer, this.opaque, width).fill(1);
    new Float32Array(space.memory.buffer, this.matrix, 9).set(colourSpace.matrix ?? []);
  }

  /** The first row that has a sample for row `y`. A subsampled value covers every pixel up to the next. */
  static firstRowFor(y: number, { channels }: Colour): number {
    return Math.min(...channels.map(({ ySampling }) => ySampling * Math.floor(y / ySampling)));
  }

  /** Draws what the block has of the target. Blocks with subsampled channels must come from the top down. */
  draw(block: Block, planes: readonly Plane[]): void {
    const { window } = this.target;
    const { channels } = this.colour;
    const area = overlap(block, window);
    const end = Math.min(block.y + block.height, window.y + window.height);
    for (let y = Math.max(block.y, LineWriter.firstRowFor(window.y, this.colour)); y < end; y++) {
      for (let i = 0; i < channels.length; i++) {
        const channel = channels[i]!;
        if (y % channel.ySampling === 0) this.lines[i] = this.lineOf(block, channel, planes[i]!, y, this.rooms[i]!);
      }
      if (y >= window.y && area.width > 0) this.drawRow(area.x, y, area.width, area.x - block.x);
    }
  }

  /** Returns the address of one of the target's samples for each pixel across the block. */
  private lineOf(block: Block, channel: Channel, plane: Plane, y: number, room: number): number {
    const { kernels } = this.space;
    const { xSampling, ySampling } = channel;
    const { width } = samplesIn(block, channel);
    const stored = plane.line(y / ySampling - Math.ceil(block.y / ySampling));
    if (this.target.sample === 'f16') return stored;
    if (plane.type === 'half') kernels.widenHalves(stored, width, room);
    if (plane.type === 'uint') kernels.widenIntegers(stored, width, room);
    const floats = plane.type === 'float' ? stored : room;
    if (xSampling * ySampling === 1) return floats;
    kernels.repeatSamples(floats, xSampling, block.width, room);
    return room;
  }

  private drawRow(x: number, y: number, width: number, skipped: number): void {
    const { space, colour, colourSpace, rgb, stride } = this;
    const { pixels, window, sample, channels } = this.target;
    const pixelBytes = bytesPerPixel(this.target);
    const sampleBytes = pixelBytes / channels;
    const lines = this.lines.map((line) => line + skipped * sampleBytes);
    const alpha = colour.hasAlpha ? lines.pop()! : this.opaque;
    if (colour.hasAlpha && channels === 3)
      this.hasLostAlpha ||= !space.kernels.isFullAlpha(alpha, this.opaque, width * sampleBytes);
    const converted = [rgb, rgb + stride, rgb + 2 * stride] as const;
    let colours = [lines[0]!, lines[1] ?? lines[0]!, lines[2] ?? lines[0]!] as const;
    if (colour.model === 'chroma') {
      space.kernels.chromaToRgb(...colours, ...colourSpace.weights, width, rgb, stride);
      colours = converted;
    }
    if (colourSpace.matrix) {
      space.kernels.convertPrimaries(...colours, this.matrix, width, rgb, stride);
      colours = converted;
    }
    space.kernels[sample === 'f16' ? 'interleaveHalves' : 'interleavePixels'](
      ...colours,
      alpha,
      width,
      pixelBytes,
      this.row,
    );
    const to = ((y - window.y) * window.width + x - window.x) * pixelBytes;
    copyBytes(pixels, to, space.view({ address: this.row, bytes: width * pixelBytes }));
  }
}
