/** Which face of the cube a picture is, and how it lies on that face. */
import { BadValue, type Field } from '../definition/fields.js';
import { quote } from '../definition/problem.js';
import { FACES, type Face, type FaceName } from '../geometry/cube.js';
import { scale } from '../geometry/vector.js';

/** A picture becomes the standard face `name` when it is mirrored, if it must be, and then turned clockwise. */
export interface Pose {
  readonly name: FaceName;
  readonly turnDeg: number;
  readonly mirrored: boolean;
}

export const TURNS_DEG = [0, 90, 180, 270];

/** Where the picture's own axes point. */
export function faceOf({ name, turnDeg, mirrored }: Pose): Face {
  let { right, down } = FACES[name];
  // A clockwise quarter turn takes a picture's right edge to the bottom, and its bottom edge to the left.
  for (let turned = 0; turned < turnDeg; turned += 90) [right, down] = [down, scale(right, -1)];
  return { centre: FACES[name].centre, right: mirrored ? scale(right, -1) : right, down };
}

const WRITTEN_POSE = /^([pn][xyz])(?:\s+(0|90|180|270))?(\s+mirrored)?$/;

/** Reads `py`, `py 90` or `py 90 mirrored`. */
export function parsePose(text: string): Pose {
  const [, name, turnDeg = '0', mirrored] = WRITTEN_POSE.exec(text.trim().toLowerCase()) ?? [];
  if (!name) throw new BadValue(`${quote(text.trim())} is not a face like px, "py 90" or "ny 180 mirrored".`);
  return { name: name as FaceName, turnDeg: Number(turnDeg), mirrored: mirrored !== undefined };
}

const formatPose = ({ name, turnDeg, mirrored }: Pose): string =>
  name + (turnDeg === 0 ? '' : ` ${turnDeg}`) + (mirrored ? ' mirrored' : '');

export const formatPoses = (poses: readonly Pose[]): string => poses.map(formatPose).join(', ');

export const parsePoses = (text: string): Pose[] => text.split(',').map(parsePose);

function normalised(text: string): string {
  const poses = parsePoses(text);
  if (poses.length === 6 && new Set(poses.map(({ name }) => name)).size === 6) return formatPoses(poses);
  throw new BadValue('name each of px, nx, py, ny, pz and nz once.');
}

/** The poses of a cube's six pictures, kept as text. */
export const posesField: Field<string> = {
  description: { kind: 'text' },
  fallback: '',
  parse: normalised,
  holds: (value) => typeof value === 'string' && normalised(value) === value,
};
