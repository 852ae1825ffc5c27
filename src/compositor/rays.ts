/** Hands each projection to its kernel. */
import type { GlobeView } from '../geometry/projections/globe.js';
import { PROJECTIONS, type ProjectionName, type ViewOf } from '../geometry/projections/table.js';
import type { Rect } from '../geometry/rect.js';
import { offset, type Rays } from './address.js';
import { BLOCK_HEIGHT, BLOCK_WIDTH, Lens } from './codes.js';
import type { Machine } from './machine.js';
import type { Loans } from './workspace.js';

/** Fills the block with the rays of sample (`i`, `j`) of each of its pixels. */
export type RayCaster = (block: Rect, i: number, j: number) => void;

export const LENS_CODES = { equidistant: Lens.Equidistant, mirror_ball: Lens.MirrorBall };

export interface RayOptions extends Loans {
  readonly machine: Machine;
  /** On each axis of a pixel. */
  readonly samples: number;
  /** Whether anything needs to know how far apart the rays are. Only textures do. */
  readonly withSteps: boolean;
  readonly rays: Rays;
}

function globeCaster(view: GlobeView, { machine, samples, withSteps, rays, floats: lend }: RayOptions): RayCaster {
  const globe = PROJECTIONS[view.projection];
  const period = globe.period(view);
  const columns = new Float32Array(period * samples * 2);
  for (let x = 0; x < period * samples; x++) {
    const longitude = globe.longitudeRad(view, (x + 0.5) / samples);
    columns[2 * x] = Math.sin(longitude);
    columns[2 * x + 1] = Math.cos(longitude);
  }
  const rows = new Float32Array(view.height * samples * 3);
  for (let y = 0; y < view.height * samples; y++) {
    const latitude = globe.latitudeRad(view, (y + 0.5) / samples);
    rows[3 * y] = Math.sin(latitude);
    rows[3 * y + 1] = Math.cos(latitude);
    rows[3 * y + 2] = globe.latitudeRad(view, (y + 1) / samples) - globe.latitudeRad(view, y / samples);
  }
  const longitudeStep = globe.longitudeRad(view, 1 / samples) - globe.longitudeRad(view, 0);
  const count = 2 * BLOCK_WIDTH + 3 * BLOCK_HEIGHT;
  const table = lend(count);
  const floats = machine.floats(table, count);

  return (block, i, j) => {
    for (let column = 0; column < BLOCK_WIDTH; column++) {
      const at = 2 * (((block.x + column) % period) * samples + i);
      floats[column] = columns[at]!;
      floats[BLOCK_WIDTH + column] = columns[at + 1]!;
    }
    for (let row = 0; row < block.height; row++) {
      const at = 3 * ((block.y + row) * samples + j);
      for (let k = 0; k < 3; k++) floats[2 * BLOCK_WIDTH + 3 * row + k] = rows[at + k]!;
    }
    machine.kernels.globeRays(rays, table, offset(table, 2 * BLOCK_WIDTH * 4), longitudeStep, withSteps);
  };
}

type Casters = { readonly [Name in ProjectionName]: (view: ViewOf<Name>, options: RayOptions) => RayCaster };

/** A projection without a row here does not compile. */
const CASTERS: Casters = {
  sphere: globeCaster,
  welded: globeCaster,
  dome: globeCaster,

  plane({ face, width, height }, { machine: { kernels }, samples, withSteps, rays, matrix }) {
    const axes = matrix([face.right, face.down, face.centre]);
    const spacing = 1 / samples;
    return (_, i, j) =>
      kernels.planeRays(rays, axes, width, height, (i + 0.5) * spacing, (j + 0.5) * spacing, spacing, withSteps);
  },

  disc({ lens, fovDeg, width }, { machine: { kernels }, samples, rays }) {
    const [code, turns, spacing] = [LENS_CODES[lens], fovDeg / 360, 1 / samples];
    return (_, i, j) => kernels.discRays(rays, code, turns, width, (i + 0.5) * spacing, (j + 0.5) * spacing, spacing);
  },

  octahedral({ width }, { machine: { kernels }, samples, rays }) {
    const spacing = 1 / samples;
    return (_, i, j) => kernels.octahedralRays(rays, width, (i + 0.5) * spacing, (j + 0.5) * spacing, spacing);
  },
};

export const rayCaster = <Name extends ProjectionName>(
  view: ViewOf<Name> & { readonly projection: Name },
  options: RayOptions,
): RayCaster => CASTERS[view.projection](view, options);
