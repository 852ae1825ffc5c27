/** Makes the Huffman codes of a deflate block from the counts of its symbols. */
import { increment, reverseBits } from './zlib';

/** One less than deflate allows, so that four codes and an unfinished byte fit 64 bits. */
export const LONGEST_CODE: u32 = 14;

/** The symbols in use, each as count << 9 | symbol, from the rarest. */
const LEAVES = memory.data(4 * 288, 4);
/** The tree's nodes, the leaves first: their weights, and their parents, which are then replaced by their depths. */
const WEIGHTS = memory.data(8 * 288, 4);
const PARENTS = memory.data(8 * 288, 4);
const NEXT_CODES = memory.data(64, 4);

/** Shell's sort, with Knuth's gaps. */
function sortLeaves(count: i32): void {
  for (let gap = 40; gap > 0; gap /= 3) {
    for (let i = gap; i < count; i++) {
      const leaf = load<u32>(4 * i, LEAVES);
      let j = i;
      for (; j >= gap && load<u32>(4 * (j - gap), LEAVES) > leaf; j -= gap) {
        store<u32>(4 * j, load<u32>(4 * (j - gap), LEAVES), LEAVES);
      }
      store<u32>(4 * j, leaf, LEAVES);
    }
  }
}

/** Builds Huffman's tree, with no count taken as less than `floor`, and returns its depth. */
function growTree(leaves: i32, floor: u32): u32 {
  for (let i = 0; i < leaves; i++) store<u32>(4 * i, max(load<u32>(4 * i, LEAVES) >> 9, floor), WEIGHTS);
  const root = 2 * leaves - 2;
  // Branches are made in order of weight, so the lightest node is the next leaf or the next branch.
  for (let node = leaves, leaf = 0, branch = leaves; node <= root; node++) {
    let weight: u32 = 0;
    for (let side = 0; side < 2; side++) {
      const isLeaf =
        leaf < leaves && (branch == node || load<u32>(4 * leaf, WEIGHTS) <= load<u32>(4 * branch, WEIGHTS));
      const child = isLeaf ? leaf++ : branch++;
      weight += load<u32>(4 * child, WEIGHTS);
      store<u32>(4 * child, node, PARENTS);
    }
    store<u32>(4 * node, weight, WEIGHTS);
  }
  store<u32>(4 * root, 0, PARENTS);
  for (let node = root - 1; node >= 0; node--) {
    store<u32>(4 * node, load<u32>(4 * load<u32>(4 * node, PARENTS), PARENTS) + 1, PARENTS);
  }
  return load<u32>(0, PARENTS);
}

/** Replaces the length of each symbol by its canonical code << 8 | length. */
export function assignCodes(table: usize, symbols: u32): void {
  const end = table + 4 * symbols;
  memory.fill(NEXT_CODES, 0, 64);
  for (let at = table; at < end; at += 4) increment(NEXT_CODES + 4 * load<u32>(at));
  for (let length: u32 = 1, code: u32 = 0; length <= LONGEST_CODE; length++) {
    const count = load<u32>(NEXT_CODES + 4 * length);
    store<u32>(NEXT_CODES + 4 * length, code);
    code = (code + count) << 1;
  }
  for (let at = table; at < end; at += 4) {
    const length = load<u32>(at);
    if (length != 0) store<u32>(at, (reverseBits(increment(NEXT_CODES + 4 * length), length) << 8) | length);
  }
}

/** Replaces the count of each symbol by its code << 8 | length. */
export function makeCodes(table: usize, symbols: u32): void {
  let leaves = 0;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    // The first two always get a code, since a tree needs two leaves.
    const count = load<u32>(table + 4 * symbol);
    if (count != 0 || symbol < 2) store<u32>(4 * leaves++, (count << 9) | symbol, LEAVES);
  }
  sortLeaves(leaves);
  // Raising the lowest counts makes the tree shallower, and costs little because those symbols are rare.
  let floor: u32 = 1;
  while (growTree(leaves, floor) > LONGEST_CODE) floor *= 2;
  for (let i = 0; i < leaves; i++) store<u32>(table + 4 * (load<u32>(4 * i, LEAVES) & 511), load<u32>(4 * i, PARENTS));
  assignCodes(table, symbols);
}
