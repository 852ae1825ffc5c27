/** The painters that `passes/lighting/` puts in the place of other layers. */
import { flag, positive } from '../../definition/fields.js';
import { angleBetween, toRadians, toWorld } from '../../geometry/vector.js';
import { nextColors } from '../address.js';
import { CONE_SLACK_RAD, layerType, type PaintContext, type Painter } from '../layer-type.js';

/** The tree is in the world's axes, so this has no orientation. With `srgb`, its light is encoded like the other layers'. */
export const ggx = layerType({
  keys: { alpha: positive(1, 1), srgb: flag },

  prepare: ({ alpha, srgb }, { kernels, rays, results: { leaves, tree } }) => ({
    opaque: true,
    ignoresBlock: true,
    paint(out) {
      kernels.convolveBlock(out, rays, leaves!.address, tree!.address, leaves!.height, alpha);
      if (srgb) kernels.encodeSrgb(out);
    },
  }),
});

/** A texture's filter and its pyramid together carry a sun this many samples beyond its own edge. */
const FILTER_REACH = 5;
/** About a texel of the fill, so that the sharp picture returns without an edge. */
const LEAST_FADE_RAD = toRadians(0.7);

/** Its parts are a picture, and a coarse copy of that with the sun filled in, which it shows around the sun. */
function paintSunless(context: PaintContext): Painter {
  const { machine, kernels, rays, orientation, results, parts, sampleRad, planes, matrix } = context;
  const [picture, fill] = [parts[0]!, parts[1]!];
  const [x = 0, y = 0, z = 0, radiusRad = 0] = machine.floats(results.hole!.address, 4);
  if (radiusRad === 0) return picture;

  const innerRad = radiusRad + FILTER_REACH * sampleRad;
  const fadeRad = Math.max(sampleRad, LEAST_FADE_RAD);
  const inner = 2 * Math.sin(Math.min(innerRad, Math.PI) / 2);
  const [axis, axes, directions] = [toWorld(orientation, [x, y, z]), matrix(orientation), planes('Vectors')];
  const reachRad = 2 * Math.asin(Math.min(1, (inner + fadeRad) / 2)) + CONE_SLACK_RAD;
  return {
    paint(out, block) {
      picture.paint(out, block);
      if (angleBetween(axis, block.axis) > reachRad + block.radiusRad) return;
      fill.paint(nextColors(out), block);
      kernels.localDirections(directions, rays, axes);
      kernels.fillHole(out, nextColors(out), directions, x, y, z, inner, inner + fadeRad);
    },
  };
}

export const sunless = layerType({ keys: {}, prepare: (_, context) => paintSunless(context) });
