/** Where the clouds of a field of cumulus stand, and in what order they appear as the coverage rises. */
import { seededRandom } from '../models/random.js';
import { SHAPE_SIDE } from './codes.js';

/** Lengths are in cells. */
export interface CloudSite {
  readonly x: number;
  readonly z: number;
  /** About the cloud's radius. */
  readonly size: number;
  /** The coverage at which it appears. */
  readonly birth: number;
  readonly seed: number;
}

/** Between these, a size is as likely as its inverse square, which is about what satellites see. */
const SMALLEST = 2.6;
export const LARGEST = 24;
/** The radius of the disc that hides as much of the sky overhead as a cloud does, over its size. Measured. */
const SPREAD = 1.02;
/** Clouds that fall at random never quite cover everything. */
const FULLEST = 0.997;

/** How many places are tried for the eye, and at how many points the sky over each is looked at. */
const [VIEWPOINTS, PROBES] = [150, 48];

function scatter(random: () => number): CloudSite[] {
  const sites: CloudSite[] = [];
  for (let clear = 1; clear > 1 - FULLEST;) {
    const size = 1 / (1 / LARGEST + random() * (1 / SMALLEST - 1 / LARGEST));
    let [x, z] = [SHAPE_SIDE * random(), SHAPE_SIDE * random()];
    // Small clouds keep the company of large ones, which leaves open sky between the groups.
    const host = sites[Math.floor(random() * sites.length)];
    if (host && host.size > 1.3 * size) {
      const [angle, apart] = [2 * Math.PI * random(), (host.size + size) * (1 + random())];
      [x, z] = [host.x + apart * Math.cos(angle), host.z + apart * Math.sin(angle)];
    }
    sites.push({ x, z, size, birth: 1 - clear, seed: Math.floor(random() * 2 ** 31) });
    clear *= 1 - (Math.PI * (SPREAD * size) ** 2) / SHAPE_SIDE ** 2;
  }
  return sites;
}

const nearest = (offset: number): number => offset - SHAPE_SIDE * Math.round(offset / SHAPE_SIDE);

/** Points that are spread evenly over the sky above 30°, on a spiral, where they meet the clouds. */
const probes = (overhead: number): { x: number; z: number }[] =>
  Array.from({ length: PROBES }, (_, i) => {
    const sine = 1 - (0.5 * (i + 0.5)) / PROBES;
    const out = (overhead * Math.sqrt(1 - sine * sine)) / sine;
    return { x: out * Math.cos(2.4 * i), z: out * Math.sin(2.4 * i) };
  });

/** How far the share of the sky that is hidden over a place strays from the coverage, summed over all coverages. */
function strayAt(x: number, z: number, sites: readonly CloudSite[], points: ReturnType<typeof probes>): number {
  const open = [...points];
  const outermost = Math.hypot(points.at(-1)!.x, points.at(-1)!.z);
  let stray = 0;
  for (const site of sites) {
    const dx = nearest(site.x - x);
    const dz = nearest(site.z - z);
    const radius = SPREAD * site.size;
    if (dx * dx + dz * dz > (outermost + radius) ** 2) continue;
    for (let i = open.length - 1; i >= 0; i--) {
      if ((open[i]!.x - dx) ** 2 + (open[i]!.z - dz) ** 2 > radius * radius) continue;
      stray += (site.birth - (1 - open.length / PROBES)) ** 2;
      open.splice(i, 1);
    }
  }
  return stray + open.length ** 3 / PROBES ** 2;
}

/**
 * The sites that have a cloud at this `coverage`. One cloud can fill the sky, so the origin is put where the sky
 * overhead is most like the whole field. That place is the same at every coverage. The clouds are `overhead` cells up.
 */
export function sitesOf(seed: number, coverage: number, overhead: number): CloudSite[] {
  const random = seededRandom(seed);
  const [sites, points] = [scatter(random), probes(overhead)];
  const places = Array.from({ length: VIEWPOINTS }, () => {
    const [x, z] = [SHAPE_SIDE * random(), SHAPE_SIDE * random()];
    return { x, z, stray: strayAt(x, z, sites, points) };
  });
  const { x, z } = places.reduce((best, place) => (place.stray < best.stray ? place : best));
  return sites.filter(({ birth }) => birth < coverage).map((site) => ({ ...site, x: site.x - x, z: site.z - z }));
}
