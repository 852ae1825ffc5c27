/** A file is compressed in blocks, each a band of scanlines or a tile, and a table says where each is stored. */
import { damaged, readBytes, requireSize } from '../bytes.js';
import { ImageError, type ByteSource, type ImageInfo } from '../image.js';
import { checkRoom } from '../limits.js';
import { sampleBytes, type Box, type Channel, type Part, type Size } from './header.js';

const MAX_BLOCK_MIB = 256;

export interface Block extends Box {
  readonly channels: readonly Channel[];
}

/** One channel's samples on one scanline. An uncompressed block is its lines, end to end. */
export interface Line {
  readonly channel: Channel;
  readonly y: number;
  readonly samples: number;
  readonly offset: number;
}

export function* linesOf(block: Block): Iterable<Line> {
  let offset = 0;
  for (let y = block.y; y < block.y + block.height; y++) {
    for (const channel of block.channels) {
      if (y % channel.ySampling !== 0) continue;
      const samples = block.width / channel.xSampling;
      yield { channel, y, samples, offset };
      offset += samples * sampleBytes(channel);
    }
  }
}

/** How many samples of a channel a block holds, across and down. */
export function samplesIn({ y, width, height }: Box, { xSampling, ySampling }: Channel): Size {
  return { width: width / xSampling, height: Math.ceil((y + height) / ySampling) - Math.ceil(y / ySampling) };
}

export function rawBytes(block: Block): number {
  return block.channels.reduce((sum, channel) => {
    const { width, height } = samplesIn(block, channel);
    return sum + width * height * sampleBytes(channel);
  }, 0);
}

function gridOf({ dataWindow, tile, compression }: Part) {
  const width = Math.min(dataWindow.width, tile?.width ?? Infinity);
  const height = Math.min(dataWindow.height, tile?.height ?? compression.lines);
  const columns = Math.ceil(dataWindow.width / width);
  return { width, height, columns, count: columns * Math.ceil(dataWindow.height / height) };
}

/** Checks everything that later sizes an allocation, and returns the table. Of a mipmapped file, that is the top level's. */
export function readChunkTable(source: ByteSource, part: Part, info: ImageInfo): Buffer {
  const { channels, dataWindow, compression, tile, tableOffset } = part;
  for (const { xSampling, ySampling } of channels) {
    const { x, y, width, height } = dataWindow;
    const misfit = x % xSampling || width % xSampling || y % ySampling || height % ySampling;
    if (misfit || (tile && xSampling * ySampling > 1)) throw damaged('a subsampled channel does not fit the image');
  }
  const { width, height, count } = gridOf(part);
  checkRoom(info, tableOffset + 16 * count + rawBytes({ ...dataWindow, channels }) / compression.maxRatio, source.size);
  if (rawBytes({ ...dataWindow, width, height, channels }) > MAX_BLOCK_MIB * 2 ** 20) {
    throw new ImageError(`its blocks are over the limit of ${MAX_BLOCK_MIB} MiB`);
  }
  const table = readBytes(source, tableOffset, 8 * count);
  for (let at = 0; at < table.length; at += 8) requireSize(source, Number(table.readBigUInt64LE(at)));
  return table;
}

/** The table is in reading order whatever order the chunks were written in, so each must be the block expected. */
export function* readChunks(source: ByteSource, part: Part, table: Buffer): Iterable<[Block, Buffer]> {
  const { channels, dataWindow, tile, multiPart } = part;
  const grid = gridOf(part);
  for (let index = 0; index < grid.count; index++) {
    const [column, row] = [index % grid.columns, Math.floor(index / grid.columns)];
    const [left, top] = [column * grid.width, row * grid.height];
    const block = {
      x: dataWindow.x + left,
      y: dataWindow.y + top,
      width: Math.min(grid.width, dataWindow.width - left),
      height: Math.min(grid.height, dataWindow.height - top),
      channels,
    };
    const address = [...(multiPart ? [0] : []), ...(tile ? [column, row, 0, 0] : [block.y])];
    const offset = Number(table.readBigUInt64LE(8 * index));
    const prefix = readBytes(source, offset, 4 * address.length + 4);
    if (address.some((value, i) => prefix.readInt32LE(4 * i) !== value)) throw damaged('its chunk table is wrong');
    yield [block, readBytes(source, offset + prefix.length, prefix.readUInt32LE(prefix.length - 4))];
  }
}
