/** The coefficients of Preetham, Shirley and Smits, "A Practical Analytic Model for Daylight" (1999). */
import type { Orientation } from '../../../geometry/vector.js';

export type PerezTerms = readonly [scale: number, a: number, b: number, c: number, d: number, e: number];

/** A to E, each as a slope in turbidity and a constant. */
// prettier-ignore
const DISTRIBUTION = {
  Y: [[0.1787, -1.463], [-0.3554, 0.4275], [-0.0227, 5.3251], [0.1206, -2.5771], [-0.067, 0.3703]],
  x: [[-0.0193, -0.2592], [-0.0665, 0.0008], [-0.0004, 0.2125], [-0.0641, -0.8989], [-0.0033, 0.0452]],
  y: [[-0.0167, -0.2608], [-0.095, 0.0092], [-0.0079, 0.2102], [-0.0441, -1.6537], [-0.0109, 0.0529]],
} as const;

/** Polynomials in turbidity, of polynomials in the sun's angle from the zenith; highest powers first. */
// prettier-ignore
const ZENITH = {
  x: [[0.00166, -0.00375, 0.00209, 0], [-0.02903, 0.06377, -0.03202, 0.00394], [0.11693, -0.21196, 0.06052, 0.25886]],
  y: [[0.00275, -0.0061, 0.00317, 0], [-0.04214, 0.0897, -0.04153, 0.00516], [0.15346, -0.26756, 0.0667, 0.26688]],
};

/** From XYZ. `cie` has an equal-energy white, which on an sRGB display is a cooler look. */
// prettier-ignore
export const PRIMARIES = {
  srgb: [[3.241, -1.5374, -0.4986], [-0.9692, 1.876, 0.0416], [0.0556, -0.204, 1.057]],
  cie: [[2.3706743, -0.9000405, -0.4706338], [-0.513885, 1.4253036, 0.0885814], [0.0052982, -0.0146949, 1.0093968]],
} satisfies Record<string, Orientation>;

const polynomial = (terms: readonly number[], x: number): number => terms.reduce((sum, term) => sum * x + term, 0);

/** Perez's terms for luminance in kcd/m² and for chromaticity, each scaled to give its value at the zenith. */
export function preetham(turbidity: number, sunZenithRad: number): Record<'Y' | 'x' | 'y', PerezTerms> {
  const termsOf = (quantity: keyof typeof DISTRIBUTION, atZenith: number): PerezTerms => {
    const [a = 0, b = 0, c = 0, d = 0, e = 0] = DISTRIBUTION[quantity].map((line) => polynomial(line, turbidity));
    const perez = (1 + a * Math.exp(b)) * (1 + c * Math.exp(d * sunZenithRad) + e * Math.cos(sunZenithRad) ** 2);
    return [atZenith / perez, a, b, c, d, e];
  };
  const chromaticity = (rows: number[][]): number =>
    polynomial(
      rows.map((row) => polynomial(row, sunZenithRad)),
      turbidity,
    );
  const chi = (4 / 9 - turbidity / 120) * (Math.PI - 2 * sunZenithRad);
  return {
    Y: termsOf('Y', (4.0453 * turbidity - 4.971) * Math.tan(chi) - 0.2155 * turbidity + 2.4192),
    x: termsOf('x', chromaticity(ZENITH.x)),
    y: termsOf('y', chromaticity(ZENITH.y)),
  };
}
