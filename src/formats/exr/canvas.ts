import { HALF_TO_FLOAT } from '../half.js';
import { linesOf, type Block, type Line } from './blocks.js';
import { resolveColour, type Colour } from './colour.js';
import type { Box } from './header.js';

export function overlap(a: Box, b: Box): Box {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const width = Math.max(0, Math.min(a.x + a.width, b.x + b.width) - x);
  const height = Math.max(0, Math.min(a.y + a.height, b.y + b.height) - y);
  return width * height === 0 ? { x, y, width: 0, height: 0 } : { x, y, width, height };
}

/** The pixels of the display window. Blocks are drawn in the file's coordinates, and cropped. */
export class Canvas {
  private samples = new Float32Array(0);

  constructor(
    private readonly floats: Float32Array,
    private readonly channels: 3 | 4,
    private readonly window: Box,
    private readonly colour: Colour,
  ) {}

  /** Draws an uncompressed block. A subsampled value covers every pixel up to the next. */
  drawLines(block: Block, raw: Uint8Array): void {
    const { floats, channels } = this;
    const view = new DataView(raw.buffer, raw.byteOffset, raw.length);
    for (const line of linesOf(block)) {
      const slot = this.colour.slots.get(line.channel);
      if (slot === undefined) continue;
      const samples = this.readLine(view, line, block.width);
      const area = overlap({ ...block, y: line.y, height: line.channel.ySampling }, this.window);
      const first = area.x - block.x;
      for (let y = area.y; y < area.y + area.height; y++) {
        let to = this.index(area.x, y) + slot;
        for (let x = first; x < first + area.width; x++, to += channels) floats[to] = samples[x]!;
      }
    }
  }

  /** Draws a block that has four slots a pixel, bottom row first. */
  drawPixels(block: Block, slots: Float32Array): void {
    const { floats, channels } = this;
    const area = overlap(block, this.window);
    for (let y = area.y; y < area.y + area.height; y++) {
      let from = 4 * ((block.y + block.height - 1 - y) * block.width + area.x - block.x);
      for (let x = 0, to = this.index(area.x, y); x < area.width; x++, from += 4) {
        for (let slot = 0; slot < channels; slot++) floats[to++] = slots[from + slot]!;
      }
    }
  }

  /** Turns what was drawn into RGB. */
  finish(drawn: Box): void {
    const { x, y, width, height } = overlap(drawn, this.window);
    for (let row = y; row < y + height; row++) {
      resolveColour(this.colour, this.floats.subarray(this.index(x, row), this.index(x + width, row)), this.channels);
    }
  }

  private index(x: number, y: number): number {
    return ((y - this.window.y) * this.window.width + x - this.window.x) * this.channels;
  }

  /** One value for each pixel across the block. */
  private readLine(view: DataView, { channel, samples: count, offset }: Line, width: number): Float32Array {
    if (this.samples.length < width) this.samples = new Float32Array(width);
    const { samples } = this;
    if (channel.type === 'half') {
      for (let x = 0; x < count; x++) samples[x] = HALF_TO_FLOAT[view.getUint16(offset + 2 * x, true)]!;
    } else if (channel.type === 'float') {
      for (let x = 0; x < count; x++) samples[x] = view.getFloat32(offset + 4 * x, true);
    } else {
      for (let x = 0; x < count; x++) samples[x] = view.getUint32(offset + 4 * x, true);
    }
    if (count < width) for (let x = width - 1; x > 0; x--) samples[x] = samples[Math.floor(x / channel.xSampling)]!;
    return samples;
  }
}
