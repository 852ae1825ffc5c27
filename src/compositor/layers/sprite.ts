import { optional, positive, type Values } from '../../definition/fields.js';
import { toRadians } from '../../geometry/vector.js';
import type { Size } from '../../geometry/view.js';
import { Edges } from '../codes.js';
import { layerType } from '../layer-type.js';
import { wholeBitmap } from '../texture.js';
import { BITMAP_KEYS, filterOf, SHIFT_KEYS } from './bitmap.js';

const keys = {
  ...BITMAP_KEYS,
  ...SHIFT_KEYS,
  angle: optional(positive(1)),
  size: optional(positive(1)),
  force_aspect: optional(positive(1)),
  aspect_correction: positive(1),
};

/** The angles across the sprite's middle. Its corners meet behind it when its diagonal is 360°, so it stops there. */
function extent(settings: Values<typeof keys>, bitmap: Size, equator: number) {
  const aspect = settings.force_aspect ?? (bitmap.height / bitmap.width) * settings.aspect_correction;
  const longerDeg = settings.angle ?? (360 * (settings.size ?? 0)) / equator;
  const [wide, tall] = [longerDeg / Math.max(1, aspect), longerDeg * Math.min(1, aspect)];
  const shrink = Math.min(1, 360 / Math.sqrt(wide * wide + tall * tall));
  return { widthDeg: wide * shrink, heightDeg: tall * shrink, shrunk: shrink < 1 };
}

export const sprite = layerType({
  keys,

  check({ angle, size }, report) {
    if (angle === undefined && size === undefined) report.error('angle', 'A sprite needs an angle or a size.');
    if (angle !== undefined && size !== undefined) report.warn('size', '"size" has no effect beside "angle".');
  },

  bitmap: {
    review(settings, [info], report, equator) {
      const { widthDeg, heightDeg, shrunk } = extent(settings, info!, equator);
      if (!shrunk) return;
      const longest = Math.max(widthDeg, heightDeg).toFixed(1);
      report.warn(
        settings.angle ? 'angle' : 'size',
        `This sprite's corners would overlap, so it shrinks to ${longest}°.`,
      );
    },
    mapping: (_, [info]) => ({ edges: Edges.Clamp, patches: [wholeBitmap(info!)] }),
  },

  usesEquator: ({ angle }) => angle === undefined,

  prepare(settings, { kernels, rays, shifted, textures, equator, sampleRad, planes, matrix }) {
    const texture = textures[0]!;
    const { widthDeg, heightDeg } = extent(settings, texture, equator);
    const orientation = shifted(
      (settings.x_shift * widthDeg) / texture.width,
      (settings.y_shift * heightDeg) / texture.height,
    );
    const [widthRad, heightRad] = [toRadians(widthDeg), toRadians(heightDeg)];
    const reachRad = Math.sqrt(widthRad ** 2 + heightRad ** 2) / 2 + sampleRad;
    const filter = filterOf(settings);
    const [axes, places] = [matrix(orientation), planes('Places')];
    return {
      reach: { axis: orientation[2], radiusRad: reachRad },
      paint(out) {
        kernels.placeOnSprite(places, rays, axes, widthRad, heightRad, reachRad);
        kernels.filterTexture(out, places, texture.address, filter);
      },
    };
  },
});
