/**
 * A blurred output is rendered twice: first as a sphere map, which is blurred, and then from that map like any other.
 * The wider the blur, the smaller the map that it is done on.
 */
import { asAddress, type Address } from '../../compositor/address.js';
import { Edges } from '../../compositor/codes.js';
import type { BoundLayer } from '../../compositor/graph.js';
import { LAYER_TYPES } from '../../compositor/layers/table.js';
import type { Scene } from '../../compositor/scene.js';
import { FLOAT_PIXELS, type BoundScene } from '../../compositor/shader.js';
import { wholeBitmap, type Texture } from '../../compositor/texture.js';
import { LAYER_KEYS } from '../../definition/layers.js';
import { defaultsOf } from '../../definition/section-reader.js';
import { clamp, toRadians } from '../../geometry/vector.js';
import { newOwner } from '../../tiles/memory.js';
import { hashOf } from '../../disk/fingerprint.js';
import type { Workshop } from './bind.js';
import { dispatch, tilingOf } from './dispatch.js';
import type { Recipe } from './store.js';

/** With fewer, reading the map back would add over 1.5% to the light of a spot at a pole. */
const TEXELS_PER_DEVIATION = 3;
const FEWEST_ROWS = 72;
const MOST_ROWS = 4096;
/** The sky is first rendered at least this fine, so that small bright things keep their light and their place. */
const FIRST_ROWS = 384;
/** The share of the blur, in texels of the coarse map, with which a finer one is brought down to it. */
const SHRINKING_DEVIATION = 1.1;

/** The rows of the blurred map, and the odd number of times finer that the first one is. */
function gridFor({ blurDeg, equator }: Scene): { rows: number; stride: number } {
  const rows = clamp(
    Math.ceil((180 * TEXELS_PER_DEVIATION) / blurDeg),
    FEWEST_ROWS,
    clamp(2 * equator, FIRST_ROWS, MOST_ROWS),
  );
  return { rows, stride: Math.ceil(FIRST_ROWS / rows) | 1 };
}

const mapBytes = (rows: number): number => 2 * rows * rows * 16;

export function blurFootprint(scene: Scene): number {
  const { rows, stride } = gridFor(scene);
  return scene.blurDeg > 0 ? mapBytes(rows * stride) + mapBytes(rows) : 0;
}

export interface Blurred {
  readonly textures: readonly Texture[];
  readonly faults: number;
}

export function blurRecipe(shop: Workshop, scene: Scene, sharp: BoundScene, signal: AbortSignal): Recipe<Blurred> {
  const { machine, pool } = shop;
  const { rows, stride } = gridFor(scene);
  const size = { width: 2 * rows, height: rows };
  const samples = rows * stride < 2 * FIRST_ROWS ? 2 : 1;
  const texelRad = Math.PI / rows;
  const shrinkingRad = stride > 1 ? SHRINKING_DEVIATION * texelRad : 0;
  // The map is read back through the smooth filter, which cannot ring, and which does half a texel of the blur.
  const variance = toRadians(scene.blurDeg) ** 2 - shrinkingRad ** 2 - (texelRad / 2) ** 2;
  const remainingRad = Math.sqrt(Math.max(variance, (texelRad / 10) ** 2));
  const layout = { ...FLOAT_PIXELS, premultiplied: true };
  const finish = { ...scene.finish, exposure: 0, tonemap: 'none', toSrgb: false, dither: false, layout } as const;
  const how = { machine, pool, signal, onPixels: () => undefined };

  const renderFirst = (origin: number): Promise<number> => {
    const view = { projection: 'sphere', width: size.width * stride, height: rows * stride } as const;
    const job = { scene: { ...sharp, finish }, view, samples, target: { origin, rowStep: view.width * 16 } };
    return dispatch(job, tilingOf({ x: 0, y: 0, ...view }, samples, undefined), how);
  };

  const blur = async (
    owner: number,
    source: { from: number; stride: number; samples: number },
    sigmaRad: number,
  ): Promise<Address> => {
    const to = machine.allocate(owner, mapBytes(rows));
    const tiling = { region: { x: 0, y: 0, ...size }, tileWidth: size.width, tileHeight: 1 };
    await dispatch({ ...source, to, rows, sigmaRad }, tiling, how);
    return to;
  };

  return {
    key: hashOf({ ...scene, finish }),
    bytes: mapBytes(rows),
    from: [],
    async make(owner) {
      const passing = newOwner();
      try {
        const first = { from: machine.allocate(passing, mapBytes(rows * stride)), stride, samples };
        const faults = await renderFirst(first.from);
        const coarse = stride > 1 ? { from: await blur(passing, first, shrinkingRad), stride: 1, samples: 1 } : first;
        const address = await blur(owner, coarse, remainingRad);
        const info = { ...size, ...layout, sample: 'f32', faces: 1 } as const;
        const raster = { address, info };
        const mapping = { edges: Edges.Sphere, patches: [wholeBitmap(size)], smooth: true };
        return {
          textures: await pool.runHere('texture', { owner, rasters: [raster], mapping, linear: false }),
          faults,
        };
      } finally {
        machine.release(passing);
      }
    },
  };
}

/** The scene of the second rendering. */
export function fromBlurred(sharp: BoundScene, { textures }: Blurred): BoundScene {
  const settings = { ...defaultsOf(LAYER_TYPES.sphere_map!.keys), filter: 'smooth' };
  const layer: BoundLayer = {
    type: 'sphere_map',
    common: defaultsOf(LAYER_KEYS),
    settings,
    textures,
    lookup: asAddress(0),
    children: [],
  };
  return { ...sharp, layers: [layer], mirrored: false };
}
