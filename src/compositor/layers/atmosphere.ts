import { number } from '../../definition/fields.js';
import { direction, nest, toRadians, turned } from '../../geometry/vector.js';
import { layerType } from '../layer-type.js';
import { horizonRad, SCATTERING_FLOATS, sunlight, tabulateScattering } from './models/scattering.js';
import { SUN_KEYS, sunAndGround } from './sun.js';

/** The sun's light at `intensity=1`, at which a display clips little more of a noon sky than the glare. */
const SUNLIGHT = 18;

export const atmosphere = layerType({
  keys: { ...SUN_KEYS, haze: number(1, 0, 100), ozone: number(1, 0, 10), altitude: number(1, 0, 50_000) },
  simulated: true,

  lookup: {
    key: ({ sun_pitch, haze, ozone, altitude }) => [sun_pitch, haze, ozone, altitude],
    bytes: () => SCATTERING_FLOATS * 4,
    build: (settings, machine, address) =>
      tabulateScattering(settings, toRadians(settings.sun_pitch), machine.floats(address, SCATTERING_FLOATS)),
  },

  prepare(settings, context) {
    const { kernels, rays, lookup } = context;
    const frame = nest(context.frame, turned(settings.sun_yaw, 0, 0));
    const pitchRad = toRadians(settings.sun_pitch);
    const sun = direction(0, pitchRad);
    const horizon = horizonRad(settings);
    const horizonY = Math.sin(horizon);
    const finish = sunAndGround(
      settings,
      { ...context, frame },
      { direction: sun, tint: sunlight(settings, pitchRad), horizonY },
    );
    const [axes, directions] = [context.matrix(frame), context.planes('Vectors')];
    return {
      opaque: true,
      paint(out, block) {
        kernels.localDirections(directions, rays, axes);
        kernels.scatter(out, directions, lookup, SUNLIGHT * settings.intensity, sun[1], sun[2], horizon, horizonY);
        finish(out, directions, block);
      },
    };
  },
});
