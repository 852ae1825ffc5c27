/** Mends a cube that fits no convention, by turning, mirroring and swapping single faces. */
import { isGlaring, LEVEL, meets } from './borders.js';
import { seamsOf, skySeams, totalStep, type Borders, type CubeSeam } from './cube-seams.js';
import { TURNS_DEG, type Pose } from './pose.js';

/** Wrong readings of real skyboxes had over four times the step of the right one, so half is a safe line. */
export const isFarBetter = (better: readonly CubeSeam[], worse: readonly CubeSeam[]): boolean =>
  2 * totalStep(better) + LEVEL < totalStep(worse);

const withPose = (poses: readonly Pose[], index: number, change: Partial<Pose>): Pose[] =>
  poses.with(index, { ...poses[index]!, ...change });

/** The eight ways in which one picture can lie on its face. */
const reorientations = (poses: readonly Pose[], index: number): Pose[][] =>
  [false, true].flatMap((mirrored) => TURNS_DEG.map((turnDeg) => withPose(poses, index, { turnDeg, mirrored })));

interface Move {
  readonly poses: Pose[];
  readonly moved: readonly number[];
}

function* movesFrom(poses: readonly Pose[], count: number): Generator<Move> {
  for (let a = 0; a < count; a++) {
    for (const turned of reorientations(poses, a)) yield { poses: turned, moved: [a] };
    for (let b = a + 1; b < count; b++) {
      // Either the files' names were exchanged, or they keep their own turns.
      yield { poses: poses.with(a, poses[b]!).with(b, poses[a]!), moved: [a, b] };
      const renamed = withPose(withPose(poses, a, { name: poses[b]!.name }), b, { name: poses[a]!.name });
      yield { poses: renamed, moved: [a, b] };
    }
  }
}

const around = (seams: readonly CubeSeam[], moved: readonly number[]): CubeSeam[] =>
  seams.filter(({ pictures }) => pictures.some((picture) => moved.includes(picture)));

/** The move that takes away the most of the steps. It must take away a fifth of those around it, or it may be chance. */
function bestMove(pictures: readonly Borders[], poses: readonly Pose[]): Pose[] | undefined {
  const before = skySeams(pictures, poses);
  let best: { poses: Pose[]; gain: number } | undefined;
  for (const move of movesFrom(poses, pictures.length)) {
    const gain = totalStep(before) - totalStep(skySeams(pictures, move.poses));
    const least = Math.max(best?.gain ?? 0, totalStep(around(before, move.moved)) / 5, LEVEL);
    if (gain > least) best = { poses: move.poses, gain };
  }
  return best?.poses;
}

/** Returns `poses` themselves unless it finds others under which all the faces above the floor meet, and far better. */
export function mendSky(pictures: readonly Borders[], poses: readonly Pose[]): readonly Pose[] {
  const before = skySeams(pictures, poses);
  if (!before.some(isGlaring)) return poses;
  let mended = poses;
  for (let next; (next = bestMove(pictures, mended));) mended = next;
  const moved = poses.flatMap((pose, index) => (pose === mended[index] ? [] : [index]));
  const after = skySeams(pictures, mended);
  return after.every(meets) && isFarBetter(around(after, moved), around(before, moved)) ? mended : poses;
}

/** Turns a floor that is no filler, and that plainly lies another way round than the convention says. */
export function mendFloor(pictures: readonly Borders[], poses: readonly Pose[]): readonly Pose[] {
  const floor = poses.findIndex(({ name }) => name === 'ny');
  const floorSeams = (posed: readonly Pose[]): CubeSeam[] => around(seamsOf(pictures, posed), [floor]);
  const before = floorSeams(poses);
  if (!before.some(isGlaring)) return poses;
  const [best] = reorientations(poses, floor)
    .map((turned) => ({ turned, seams: floorSeams(turned) }))
    .sort((a, b) => totalStep(a.seams) - totalStep(b.seams));
  return best!.seams.every(meets) && isFarBetter(best!.seams, before) ? best!.turned : poses;
}
