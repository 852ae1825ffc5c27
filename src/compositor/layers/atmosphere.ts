import { number } from '../../definition/fields.js';
import { direction, nest, toRadians, turned } from '../../geometry/vector.js';
import { layerType } from '../layer-type.js';
import { passType, singleCell } from '../pass.js';
import { horizonRad, SCATTERING_FLOATS, sunlight, tabulateScattering } from './models/scattering.js';
import { SUN_KEYS, sunAndGround } from './sun.js';

/** The sun's light at `intensity=1`, at which a display clips little more of a noon sky than the glare. */
const SUNLIGHT = 18;

export const scattering = passType<Record<'sun_pitch' | 'haze' | 'ozone' | 'altitude', number>>({
  name: 'scattering',
  kind: 'shade',
  grid: () => singleCell(SCATTERING_FLOATS * 4),
  prepare:
    (air, { machine }) =>
    (_, { origin }) =>
      tabulateScattering(air, toRadians(air.sun_pitch), machine.floats(origin, SCATTERING_FLOATS)),
});

export const atmosphere = layerType({
  keys: { ...SUN_KEYS, haze: number(1, 0, 100), ozone: number(1, 0, 10), altitude: number(1, 0, 50_000) },
  simulated: true,
  covers: () => true,

  passes: ({ sun_pitch, haze, ozone, altitude }) => ({ lookup: scattering.of({ sun_pitch, haze, ozone, altitude }) }),

  prepare(settings, context) {
    const { kernels, rays } = context;
    const lookup = context.results.lookup!.address;
    const orientation = nest(context.orientation, turned(settings.sun_yaw, 0, 0));
    const pitchRad = toRadians(settings.sun_pitch);
    const sun = direction(0, pitchRad);
    const horizon = horizonRad(settings);
    const horizonY = Math.sin(horizon);
    const finish = sunAndGround(
      settings,
      { ...context, orientation },
      { direction: sun, tint: sunlight(settings, pitchRad), horizonY },
    );
    const [axes, directions] = [context.matrix(orientation), context.planes('Vectors')];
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
