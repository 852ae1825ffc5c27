/**
 * What the kernels' addresses point at. A plane holds one float for each sample of the block, and each kind below is a
 * fixed run of planes. The build gives every alias of `usize` a brand of its own in the kernels' TypeScript types, so
 * a call that swaps two kinds does not compile.
 */
import { PLANE_BYTES } from '../codes';

/** Bytes of no particular layout. */
export type Address = usize;

export type Plane = usize;

/** Straight or premultiplied colour, as the kernel says. */
export type Colors = usize;
export const RED: usize = 0;
export const GREEN: usize = PLANE_BYTES;
export const BLUE: usize = 2 * PLANE_BYTES;
export const ALPHA: usize = 3 * PLANE_BYTES;

export type Vectors = usize;
export const X: usize = 0;
export const Y: usize = PLANE_BYTES;
export const Z: usize = 2 * PLANE_BYTES;

/** Three `Vectors` in world space: a sample's unit direction, and its change by the next sample across and down. */
export type Rays = usize;
export const DIRECTION: usize = 0;
export const ACROSS: usize = 3 * PLANE_BYTES;
export const DOWN: usize = 6 * PLANE_BYTES;

/** Where the samples fall on a texture. The filter keeps its own planes behind these; see `texture/taps.ts`. */
export type Places = usize;
/** From −½ to ½, rightwards and downwards. */
export const U: usize = 0;
export const V: usize = PLANE_BYTES;
/** The share of the texture's width and height that the sample spans. */
export const U_SPAN: usize = 2 * PLANE_BYTES;
export const V_SPAN: usize = 3 * PLANE_BYTES;
/** The share of the sample that the texture covers. Where it is 0, the texture is not read. */
export const COVER: usize = 4 * PLANE_BYTES;

export function storeVector(to: Vectors, x: v128, y: v128, z: v128): void {
  v128.store(to, x, X);
  v128.store(to, y, Y);
  v128.store(to, z, Z);
}

export function storePlace(p: Places, u: v128, v: v128, uSpan: v128, vSpan: v128, cover: v128): void {
  v128.store(p, u, U);
  v128.store(p, v, V);
  v128.store(p, uSpan, U_SPAN);
  v128.store(p, vSpan, V_SPAN);
  v128.store(p, cover, COVER);
}
