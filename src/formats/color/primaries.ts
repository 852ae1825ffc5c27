/** Sets of primaries, and the matrices that take their linear light to the working space, which has sRGB's. */

/** CIE 1931 x and y. */
export type Chromaticity = readonly [x: number, y: number];

export interface Primaries {
  readonly red: Chromaticity;
  readonly green: Chromaticity;
  readonly blue: Chromaticity;
  readonly white: Chromaticity;
}

export type Triple = readonly [number, number, number];

/** Nine numbers, by rows. It multiplies a column of red, green and blue. */
export type Matrix = readonly [...Triple, ...Triple, ...Triple];

const D65: Chromaticity = [0.3127, 0.329];
const ILLUMINANT_C: Chromaticity = [0.31, 0.316];
const ACES_WHITE: Chromaticity = [0.32168, 0.33767];

/** The keys are the names that messages use. */
export const PRIMARIES = {
  sRGB: { red: [0.64, 0.33], green: [0.3, 0.6], blue: [0.15, 0.06], white: D65 },
  'Display P3': { red: [0.68, 0.32], green: [0.265, 0.69], blue: [0.15, 0.06], white: D65 },
  'DCI-P3': { red: [0.68, 0.32], green: [0.265, 0.69], blue: [0.15, 0.06], white: [0.314, 0.351] },
  'BT.2020': { red: [0.708, 0.292], green: [0.17, 0.797], blue: [0.131, 0.046], white: D65 },
  'BT.601 PAL': { red: [0.64, 0.33], green: [0.29, 0.6], blue: [0.15, 0.06], white: D65 },
  'BT.601 NTSC': { red: [0.63, 0.34], green: [0.31, 0.595], blue: [0.155, 0.07], white: D65 },
  'NTSC 1953': { red: [0.67, 0.33], green: [0.21, 0.71], blue: [0.14, 0.08], white: ILLUMINANT_C },
  'EBU 3213': { red: [0.63, 0.34], green: [0.295, 0.605], blue: [0.155, 0.077], white: D65 },
  'generic film': { red: [0.681, 0.319], green: [0.243, 0.692], blue: [0.145, 0.049], white: ILLUMINANT_C },
  'Adobe RGB': { red: [0.64, 0.33], green: [0.21, 0.71], blue: [0.15, 0.06], white: D65 },
  'ACES AP0': { red: [0.7347, 0.2653], green: [0, 1], blue: [0.0001, -0.077], white: ACES_WHITE },
  'ACES AP1': { red: [0.713, 0.293], green: [0.165, 0.83], blue: [0.128, 0.044], white: ACES_WHITE },
  XYZ: { red: [1, 0], green: [0, 1], blue: [0, 0], white: [1 / 3, 1 / 3] },
} as const satisfies Record<string, Primaries>;

/** From XYZ to the cone responses that Bradford adaptation scales. */
const BRADFORD: Matrix = [0.8951, 0.2664, -0.1614, -0.7502, 1.7135, 0.0367, 0.0389, -0.0685, 1.0296];

/** Files round their chromaticities to three or four places. The nearest two named sets differ by ten times this. */
const SAME_CHROMATICITY = 1e-3;

const matrixOf = (cell: (row: number, column: number) => number) =>
  Array.from({ length: 9 }, (_, index) => cell(Math.floor(index / 3), index % 3)) as unknown as Matrix;

const diagonal = (values: readonly number[]) => matrixOf((row, column) => (row === column ? values[row]! : 0));

const apply = (m: Matrix, [x, y, z]: Triple) => [0, 3, 6].map((at) => m[at]! * x + m[at + 1]! * y + m[at + 2]! * z);

const product = (...matrices: Matrix[]): Matrix =>
  matrices.reduce((a, b) => matrixOf((row, column) => apply(a, [b[column]!, b[3 + column]!, b[6 + column]!])[row]!));

function inverse(m: Matrix): Matrix {
  const at = (row: number, column: number) => m[3 * (row % 3) + (column % 3)]!;
  const cofactor = (i: number, j: number) => at(i + 1, j + 1) * at(i + 2, j + 2) - at(i + 1, j + 2) * at(i + 2, j + 1);
  const determinant = m[0] * cofactor(0, 0) + m[1] * cofactor(0, 1) + m[2] * cofactor(0, 2);
  return matrixOf((row, column) => cofactor(column, row) / determinant);
}

const withUnitLuminance = ([x, y]: Chromaticity): Triple => [x / y, 1, (1 - x - y) / y];

/** Scales each primary so that the three add up to white. Only white is divided by its y, so a primary's may be 0. */
function toXyz({ red, green, blue, white }: Primaries): Matrix {
  const columns = [red, green, blue].map(([x, y]) => [x, y, 1 - x - y]);
  const unscaled = matrixOf((row, column) => columns[column]![row]!);
  return product(unscaled, diagonal(apply(inverse(unscaled), withUnitLuminance(white))));
}

function adaptation(from: Chromaticity, to: Chromaticity): Matrix {
  const [before, after] = [apply(BRADFORD, withUnitLuminance(from)), apply(BRADFORD, withUnitLuminance(to))];
  return product(inverse(BRADFORD), diagonal(after.map((cone, index) => cone / before[index]!)), BRADFORD);
}

const isNear = (a: Chromaticity, b: Chromaticity) => Math.hypot(a[0] - b[0], a[1] - b[1]) < SAME_CHROMATICITY;

/** The key in `PRIMARIES`, if they are one of those sets. */
export function nameOfPrimaries(primaries: Primaries): string | undefined {
  const corners = ['red', 'green', 'blue', 'white'] as const;
  return Object.entries(PRIMARIES).find(([, named]) => corners.every((key) => isNear(named[key], primaries[key])))?.[0];
}

/** Whether they span a colour space. A file may give three points on a line, zeros, or NaN. */
export function arePrimariesValid(primaries: Primaries, neutral = primaries.white): boolean {
  // Real matrices have entries below 4.
  return (toWorkingPrimaries(primaries, neutral) ?? []).every((entry) => Math.abs(entry) < 1000);
}

/** The colour `neutral` comes out grey, by Bradford adaptation. There is no matrix if nothing would change. */
export function toWorkingPrimaries(primaries: Primaries, neutral = primaries.white): Matrix | undefined {
  if (nameOfPrimaries(primaries) === 'sRGB' && isNear(neutral, D65)) return undefined;
  return product(inverse(toXyz(PRIMARIES.sRGB)), adaptation(neutral, D65), toXyz(primaries));
}

/** How much red, green and blue each add to luminance. The three sum to 1. */
export function luminanceWeights(primaries: Primaries): Triple {
  const [, , , red, green, blue] = toXyz(primaries);
  return [red, green, blue];
}

/** The primaries that these XYZ colours stand for under D65, when they are given as adapted to their own sum. */
export function primariesOfColorants(red: Triple, green: Triple, blue: Triple): Primaries {
  const chromaticity = ([x = 0, y = 0, z = 0]: readonly number[]): Chromaticity => [x / (x + y + z), y / (x + y + z)];
  const toD65 = adaptation(chromaticity(red.map((part, index) => part + green[index]! + blue[index]!)), D65);
  const adapted = (colorant: Triple) => chromaticity(apply(toD65, colorant));
  return { red: adapted(red), green: adapted(green), blue: adapted(blue), white: D65 };
}
