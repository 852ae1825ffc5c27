/** Lays out a field of cumulus, as the puffs that its clouds are heaped from. Lengths are in cells. */
import { clamp } from '../../../geometry/vector.js';
import { seededRandom } from '../models/random.js';
import { MARGIN, PUFF_FLOATS } from './codes.js';
import { LARGEST, sitesOf } from './sites.js';

export interface CloudField {
  readonly coverage: number;
  /** Of the tallest cloud. */
  readonly height: number;
  /** From 0 to 1: how many of the clouds tower, and how far they spread out at the top. */
  readonly storm: number;
  /** About how high they are over the eye. */
  readonly overhead: number;
  readonly seed: number;
}

interface Puff {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly radius: number;
  /** Its width over its height. */
  readonly flat: number;
}

type Random = () => number;

/** A cloud grows to its full size while the coverage rises by this, so that a change of coverage is smooth. */
const GROWTH = 0.06;
/** The shape is cut this far under a cloud's base, so that billows do not hollow the base out. */
const UNDERCUT = 0.7;
/** A field of full coverage has about half as many. */
export const MOST_PUFFS = 120_000;

const between = (random: Random, low: number, high: number): number => low + (high - low) * random();

/** The base of a cloud: lobes that each sprout from an earlier one, which gives a ragged outline. */
function lobesOf(size: number, random: Random): Puff[] {
  const lobes = [{ x: 0, y: 0, z: 0, radius: size * between(random, 0.42, 0.56), flat: 1.5 }];
  const count = 4 + size * between(random, 0.9, 1.5);
  const stretch = between(random, 1, 1.5);
  while (lobes.length < count) {
    const parent = lobes[Math.floor(random() ** 1.3 * lobes.length)]!;
    const angle = 2 * Math.PI * random();
    const radius = Math.max(1.5, parent.radius * between(random, 0.55, 0.95));
    const apart = (parent.radius + radius) * between(random, 0.5, 0.9);
    const [x, z] = [parent.x + apart * stretch * Math.cos(angle), parent.z + (apart / stretch) * Math.sin(angle)];
    lobes.push({ x, y: radius * between(random, 0, 0.3), z, radius, flat: between(random, 1.3, 2.2) });
  }
  return lobes;
}

/** A stack of puffs over a lobe, which leans with the wind. */
function turretOver(lobe: Puff, top: number, random: Random): Puff[] {
  const turret: Puff[] = [];
  let { x, y, z, radius } = lobe;
  // A turret that has far to climb keeps its girth.
  const taper = clamp(0.6 + (0.05 * top) / radius, 0.72, 0.86);
  for (;;) {
    y += radius * between(random, 0.45, 0.7);
    x += radius * between(random, -0.3, 0.5);
    z += radius * between(random, -0.4, 0.4);
    radius *= between(random, taper, 1.02);
    if (y + 1.3 * radius > top || radius < 2.2) return turret;
    turret.push({ x, y, z, radius, flat: 1 });
  }
}

/** Flat puffs that spread downwind from the highest one. */
function anvilOver(puffs: readonly Puff[], size: number, field: CloudField, random: Random): Puff[] {
  const peak = puffs.reduce((highest, puff) => (puff.y > highest.y ? puff : highest));
  if (peak.y < 0.66 * field.height || peak.radius < 3) return [];
  return Array.from({ length: 9 }, (_, i) => ({
    x: peak.x + field.storm * size * (0.13 * i + between(random, -0.4, 0.2)),
    y: peak.y + between(random, 0, 2),
    z: peak.z + field.storm * size * between(random, -0.45, 0.45),
    radius: field.storm * size * between(random, 0.5, 0.75),
    flat: 2.6 + 0.4 * i,
  }));
}

/** The puffs of one cloud, measured from the middle of its base. */
function heapOf(size: number, field: CloudField, random: Random): Puff[] {
  // The widest clouds reach the top of the deck, if they are vigorous. A few are spent, and lie flat.
  const vigour = between(random, 0.45, 1.5);
  const top = Math.min(
    field.height,
    vigour * field.height * (size / (LARGEST - 7 * field.storm)) ** (1.1 + 0.5 * field.storm) + 1.5,
  );
  const lobes = lobesOf(size, random).map((lobe) => {
    const flat = Math.max(lobe.flat, (1.5 * lobe.radius) / top);
    return { ...lobe, y: lobe.y / flat, flat };
  });
  const turrets = lobes.flatMap((lobe) => {
    const central = 1 - Math.min(0.8, Math.hypot(lobe.x, lobe.z) / (2 * size));
    return turretOver(lobe, Math.min(top * central * between(random, 0.7, 1), 5 * lobe.radius), random);
  });
  const puffs = [...lobes, ...turrets];
  return field.storm > 0.5 ? [...puffs, ...anvilOver(puffs, size, field, random)] : puffs;
}

/** Writes the number of puffs, and then each as `PUFF_FLOATS` says. */
export function layOutHeaps(field: CloudField, out: Float32Array): void {
  let count = 0;
  for (const site of sitesOf(field.seed, field.coverage + GROWTH / 2, field.overhead)) {
    const random = seededRandom(site.seed);
    // Shreds float a little over the level at which the larger clouds condense.
    const base = MARGIN + between(random, -0.4, 0.5) + Math.min(0.1 * field.height, (7 * random() ** 3) / site.size);
    const grown = Math.sqrt(
      clamp((field.coverage - site.birth) / GROWTH + 0.5, 0, 1) * Math.min(1, field.coverage / GROWTH),
    );
    for (const { x, y, z, radius, flat } of heapOf(site.size, field, random)) {
      // A cloud that is only starting lies under the floor, where nothing condenses, so it never appears at once.
      const middle = [site.x + grown * x, base + grown * y - 2 * (1 - grown), site.z + grown * z];
      const puff = [...middle, grown * radius, flat, base - UNDERCUT, Math.floor(random() * 2 ** 24)];
      if (count < MOST_PUFFS) out.set(puff, 1 + PUFF_FLOATS * count++);
    }
  }
  out.fill(0, 1 + PUFF_FLOATS * count)[0] = count;
}
