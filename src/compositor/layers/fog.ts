import { color } from '../../definition/colors.js';
import { number } from '../../definition/fields.js';
import { layerType } from '../layer-type.js';

export const fog = layerType({
  keys: { color: color([0.78, 0.82, 0.87, 1]), density: number(0.1, 0) },

  prepare({ color: [red, green, blue, alpha], density }, { kernels, rays, orientation, planes, matrix }) {
    const [axes, directions] = [matrix(orientation), planes('Vectors')];
    return {
      paint(out) {
        kernels.localDirections(directions, rays, axes);
        kernels.fog(out, directions, density, red, green, blue, alpha);
      },
    };
  },
});
