/**
 * What Babylon's `.env` is made of. After the signature come a manifest in JSON and a zero byte, and then a picture for
 * each face of each mip level, upside down. A picture is RGBD: colour with a gamma, and in alpha its divisor.
 */
import { CEILINGS } from '../../limits.js';
import type { PackTexel } from '../ceiling.js';

export const SIGNATURE = Buffer.from('86168796f6d69636', 'hex');

const GAMMA = 2.2;

const toByte = (light: number) => 255 * light ** (1 / GAMMA) + 0.5;

export const packRgbd: PackTexel = (to, at, red, green, blue, brightest) => {
  const alpha = Math.min(Math.floor(CEILINGS.env / brightest), 255);
  to[at] = toByte((red * alpha) / 255);
  to[at + 1] = toByte((green * alpha) / 255);
  to[at + 2] = toByte((blue * alpha) / 255);
  to[at + 3] = alpha;
};

const LINEAR = Float32Array.from({ length: 256 }, (_, byte) => (byte / 255) ** GAMMA);

/** To RGB floats. */
export function unpackRgbd(rgbd: Uint8Array, light: Float32Array): void {
  for (let from = 0, to = 0; from < rgbd.length; from += 4) {
    const scale = 255 / Math.max(1, rgbd[from + 3]!);
    for (let at = from; at < from + 3; at++) light[to++] = LINEAR[rgbd[at]!]! * scale;
  }
}
