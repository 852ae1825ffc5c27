/** The `sky` layer: one physical model of the air, the clouds, the ground and the lights beyond. A value of 1 is 10,000 cd/m². */
import { layerType } from '../../layer-type.js';
import { decksOf, storeWeather, weatherPasses } from '../weather/weather.js';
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
    const decks = decksOf(settings.clouds);
    return {
      ...lightingPasses(settings, heavens, decks.length > 0),
      ...spacePasses(settings, heavens),
      ...weatherPasses(decks, settings.altitude, heavens.key.direction),
    };
  },

  prepare(settings, context) {
    const { kernels, rays, sampleRad } = context;
    const heavens = heavensOf(settings);
    const air = storeLighting(settings, heavens, context, context.results);
    const [axes, directions] = [context.matrix(context.orientation), context.planes('Vectors')];
    const addSpace = spacePainter(settings, heavens, air, context);
    const decks = decksOf(settings.clouds);
    const weather =
      decks.length > 0 ? storeWeather(decks, settings.altitude, heavens.key.direction, air, context) : undefined;
    const apart = context.planes('Colors');
    return {
      opaque: true,
      paint(out, block) {
        // What the air is seen against: the ground, the sun, the moon and the stars. A clear sky need not keep it apart.
        const beyond = weather ? apart : out;
        kernels.localDirections(directions, rays, axes);
        kernels.fill(out, 0, 0, 0, 1);
        if (weather) kernels.fill(beyond, 0, 0, 0, 1);
        kernels.addAir(out, beyond, directions, air, sampleRad);
        if (weather) kernels.shadeGround(beyond, directions, weather);
        addSpace(beyond, directions, block);
        if (weather) kernels.addClouds(out, beyond, directions, weather, air);
      },
    };
  },
});
