/**
 * The block of pixels that this thread is working on, and a stack for the kernels' temporary memory.
 *
 * A kernel is given the addresses of its planes, outputs first, and walks them four samples at a time:
 *
 *     let at: usize = 0;
 *     do v128.store(out + at, work(v128.load(places + at, U)));
 *     while ((at += 16) < end);
 *
 * The test is at the bottom because V8 then builds the loop's constants once, and otherwise on every turn. Loops are
 * kept short, because the CPU can overlap several turns of a short one.
 */
import { BLOCK_HEIGHT, BLOCK_WIDTH } from '../codes';
import { allocate } from './heap';

/** Room for the deepest chain of pyramid strips, and for a row of the widest texture as floats. */
const STACK_BYTES: u32 = 4 << 20;

/** The block's place in its view, in pixels. */
export let blockX: i32 = 0;
export let blockY: i32 = 0;
export let blockWidth: i32 = BLOCK_WIDTH;
export let blockHeight: i32 = BLOCK_HEIGHT;

/** How much of each plane the block uses. */
export let planeBytes: usize = 0;

let stackBottom: usize = 0;
let stackTop: usize = 0;

/** Gives this thread its stack. */
export function attachThread(owner: i32): void {
  stackBottom = stackTop = allocate(owner, STACK_BYTES);
}

export function beginBlock(x: i32, y: i32, width: i32, height: i32): void {
  blockX = x;
  blockY = y;
  blockWidth = width;
  blockHeight = height;
  planeBytes = rowStep() * height;
  resetStack();
}

/** Empties the stack, on which a kernel that ended in an exception may have left something. */
export function resetStack(): void {
  stackTop = stackBottom;
}

/** The bytes from a sample to the one below it. A row is padded to a multiple of four samples. */
export function rowStep(): usize {
  return ((blockWidth + 3) & ~3) * 4;
}

/** Takes temporary memory from the stack. */
export function push(bytes: usize): usize {
  const start = stackTop;
  stackTop += (bytes + 63) & ~63;
  return start;
}

/** Gives back the memory at `start`, and all that was pushed after it. */
export function pop(start: usize): void {
  stackTop = start;
}
