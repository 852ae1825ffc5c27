/** Everything that can be painted: the layer types, and those that only a pass puts into a stack. */
import { Filter } from '../codes.js';
import { layerType, type LayerType } from '../layer-type.js';
import { ggx, sunless } from './lighting.js';
import { LAYER_TYPES } from './table.js';

/** Shows the sphere map that a blur has made. */
const blurredMap = layerType({
  keys: {},

  prepare(_, { kernels, rays, orientation, textures, planes, matrix }) {
    const { address, height } = textures[0]!;
    const [axes, places] = [matrix(orientation), planes('Places')];
    return {
      ignoresBlock: true,
      paint(out) {
        kernels.placeOnSphere(places, rays, axes, 0, false);
        kernels.keepPolarLight(places, height);
        kernels.filterTexture(out, places, address, Filter.Smooth);
      },
    };
  },
});

export const PAINTERS: Readonly<Record<string, LayerType>> = {
  ...LAYER_TYPES,
  'blurred map': blurredMap,
  ggx,
  sunless,
};
