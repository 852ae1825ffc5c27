/**
 * The block in hand, and this thread's working planes for it. A kernel walks them four samples at a time:
 *
 *     let p = planes;
 *     do v128.store(p, work(v128.load(p, U)), V);
 *     while ((p += 16) < end);
 *
 * The test is at the bottom because V8 then builds the loop's constants once, and otherwise on every turn. Loops are
 * kept short, as the CPU can overlap several turns of a short one. A row is padded to a multiple of four samples.
 */
import { BLOCK_HEIGHT, BLOCK_WIDTH, PLANE_BYTES } from '../codes';
import { allocate } from './heap';

export const RED: usize = 0;
export const GREEN: usize = PLANE_BYTES;
export const BLUE: usize = 2 * PLANE_BYTES;
export const ALPHA: usize = 3 * PLANE_BYTES;

/** Three vectors of three planes: a sample's unit direction, and its change by the next sample across and down. */
export const RAY: usize = 0;
export const ACROSS: usize = 3 * PLANE_BYTES;
export const DOWN: usize = 6 * PLANE_BYTES;

/** Where a sample falls on a texture, from −½ to ½, and how much of the texture it spans on each axis. */
export const U: usize = 9 * PLANE_BYTES;
export const V: usize = 10 * PLANE_BYTES;
export const U_SPAN: usize = 11 * PLANE_BYTES;
export const V_SPAN: usize = 12 * PLANE_BYTES;
/** How much of the sample the texture covers. It is not read where this is 0. */
export const COVER: usize = 13 * PLANE_BYTES;

/** A value that one kernel of a layer leaves for the next. */
export const CARRY: usize = 14 * PLANE_BYTES;

/** The level that a sample reads: 2⁻ⁿ on each axis, and its size. */
export const TAP_X_SCALE: usize = 15 * PLANE_BYTES;
export const TAP_Y_SCALE: usize = 16 * PLANE_BYTES;
export const TAP_WIDTH: usize = 17 * PLANE_BYTES;
export const TAP_HEIGHT: usize = 18 * PLANE_BYTES;

/** The first texel of its 6×6 window, its weights on each axis, and the slot of its first row. */
export const TAP_X: usize = 19 * PLANE_BYTES;
export const TAP_Y: usize = 20 * PLANE_BYTES;
export const TAP_X_WEIGHTS: usize = 21 * PLANE_BYTES;
export const TAP_Y_WEIGHTS: usize = 22 * PLANE_BYTES;
export const TAP_ROWS: usize = 23 * PLANE_BYTES;

/** Filtered colours, one vector a sample, before they are turned into planes. */
export const FILTERED: usize = 24 * PLANE_BYTES;

/** A sample's direction in a layer's own frame. */
export const LOCAL_X: usize = 28 * PLANE_BYTES;
export const LOCAL_Y: usize = 29 * PLANE_BYTES;
export const LOCAL_Z: usize = 30 * PLANE_BYTES;

/** Whether the sample below can share this one's rows. */
export const TAP_LEADS: usize = 31 * PLANE_BYTES;

const PLANES_BYTES: usize = 32 * PLANE_BYTES;
const STACK_BYTES: usize = 4 << 20;

export let planes: usize = 0;
export let planesEnd: usize = 0;

/** The block's place in its view, in pixels. */
export let blockX: i32 = 0;
export let blockY: i32 = 0;
export let blockWidth: i32 = BLOCK_WIDTH;
export let blockHeight: i32 = BLOCK_HEIGHT;

let stackTop: usize = 0;

export function attachThread(owner: i32): void {
  planes = allocate(owner, <u32>(PLANES_BYTES + STACK_BYTES));
}

export function beginBlock(x: i32, y: i32, width: i32, height: i32): void {
  blockX = x;
  blockY = y;
  blockWidth = width;
  blockHeight = height;
  planesEnd = planes + ((width + 3) & ~3) * height * 4;
  resetStack();
}

/** A kernel that was left by an exception has not given its memory back. */
export function resetStack(): void {
  stackTop = planes + PLANES_BYTES;
}

/** The bytes of each plane that the block uses. */
export function planeLength(): usize {
  return planesEnd - planes;
}

/** Where the filtered colour of the sample at `p` goes. */
export function resultOf(p: usize): usize {
  return planes + FILTERED + ((p - planes) << 2);
}

/** The bytes from a sample to the one below it. */
export function rowStep(): usize {
  return ((blockWidth + 3) & ~3) * 4;
}

/** Temporary memory, given back in reverse order by `pop`. */
export function push(bytes: usize): usize {
  const start = stackTop;
  stackTop += (bytes + 63) & ~63;
  return start;
}

export function pop(start: usize): void {
  stackTop = start;
}
