/** The twelve seams of a cube, for any way of posing its six pictures. */
import type { Face } from '../geometry/cube.js';
import { dot, scale, type Vec3 } from '../geometry/vector.js';
import { seamBetween, type Border, type Seam } from './borders.js';
import { faceOf, type Pose } from './pose.js';

/** A picture's four borders, in the order of `Side`. A missing floor has none. */
export type Borders = readonly Border[];

export interface CubeSeam extends Seam {
  /** The two pictures that touch here. */
  readonly pictures: readonly [number, number];
  readonly borders: readonly [Border, Border];
  readonly touchesFloor: boolean;
}

/** For each `Side`: the direction in which it lies from the centre. */
const outwards = ({ right, down }: Face): Vec3[] => [scale(down, -1), right, down, scale(right, -1)];

/** The direction in which a side's border is read. */
const runOf = ({ right, down }: Face, side: number): Vec3 => (side % 2 === 0 ? right : down);

export function seamsOf(pictures: readonly Borders[], poses: readonly Pose[]): CubeSeam[] {
  const faces = poses.map(faceOf);
  const sideTowards = (from: number, to: number): number =>
    outwards(faces[from]!).findIndex((outward) => dot(outward, faces[to]!.centre) > 0.5);
  const seams: CubeSeam[] = [];
  for (let a = 0; a < pictures.length; a++) {
    for (let b = a + 1; b < pictures.length; b++) {
      const [sideA, sideB] = [sideTowards(a, b), sideTowards(b, a)];
      if (sideA < 0) continue;
      const reversed = dot(runOf(faces[a]!, sideA), runOf(faces[b]!, sideB)) < 0;
      const touchesFloor = poses[a]!.name === 'ny' || poses[b]!.name === 'ny';
      const borders = [pictures[a]![sideA]!, pictures[b]![sideB]!] as const;
      seams.push({ ...seamBetween(...borders, reversed), pictures: [a, b], borders, touchesFloor });
    }
  }
  return seams;
}

/** A floor is often a plain filler or a logo, so its seams say nothing about the rest. */
export const skySeams = (pictures: readonly Borders[], poses: readonly Pose[]): CubeSeam[] =>
  seamsOf(pictures, poses).filter(({ touchesFloor }) => !touchesFloor);

export const totalStep = (seams: readonly Seam[]): number => seams.reduce((sum, { step }) => sum + step, 0);

/** How far noise and stars alone would scatter `totalStep`, as a variance. Each stretch is one sample of its seam. */
function varianceOfTotal(seams: readonly Seam[]): number {
  const ofSeam = ({ steps, step }: Seam): number =>
    steps.reduce((sum, each) => sum + (each - step) ** 2, 0) / (steps.length * Math.max(1, steps.length - 1));
  return seams.reduce((sum, seam) => sum + ofSeam(seam), 0);
}

/** In standard deviations. Among ten readings of a field of unrelated stars, one often leads by two. */
const LEAST_LEAD = 3;

/** Whether `better` has the smaller step along so much of its seams that a few lucky stars cannot explain it. */
export function leadsBeyondChance(better: readonly CubeSeam[], worse: readonly CubeSeam[]): boolean {
  // A seam that both readings share adds nothing to the lead, nor to its scatter.
  const own = (seams: readonly CubeSeam[], others: readonly CubeSeam[]): CubeSeam[] =>
    seams.filter(({ borders }) => !others.some((other) => borders.every((border) => other.borders.includes(border))));
  const variance = varianceOfTotal(own(better, worse)) + varianceOfTotal(own(worse, better));
  return totalStep(worse) - totalStep(better) > LEAST_LEAD * Math.sqrt(variance);
}
