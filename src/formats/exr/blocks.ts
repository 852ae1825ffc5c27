/** A file is compressed in blocks, each a band of scanlines or a tile, and a table says where each is stored. */
import { damaged, readBytes, requireSize } from '../bytes.js';
import { ImageError, type ByteSource, type ImageInfo, type Rows } from '../image.js';
import { checkRoom } from '../limits.js';
import { sampleBytes, type Box, type Channel, type Header, type PartHeader, type Size } from './header.js';

const MAX_BLOCK_MIB = 256;

export interface Block extends Box {
  readonly channels: readonly Channel[];
}

/** How many samples of a channel a block holds, across and down. */
export function samplesIn({ y, width, height }: Box, { xSampling, ySampling }: Channel): Size {
  return { width: width / xSampling, height: Math.ceil((y + height) / ySampling) - Math.ceil(y / ySampling) };
}

export function planeBytes(block: Box, channel: Channel): number {
  const { width, height } = samplesIn(block, channel);
  return width * height * sampleBytes(channel);
}

export const rawBytes = (block: Block) => block.channels.reduce((sum, channel) => sum + planeBytes(block, channel), 0);

/** Blocks at the right and at the bottom may be smaller. */
export function blockSizeOf({ dataWindow, tile, compression }: Header): Size {
  return {
    width: Math.min(dataWindow.width, tile?.width ?? Infinity),
    height: Math.min(dataWindow.height, tile?.height ?? compression.lines),
  };
}

function gridOf(header: Header) {
  const { dataWindow } = header;
  const { width, height } = blockSizeOf(header);
  const columns = Math.ceil(dataWindow.width / width);
  return { width, height, columns, count: columns * Math.ceil(dataWindow.height / height) };
}

/** Checks everything that later sizes an allocation, and returns the table. Of a mipmapped file, that is the top level's. */
export function readChunkTable(source: ByteSource, header: PartHeader, info: ImageInfo): Buffer {
  const { channels, dataWindow, compression, tile, tableOffset } = header;
  for (const { xSampling, ySampling } of channels) {
    const { x, y, width, height } = dataWindow;
    const misfit = x % xSampling || width % xSampling || y % ySampling || height % ySampling;
    if (misfit || (tile && xSampling * ySampling > 1)) throw damaged('a subsampled channel does not fit the image');
  }
  const { width, height, count } = gridOf(header);
  checkRoom(info, tableOffset + 16 * count + rawBytes({ ...dataWindow, channels }) / compression.maxRatio, source.size);
  if (rawBytes({ ...dataWindow, width, height, channels }) > MAX_BLOCK_MIB * 2 ** 20) {
    throw new ImageError(`its blocks are over the limit of ${MAX_BLOCK_MIB} MiB`);
  }
  const table = readBytes(source, tableOffset, 8 * count);
  for (let at = 0; at < table.length; at += 8) requireSize(source, Number(table.readBigUInt64LE(at)));
  return table;
}

/** A block, and where its data lies in the file. */
export interface Chunk {
  readonly block: Block;
  readonly offset: number;
  readonly bytes: number;
}

/**
 * The chunks that have any of `rows`, in the file's coordinates. The table is in reading order whatever order the chunks
 * were written in, so each must be the block expected.
 */
export function* chunksIn(source: ByteSource, header: PartHeader, table: Buffer, rows: Rows): Iterable<Chunk> {
  const { channels, dataWindow, tile, partNumber } = header;
  const grid = gridOf(header);
  const first = grid.columns * Math.max(0, Math.floor((rows.first - dataWindow.y) / grid.height));
  const end = Math.min(grid.count, grid.columns * Math.ceil((rows.end - dataWindow.y) / grid.height));
  for (let index = first; index < end; index++) {
    const [column, row] = [index % grid.columns, Math.floor(index / grid.columns)];
    const [left, top] = [column * grid.width, row * grid.height];
    const block = {
      x: dataWindow.x + left,
      y: dataWindow.y + top,
      width: Math.min(grid.width, dataWindow.width - left),
      height: Math.min(grid.height, dataWindow.height - top),
      channels,
    };
    const address = [...(partNumber === undefined ? [] : [partNumber]), ...(tile ? [column, row, 0, 0] : [block.y])];
    const offset = Number(table.readBigUInt64LE(8 * index));
    const prefix = readBytes(source, offset, 4 * address.length + 4);
    if (address.some((value, i) => prefix.readInt32LE(4 * i) !== value)) throw damaged('its chunk table is wrong');
    const bytes = prefix.readUInt32LE(prefix.length - 4);
    requireSize(source, offset + prefix.length + bytes);
    yield { block, offset: offset + prefix.length, bytes: Math.min(bytes, rawBytes(block)) };
  }
}
