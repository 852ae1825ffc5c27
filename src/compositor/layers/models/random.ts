import { integer } from '../../../definition/fields.js';

export const SEED = integer(1, -(2 ** 31), 2 ** 32 - 1);

/** Numbers from 0 up to 1 that are the same for a seed on every machine: a Weyl sequence through a mixing function. */
export function seededRandom(seed: number): () => number {
  const mix = (value: number): number => {
    value = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
    value = Math.imul(value ^ (value >>> 15), 0x735a2d97);
    return (value ^ (value >>> 15)) >>> 0;
  };
  let state = mix(seed + 1);
  return () => mix((state = (state + 0x9e3779b9) | 0)) / 2 ** 32;
}
