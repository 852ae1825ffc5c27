import { color } from '../../definition/colors.js';
import { required } from '../../definition/fields.js';
import { layerType } from '../layer-type.js';

export const solidColor = layerType({
  keys: { color: required(color()) },
  covers: ({ color: [, , , alpha] }) => alpha === 1,

  prepare: ({ color: [red, green, blue, alpha] }, { kernels }) => ({
    opaque: alpha === 1,
    paint: (out) => kernels.fill(out, red, green, blue, alpha),
  }),
});
