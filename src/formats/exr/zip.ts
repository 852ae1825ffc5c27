/** The compressions made of differences and a general coder: ZIP, RLE and PXR24. */
import { rawBytes, samplesIn, type Block } from './blocks.js';
import type { Channel } from './header.js';
import { byteJoiner, interleavedOffsets, lineBytes, type Decompress } from './planes.js';
import { badBlock, type Span, type Workspace } from './workspace.js';

/** Returns the address of the `bytes` that `packed` holds. */
export function expand(space: Workspace, coder: 'inflate' | 'expandRuns', packed: Span, bytes: number): number {
  const address = space.allocate(bytes);
  if (!space.kernels[coder](packed.address, packed.bytes, address, bytes)) throw badBlock();
  return address;
}

/** The block's even bytes come first and then its odd ones, each as its difference from the one before. */
const fromDifferences =
  (coder: 'inflate' | 'expandRuns'): Decompress =>
  (space, packed, block, wanted) => {
    const bytes = rawBytes(block);
    const evens = expand(space, coder, packed, bytes);
    space.kernels.addDifferences(evens, bytes);
    return interleavedOffsets(block, wanted).map((offsets, i) => {
      const pairs = lineBytes(block, wanted[i]!) / 2;
      const line = space.allocate(2 * pairs);
      return {
        type: wanted[i]!.type,
        line(row) {
          const from = evens + offsets[row]! / 2;
          space.kernels.interleaveBytes(from, from + bytes / 2, pairs, line);
          return line;
        },
      };
    });
  };

export const unzip = fromDifferences('inflate');
export const unrle = fromDifferences('expandRuns');

/** PXR24 drops the lowest byte of a float. */
const pxr24Bytes = ({ type }: Channel) => ({ half: 2, float: 3, uint: 4 })[type];

function pxr24BlockBytes(block: Block): number {
  return block.channels.reduce((sum, channel) => {
    const { width, height } = samplesIn(block, channel);
    return sum + width * height * pxr24Bytes(channel);
  }, 0);
}

/** A line holds the differences between its samples, split into planes of bytes, the highest first. */
export const unpxr24: Decompress = (space, packed, block, wanted) => {
  const start = expand(space, 'inflate', packed, pxr24BlockBytes(block));
  const zeros = space.allocate(block.width);
  space.memory.fill(0, zeros, zeros + block.width);
  return interleavedOffsets(block, wanted, pxr24Bytes).map((offsets, i) => {
    const channel = wanted[i]!;
    const { type } = channel;
    const { width } = samplesIn(block, channel);
    const join = byteJoiner(space, width);
    return {
      type,
      line(row) {
        const stored = Array.from({ length: pxr24Bytes(channel) }, (_, byte) => start + offsets[row]! + byte * width);
        const line = join([...stored, ...(type === 'float' ? [zeros] : [])].reverse());
        space.kernels[type === 'half' ? 'sum16' : 'sum32'](line, width);
        return line;
      },
    };
  });
};
