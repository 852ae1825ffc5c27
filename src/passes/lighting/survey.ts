/**
 * The sphere map on which a stack of layers is measured. It has its sources' resolution, whatever the output's, since
 * a sun may be one texel wide. Resampling would blur that texel, so the map is turned to lie on the finest panorama's own.
 */
import { Edges } from '../../compositor/codes.js';
import { LAYER_TYPES } from '../../compositor/layers/table.js';
import { clamp, mirror, nest, turned, WORLD, type Orientation } from '../../geometry/vector.js';
import type { LinkedLayer, LinkedStack } from '../stack.js';

export interface Survey {
  /** The map is twice as wide. */
  readonly rows: number;
  readonly orientation: Orientation;
}

/** What a layer asks of the survey. It has an `orientation` if a map of these rows, turned that way, would copy its texels. */
interface Demand {
  readonly rows: number;
  readonly orientation?: Orientation;
}

/** For layers with no resolution of their own. Stars and suns keep their light at any, and a texel is then 0.35°. */
const GENERATED_ROWS = 512;
/** A source that must be resampled is sampled twice as finely, which keeps the light of one texel, up to this. */
const MOST_OVERSAMPLED_ROWS = 2048;
const MOST_ROWS = 8192;

function demandOf(
  { type, settings, texture }: LinkedLayer,
  orientation: Orientation,
  { textures }: LinkedStack,
): Demand {
  const request = texture === undefined ? undefined : textures[texture]!;
  if (!request) return { rows: GENERATED_ROWS };
  const { edges, patches, cube } = request.mapping;
  const [first] = patches;
  const isShifted = !!settings.x_shift || !!settings.y_shift || settings.non_closed_horizontally === false;
  if (edges === Edges.Sphere && first!.width === 2 * first!.height && !isShifted)
    return { rows: first!.height, orientation };

  const infos = 'sources' in request ? request.sources.map(({ info }) => info) : [];
  // A sheet whose faces are still to be found is at least as fine as if it held six and nothing else.
  const texels = infos.reduce((sum, { width, height, faces }) => sum + width * height * faces, 0);
  const isCube = edges === Edges.Cube || cube !== undefined;
  const own = isCube ? 2 * Math.sqrt(texels / 6) : (LAYER_TYPES[type]!.bitmap!.equator?.(settings, infos) ?? 0) / 2;
  return { rows: Math.ceil(Math.max(own, clamp(2 * own, GENERATED_ROWS, MOST_OVERSAMPLED_ROWS))) };
}

function demandsOf(layers: readonly LinkedLayer[], outer: Orientation, stack: LinkedStack): Demand[] {
  return layers.flatMap((layer) => {
    const { yaw, pitch, roll, flip, opacity } = layer.common;
    if (opacity === 0) return [];
    const orientation = nest(outer, flip ? mirror(turned(yaw, pitch, roll)) : turned(yaw, pitch, roll));
    const own =
      layer.children.length > 0 ? demandsOf(layer.children, orientation, stack) : [demandOf(layer, orientation, stack)];
    return layer.mask ? [...own, ...demandsOf([layer.mask], outer, stack)] : own;
  });
}

export function surveyOf(stack: LinkedStack, fewestRows: number): Survey {
  const demands = demandsOf(stack.layers, stack.mirrored ? mirror(WORLD) : WORLD, stack);
  const wanted = Math.min(Math.max(fewestRows, ...demands.map(({ rows }) => rows)), MOST_ROWS);
  const [finest] = demands.filter(({ orientation }) => orientation).sort((a, b) => b.rows - a.rows);
  if (!finest || finest.rows > MOST_ROWS) return { rows: wanted, orientation: WORLD };
  // At a whole multiple, every texel of the panorama gets the same weight.
  return { rows: finest.rows * Math.ceil(wanted / finest.rows), orientation: finest.orientation! };
}
