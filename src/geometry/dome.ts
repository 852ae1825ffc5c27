/**
 * The sky dome of GZDoom's hardware renderer: nine rings joined by straight bands, with a plain cap at each end.
 * The texture is mirrored, so longitude falls as the column rises.
 */
import { clamp, toRadians } from './vector.js';

export const DOME_TEXTURE = { width: 1024, height: 512 } as const;

/** A cap takes the mean colour of this many rows at its end of the texture. */
export const CAP_ROWS = 30;

/** The view stretches all heights by the map's pixel ratio. With the default, a round sun is round on screen. */
const PIXEL_RATIO = 1.2;

export interface Dome {
  readonly rings: readonly { readonly radius: number; readonly height: number }[];
  readonly rowsPerBand: number;
}

/** The engine stretches and drops the dome according to the height of its texture. */
function fit(textureHeight: number): [stretch: number, shift: number, rowsPerHemisphere: number] {
  if (textureHeight < 128) return [128 / 230, -1250, 128];
  if (textureHeight < 200) return [textureHeight / 230, -1250, textureHeight];
  if (textureHeight <= 240)
    return [1 + (1.17 * (textureHeight - 200)) / 200, 57 * (200 - textureHeight), textureHeight];
  return [1.2 * 1.17, -40 * 57, 240];
}

export function domeFor(textureHeight: number): Dome {
  const [stretch, shift, rowsPerHemisphere] = fit(textureHeight);
  const rings = Array.from({ length: 9 }, (_, ring) => {
    const angle = toRadians(60 - 15 * ring);
    const lift = ring === 4 ? 0 : 300;
    return {
      radius: 10000 * Math.cos(angle),
      height: PIXEL_RATIO * (stretch * (10000 * Math.sin(angle) + lift - 1) + shift),
    };
  });
  return { rings, rowsPerBand: rowsPerHemisphere / 4 };
}

/** Rows past the last ring continue the last band. */
export function domeLatitudeRad({ rings, rowsPerBand }: Dome, row: number): number {
  const band = clamp(Math.floor(row / rowsPerBand), 0, rings.length - 2);
  const along = row / rowsPerBand - band;
  const [upper, lower] = [rings[band]!, rings[band + 1]!];
  return Math.atan2(
    upper.height + along * (lower.height - upper.height),
    upper.radius + along * (lower.radius - upper.radius),
  );
}

/** The inverse of `domeLatitudeRad`. Above the first ring it is negative. */
export function domeRow({ rings, rowsPerBand }: Dome, latitudeRad: number): number {
  const [sin, cos] = [Math.sin(latitudeRad), Math.cos(latitudeRad)];
  // How far each ring lies above the ray, measured square to the ray. Along a band, that changes linearly.
  const above = rings.map(({ radius, height }) => height * cos - radius * sin);
  const band = clamp(
    above.findLastIndex((distance) => distance >= 0),
    0,
    rings.length - 2,
  );
  return (band + above[band]! / (above[band]! - above[band + 1]!)) * rowsPerBand;
}
