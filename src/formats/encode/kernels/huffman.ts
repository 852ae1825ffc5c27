/** Finds how long the Huffman code of each symbol should be, for deflate and JPEG. */

/** A count shares 32 bits with its symbol, and the counts of a tree are summed. */
const MOST_COUNT: u32 = 1 << 22;

/** The symbols in use, each as count << 9 | symbol, from the rarest. */
const LEAVES = memory.data(4 * 288, 4);
/** The tree's nodes, the leaves first: their weights, and their parents, which are then replaced by their depths. */
const WEIGHTS = memory.data(8 * 288, 4);
const PARENTS = memory.data(8 * 288, 4);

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

/** Replaces the count of each symbol by the length of its code, which is 0 if it has none. */
export function findLengths(table: usize, symbols: u32, longest: u32): void {
  let leaves = 0;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    // The first two always get a code, since a tree needs two leaves.
    const count = min(load<u32>(table + 4 * symbol), MOST_COUNT);
    if (count != 0 || symbol < 2) store<u32>(4 * leaves++, (count << 9) | symbol, LEAVES);
  }
  sortLeaves(leaves);
  // Raising the lowest counts makes the tree shallower, and costs little because those symbols are rare.
  let floor: u32 = 1;
  while (growTree(leaves, floor) > longest) floor *= 2;
  for (let i = 0; i < leaves; i++) store<u32>(table + 4 * (load<u32>(4 * i, LEAVES) & 511), load<u32>(4 * i, PARENTS));
}
