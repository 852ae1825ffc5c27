import { LENS_KEYS } from '../../definition/output-types.js';
import { diameterRad } from '../../geometry/lens.js';
import { mirror, toRadians } from '../../geometry/vector.js';
import { Edges } from '../codes.js';
import { layerType } from '../layer-type.js';
import { LENS_CODES } from '../rays.js';
import { wholeBitmap } from '../texture.js';
import { BITMAP_KEYS, filterOf, haveNoAlpha } from './bitmap.js';

/** A light probe, a fisheye or a mirror ball: forward is at the centre, and half of `fov` from it on the rim. */
export const angularMap = layerType({
  keys: { ...BITMAP_KEYS, ...LENS_KEYS },

  bitmap: {
    mayShrink: () => true,
    equator: ({ lens, fov }, [info]) => (info!.width * 2 * Math.PI) / diameterRad({ lens, fovDeg: fov }),
    review(_, [info], report) {
      const { width, height } = info!;
      if (width !== height)
        report.warn('bitmap', `This light probe is ${width}×${height}. It is read as if it were square.`);
    },
    mapping: (_, [info]) => ({ edges: Edges.Clamp, patches: [wholeBitmap(info!)], disc: true }),
  },

  covers: ({ fov }, infos) => haveNoAlpha(infos) && fov === 360,

  prepare(settings, { kernels, rays, orientation, textures, planes, matrix }) {
    const { lens, fov } = settings;
    const { address, opaque } = textures[0]!;
    const axes = matrix(lens === 'mirror_ball' ? mirror(orientation) : orientation);
    const places = planes('Places');
    const diameter = diameterRad({ lens, fovDeg: fov });
    const filter = filterOf(settings);
    return {
      opaque: opaque && fov === 360,
      paint(out) {
        kernels.placeOnDisc(places, rays, axes, LENS_CODES[lens], diameter, toRadians(fov / 2));
        kernels.filterTexture(out, places, address, filter);
      },
    };
  },
});
