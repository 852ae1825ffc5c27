/** What lies under the cursor. */
import { signal } from '@preact/signals';
import { LARGEST_HALF } from '../../../formats/half-bits.js';
import type { Vec3 } from '../../../geometry/vector.js';
import { PIXEL_PATH } from '../../protocol/stream.js';
import { ask } from '../link/post.js';
import { picture, request, say } from '../state.js';
import type { Point } from './camera.js';
import { layerAngles, look } from './look.js';

export interface Reading {
  readonly direction?: Vec3 | undefined;
  /** Straight RGBA. */
  readonly color?: readonly number[] | undefined;
  /** The colour is only a lower bound: it has reached the end of half floats, and the server is being asked. */
  readonly saturated?: boolean;
}

export const reading = signal<Reading>({});

let isAsking = false;

/** One question at a time. If the cursor has moved on meanwhile, the next is about where it is now. */
async function askForTrueColor(): Promise<void> {
  isAsking = true;
  for (let asked; reading.value.saturated && reading.value !== asked;) {
    asked = reading.value;
    const question = { ...request.value, direction: asked.direction };
    const color = await ask<number[] | null>(PIXEL_PATH, question).catch(() => null);
    if (color && reading.value === asked) reading.value = { direction: asked.direction, color };
  }
  isAsking = false;
}

export function showReading(direction: Vec3 | undefined, color: readonly number[] | undefined): void {
  // The halves are premultiplied, and dividing by alpha has cost a little precision.
  const reachesLimit = color?.some((value) => Math.abs(value * color[3]!) >= LARGEST_HALF - 1);
  reading.value = { direction, color, saturated: picture.value?.hdr === true && reachesLimit === true };
  if (!isAsking) void askForTrueColor();
}

export async function copyAngles(point: Point): Promise<void> {
  const direction = look.value.camera.directionAt(point);
  if (!direction || !picture.value) return;
  const { yaw, pitch } = layerAngles(direction);
  const outcome = await navigator.clipboard.writeText(`yaw=${yaw}\npitch=${pitch}\n`).then(
    () => 'Copied',
    () => 'The browser refused to copy',
  );
  say(`${outcome} yaw=${yaw} pitch=${pitch}`);
}
