/** The frame that the next kernel works in. */
import { PLANE_BYTES } from '../codes';
import { LOCAL_X, LOCAL_Y, LOCAL_Z, planes, planesEnd, RAY } from './block';
import { all, mad, mul } from './simd';

export let rightX: f32 = 1,
  rightY: f32 = 0,
  rightZ: f32 = 0;
export let upX: f32 = 0,
  upY: f32 = 1,
  upZ: f32 = 0;
export let forwardX: f32 = 0,
  forwardY: f32 = 0,
  forwardZ: f32 = 1;

export function aim(rx: f32, ry: f32, rz: f32, ux: f32, uy: f32, uz: f32, fx: f32, fy: f32, fz: f32): void {
  rightX = rx;
  rightY = ry;
  rightZ = rz;
  upX = ux;
  upY = uy;
  upZ = uz;
  forwardX = fx;
  forwardY = fy;
  forwardZ = fz;
}

export function along(vector: usize, x: f32, y: f32, z: f32): v128 {
  const xy = mad(v128.load(vector), all(x), mul(v128.load(vector, PLANE_BYTES), all(y)));
  return mad(v128.load(vector, 2 * PLANE_BYTES), all(z), xy);
}

/** The coordinates in this frame of four world vectors, such as `p + RAY`. */
export function localX(vector: usize): v128 {
  return along(vector, rightX, rightY, rightZ);
}
export function localY(vector: usize): v128 {
  return along(vector, upX, upY, upZ);
}
export function localZ(vector: usize): v128 {
  return along(vector, forwardX, forwardY, forwardZ);
}

/** Leaves each ray's coordinates in this frame. */
export function localiseRays(): void {
  const end = planesEnd;
  let p = planes;
  do {
    v128.store(p, localX(p + RAY), LOCAL_X);
    v128.store(p, localY(p + RAY), LOCAL_Y);
    v128.store(p, localZ(p + RAY), LOCAL_Z);
  } while ((p += 16) < end);
}
