import { Edges } from '../codes.js';
import { layerType } from '../layer-type.js';
import { wholeBitmap } from '../texture.js';
import { BITMAP_KEYS, filterOf } from './bitmap.js';

/** A light probe: forward at the centre, straight back on the rim. */
export const angularMap = layerType({
  keys: BITMAP_KEYS,

  bitmap: {
    review(_, [info], report) {
      const { width, height } = info!;
      if (width !== height)
        report.warn('bitmap', `This light probe is ${width}×${height}. It is read as if it were square.`);
    },
    mapping: (_, [info]) => ({ edges: Edges.Clamp, patches: [wholeBitmap(info!)], disc: true }),
  },

  prepare(settings, { machine, kernels, frame, textures }) {
    const { address, opaque } = textures[0]!;
    const filter = filterOf(settings);
    return {
      opaque,
      paint(out) {
        machine.aim(frame);
        kernels.placeOnDisc(2 * Math.PI, 2 * Math.PI, Math.PI, true);
        kernels.sample(address, filter, out);
      },
    };
  },
});
