/** PIZ: the 16-bit words in use are renumbered densely, put through a Haar wavelet, and Huffman coded. */
import { planeBytes, rawBytes, samplesIn } from './blocks.js';
import { sampleBytes } from './header.js';
import { lineBytes, planeOffset, storedPlane, type Decompress } from './planes.js';
import { badBlock, sectionsOf } from './workspace.js';

const ALL_WORDS = 0x10000;
/** With more words than this in use, the wavelet's sums would overflow, and it wraps instead. */
const MOST_NARROW_WORDS = 1 << 14;

export const unpiz: Decompress = (space, packed, block, wanted) => {
  const { kernels } = space;
  const next = sectionsOf(packed);
  // A bitmap has a bit for each word in use. Only the stretch that has any is stored.
  const stretch = space.view(next(4));
  const [firstByte, lastByte] = [stretch.readUInt16LE(0), stretch.readUInt16LE(2)];
  if (lastByte >= ALL_WORDS / 8) throw badBlock();
  const bitmap = next(Math.max(0, lastByte - firstByte + 1));
  const list = space.allocate(2 * ALL_WORDS);
  const inUse = kernels.listWords(bitmap.address, firstByte, bitmap.bytes, list);

  // The planes lie one after another, so those after the last one wanted are not decoded.
  const offsets = wanted.map((channel) => planeOffset(block, block.channels, channel));
  const needed = Math.max(...wanted.map((channel, i) => offsets[i]! + planeBytes(block, channel)));
  const coded = next(space.view(next(4)).readUInt32LE());
  const words = space.allocate(needed);
  if (!kernels.decodeHuffman(coded.address, coded.bytes, words, needed / 2, rawBytes(block) / 2)) throw badBlock();

  return wanted.map((channel, i) => {
    const { width, height } = samplesIn(block, channel);
    const address = words + offsets[i]!;
    if (height > 0) kernels.invertWavelet(address, width, height, sampleBytes(channel), inUse > MOST_NARROW_WORDS);
    const numbers = storedPlane(block, channel, address);
    // The low bits of floats tend to use every word, and then each is its own number.
    if (inUse === ALL_WORDS) return numbers;
    const bytes = lineBytes(block, channel);
    const line = space.allocate(bytes);
    return {
      type: channel.type,
      line(row) {
        kernels.renumber(numbers.line(row), bytes / 2, list, line);
        return line;
      },
    };
  });
};
