/** The `sky` layer: one physical model of the air, the ground, and the lights beyond. A value of 1 is 10,000 cd/m². */
import { layerType } from '../../layer-type.js';
import { heavensOf } from './heavens.js';
import { checkSky, SKY_KEYS } from './keys.js';
import { lightingPasses, storeLighting } from './lighting.js';
import { spacePainter, spacePasses } from './space.js';

export const sky = layerType({
  keys: SKY_KEYS,
  check: checkSky,
  simulated: true,
  photometric: true,
  covers: () => true,

  passes(settings) {
    const heavens = heavensOf(settings);
    return { ...lightingPasses(settings, heavens, false), ...spacePasses(settings, heavens) };
  },

  prepare(settings, context) {
    const { kernels, rays, sampleRad } = context;
    const heavens = heavensOf(settings);
    const air = storeLighting(settings, heavens, context, context.results);
    const [axes, directions] = [context.matrix(context.frame), context.planes('Vectors')];
    const addSpace = spacePainter(settings, heavens, air, context);
    return {
      opaque: true,
      paint(out, block) {
        // What the air is seen against: the ground, the sun, the moon and the stars. A clear sky need not keep it apart.
        const beyond = out;
        kernels.localDirections(directions, rays, axes);
        kernels.fill(out, 0, 0, 0, 1);
        kernels.addAir(out, beyond, directions, air, sampleRad);
        addSpace(beyond, directions, block);
      },
    };
  },
});
