/** Every layer type but `group`, which belongs to the graph. The parser, the painter and the tests all walk this. */
import type { LayerType } from '../layer-type.js';
import { angularMap } from './angular-map.js';
import { atmosphere } from './atmosphere.js';
import { clouds } from './clouds.js';
import { solidColor } from './color.js';
import { cubeMap } from './cube-map.js';
import { daylight } from './daylight.js';
import { fog } from './fog.js';
import { gradient } from './gradient.js';
import { gzdoomSky } from './gzdoom-sky.js';
import { octahedral } from './octahedral.js';
import { perspective } from './perspective.js';
import { sky } from './sky/layer.js';
import { sphereMap } from './sphere-map.js';
import { sprite } from './sprite.js';
import { stars } from './stars.js';

export const LAYER_TYPES: Readonly<Record<string, LayerType>> = {
  color: solidColor,
  gradient,
  sprite,
  sphere_map: sphereMap,
  cube_map: cubeMap('faces'),
  q3_cube_map: cubeMap('quake'),
  angular_map: angularMap,
  gzdoom_sky: gzdoomSky,
  octahedral,
  perspective,
  daylight,
  atmosphere,
  sky,
  fog,
  stars,
  clouds,
};
