/**
 * What every compression gives: a plane for each channel, read a line at a time. The last steps of decoding are left
 * until a line is asked for, so they work in the cache, and are never done for a channel that is not used.
 */
import { planeBytes, samplesIn, type Block } from './blocks.js';
import { sampleBytes, type Channel, type SampleType } from './header.js';
import type { Span, Workspace } from './workspace.js';

export interface Plane {
  readonly type: SampleType;
  /** The address of a row's samples, good until this plane's next line. Rows are asked for from the top down. */
  line(row: number): number;
}

/** Returns the planes of the `wanted` channels, in their order. It may overwrite `packed`. */
export type Decompress = (space: Workspace, packed: Span, block: Block, wanted: readonly Channel[]) => Plane[];

/** Where the lines of the `wanted` channels start, when each scanline has a line of every channel in turn. */
export function interleavedOffsets(block: Block, wanted: readonly Channel[], bytesOf = sampleBytes): number[][] {
  const offsets = wanted.map((): number[] => []);
  for (let y = block.y, offset = 0; y < block.y + block.height; y++) {
    for (const channel of block.channels) {
      if (y % channel.ySampling !== 0) continue;
      if (wanted.includes(channel)) offsets[wanted.indexOf(channel)]!.push(offset);
      offset += (block.width / channel.xSampling) * bytesOf(channel);
    }
  }
  return offsets;
}

/** Where the plane of `channel` starts, when those of `channels` lie one after another. */
export function planeOffset(block: Block, channels: readonly Channel[], channel: Channel): number {
  return channels.slice(0, channels.indexOf(channel)).reduce((sum, before) => sum + planeBytes(block, before), 0);
}

export const lineBytes = (block: Block, channel: Channel) => samplesIn(block, channel).width * sampleBytes(channel);

/** A plane whose rows lie in memory as they are. */
export function storedPlane(block: Block, channel: Channel, address: number): Plane {
  const rowBytes = lineBytes(block, channel);
  return { type: channel.type, line: (row) => address + row * rowBytes };
}

export const uncompressed: Decompress = (_, { address }, block, wanted) =>
  interleavedOffsets(block, wanted).map((offsets, i) => ({
    type: wanted[i]!.type,
    line: (row) => address + offsets[row]!,
  }));

/** Returns a function that makes a line of `count` samples from two or four planes of bytes, the lowest first. */
export function byteJoiner(space: Workspace, count: number): (planes: readonly number[]) => number {
  const { interleaveBytes } = space.kernels;
  const [line, evens, odds] = [space.allocate(4 * count), space.allocate(2 * count), space.allocate(2 * count)];
  return ([first, second, third, fourth]) => {
    if (third === undefined) interleaveBytes(first!, second!, count, line);
    else {
      interleaveBytes(first!, third, count, evens);
      interleaveBytes(second!, fourth!, count, odds);
      interleaveBytes(evens, odds, 2 * count, line);
    }
    return line;
  };
}
