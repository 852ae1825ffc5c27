import { Edges } from '../codes.js';
import { layerType } from '../layer-type.js';
import { wholeBitmap } from '../texture.js';
import { BITMAP_KEYS, filterOf, haveNoAlpha } from './bitmap.js';

/** The whole sphere in a square, with the zenith in the middle and the nadir in the corners. */
export const octahedral = layerType({
  keys: BITMAP_KEYS,

  bitmap: {
    mayShrink: () => true,
    equator: (_, [info]) => 2 * info!.width,
    review(_, [info], report) {
      const { width, height } = info!;
      if (width !== height)
        report.warn('bitmap', `This octahedral map is ${width}×${height}. It is read as if it were square.`);
    },
    mapping: (_, [info]) => ({ edges: Edges.Folded, patches: [wholeBitmap(info!)] }),
  },

  covers: (_, infos) => haveNoAlpha(infos),

  prepare(settings, { kernels, rays, orientation, textures, planes, matrix }) {
    const { address, opaque } = textures[0]!;
    const [axes, places] = [matrix(orientation), planes('Places')];
    const filter = filterOf(settings);
    return {
      opaque,
      ignoresBlock: true,
      paint(out) {
        kernels.placeOnOctahedron(places, rays, axes);
        kernels.filterTexture(out, places, address, filter);
      },
    };
  },
});
