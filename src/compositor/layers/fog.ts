import { color, number } from '../../definition/fields.js';
import { layerType } from '../layer-type.js';

export const fog = layerType({
  keys: { color: color([0.78, 0.82, 0.87, 1]), density: number(0.1, 0) },

  prepare: ({ color: [red, green, blue, alpha], density }, { machine, kernels, frame }) => ({
    paint(out) {
      machine.aim(frame);
      kernels.localiseRays();
      kernels.fog(out, density, red, green, blue, alpha);
    },
  }),
});
