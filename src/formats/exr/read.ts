/** Reads the first part of an OpenEXR file, a block at a time. The picture is its display window. */
import { asFloats } from '../bytes.js';
import { ImageError, type ByteSource, type ImageInfo, type OpenImage } from '../image.js';
import { checkLimits } from '../limits.js';
import { rawBytes, readChunks, readChunkTable, type Block } from './blocks.js';
import { Canvas, overlap } from './canvas.js';
import { chooseColour, type Colour } from './colour.js';
import { readFirstPart, type Compression, type Header, type Size } from './header.js';
import { unpiz } from './piz.js';
import { badBlock, unpxr24, unrle, unzip } from './zip.js';

/** Empty frame costs no bytes in the file, so only this stops a damaged header from asking for gigabytes of it. */
const MAX_FRAME_TO_DATA = 4096;

const DECOMPRESS: Partial<Record<Compression['name'], (packed: Buffer, block: Block) => Uint8Array>> = {
  none: () => {
    throw badBlock();
  },
  RLE: unrle,
  ZIPS: unzip,
  ZIP: unzip,
  PIZ: unpiz,
  PXR24: unpxr24,
};

const area = ({ width, height }: Size) => width * height;

export async function open(source: ByteSource): Promise<OpenImage> {
  const part = readFirstPart(source);
  const { dataWindow, displayWindow } = part;
  const colour = chooseColour(part.channels);
  const hasGaps = area(overlap(dataWindow, displayWindow)) < area(displayWindow);
  const channels = colour.hasAlpha || hasGaps ? 4 : 3;
  const describe = ({ width, height }: Size): ImageInfo =>
    checkLimits({ width, height, faces: 1, channels, sample: 'f32', premultiplied: channels === 4 });

  const info = describe(displayWindow);
  const table = readChunkTable(source, part, describe(dataWindow));
  if (area(displayWindow) > MAX_FRAME_TO_DATA * area(dataWindow)) {
    throw new ImageError(`its display window is over the limit of ${MAX_FRAME_TO_DATA} times its data window`);
  }
  const drawCompressed = await prepareDecompression(part, colour);

  return {
    info,
    decode(pixels) {
      if (hasGaps) pixels.fill(0);
      const canvas = new Canvas(asFloats(pixels), channels, displayWindow, colour);
      for (const [block, data] of readChunks(source, part, table)) {
        // A block that compression would not shrink is stored as it is.
        if (data.length >= rawBytes(block)) canvas.drawLines(block, data);
        else drawCompressed(canvas, block, data);
      }
      canvas.finish(dataWindow);
    },
  };
}

async function prepareDecompression(
  header: Header,
  colour: Colour,
): Promise<(canvas: Canvas, block: Block, packed: Buffer) => void> {
  const decompress = DECOMPRESS[header.compression.name];
  if (decompress) return (canvas, block, packed) => canvas.drawLines(block, decompress(packed, block));
  const lossy = await import('./lossy.js');
  lossy.checkChannels(header, colour);
  return (canvas, block, packed) =>
    canvas.drawPixels(block, lossy.decodeBlock(packed, block, header.compression, colour));
}
