/** Maps whose longitude depends on the column alone, and whose latitude depends on the row. */
import { DOME_TEXTURE, domeFor, domeLatitudeRad, domeRow } from '../dome.js';
import type { Projection } from '../projection.js';
import type { Size } from '../rect.js';
import { direction } from '../vector.js';

export interface GlobeView extends Size {
  readonly projection: 'sphere' | 'welded' | 'dome';
}

/** How a globe spaces its meridians and parallels. */
export interface Graticule {
  /** The number of columns after which the picture repeats. */
  period(size: Size): number;
  /** The x of the meridian straight behind. */
  readonly seamX: number;
  /** 1 if longitude rises with the column, and −1 if it falls. */
  readonly eastward: 1 | -1;
  latitudeRad(size: Size, y: number): number;
  /** The inverse of `latitudeRad`. */
  yAt(size: Size, latitudeRad: number): number;
}

export interface Globe extends Projection<GlobeView>, Graticule {
  longitudeRad(size: Size, x: number): number;
}

function globe(grid: Graticule, traits: Pick<Globe, 'outline'> & Partial<Projection<GlobeView>>): Globe {
  const { seamX, eastward } = grid;
  const longitudeRad = (size: Size, x: number): number =>
    eastward * ((x - seamX) / grid.period(size) - 0.5) * 2 * Math.PI;
  return {
    ...grid,
    longitudeRad,
    properties: {},
    directionAt: (view, x, y) => direction(longitudeRad(view, x), grid.latitudeRad(view, y)),

    placeOf(view, [right, up, forward]) {
      const x = seamX + ((eastward * Math.atan2(right, forward)) / (2 * Math.PI) + 0.5) * grid.period(view);
      const y = grid.yAt(view, Math.atan2(up, Math.hypot(right, forward)));
      return y >= 0 && y <= view.height ? { x, y } : undefined;
    },

    pixelSolidAngle(view, x, y) {
      const period = grid.period(view);
      // A column that is there twice counts half each time.
      const share = period < view.width && x % period === 0 ? 0.5 : 1;
      const band = Math.sin(grid.latitudeRad(view, y)) - Math.sin(grid.latitudeRad(view, y + 1));
      return (share * band * 2 * Math.PI) / period;
    },

    pixelAngleRad: (view) => Math.max((2 * Math.PI) / grid.period(view), Math.PI / view.height),
    ...traits,
  };
}

const EQUIRECTANGULAR: Graticule = {
  period: ({ width }) => width,
  seamX: 0,
  eastward: 1,
  latitudeRad: ({ height }, y) => (0.5 - y / height) * Math.PI,
  yAt: ({ height }, latitudeRad) => (0.5 - latitudeRad / Math.PI) * height,
};

export const sphere = globe(EQUIRECTANGULAR, { outline: 'cylinder' });

/** A sphere map whose last column repeats its first. */
export const welded = globe(
  { ...EQUIRECTANGULAR, period: ({ width }) => Math.max(1, width - 1), seamX: 0.5 },
  { outline: 'welded' },
);

const DOME = domeFor(DOME_TEXTURE.height);

/** The dome's rows are furthest apart at the horizon, by just under this. */
const DOME_ROW_RAD = 0.0084;

/** GZDoom's sky texture. */
export const dome = globe(
  {
    ...EQUIRECTANGULAR,
    eastward: -1,
    latitudeRad: (_, y) => domeLatitudeRad(DOME, y),
    yAt: (_, latitudeRad) => domeRow(DOME, latitudeRad),
  },
  {
    outline: 'capped',
    fixedSize: true,
    fault: ({ width, height }) =>
      width > DOME_TEXTURE.width || height > DOME_TEXTURE.height ? 'a dome is larger than its texture' : undefined,
    pixelAngleRad: () => DOME_ROW_RAD,
  },
);
