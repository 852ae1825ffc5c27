/** Value noise in a plane, for the small pictures of the moon and the Milky Way. */

function corner(x: number, y: number): number {
  const mixed = Math.imul(x, 0x27d4eb2d) ^ Math.imul(y, 0x165667b1);
  const again = Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d);
  return Math.imul(again ^ (again >>> 13), 0x297a2d39) / 2 ** 31;
}

const ease = (t: number): number => t * t * (3 - 2 * t);

function noise(x: number, y: number): number {
  const left = Math.floor(x);
  const low = Math.floor(y);
  const across = ease(x - left);
  const lower = corner(left, low) * (1 - across) + corner(left + 1, low) * across;
  const upper = corner(left, low + 1) * (1 - across) + corner(left + 1, low + 1) * across;
  return lower + (upper - lower) * ease(y - low);
}

/** About −1 to 1, with features from 1 wide down. Each octave is turned, so that no grid shows. */
export function mottle(x: number, y: number, octaves: number): number {
  let sum = 0;
  for (let octave = 0, weight = 0.6; octave < octaves; octave++, weight *= 0.65) {
    const turned = 1.7 * x - 1.2 * y + 7.3;
    sum += weight * noise(x, y);
    y = 1.2 * x + 1.7 * y + 1.9;
    x = turned;
  }
  return sum;
}

export const smoothstep = (from: number, to: number, x: number): number =>
  ease(Math.min(Math.max((x - from) / (to - from), 0), 1));
