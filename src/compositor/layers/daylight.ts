import { choice, number } from '../../definition/fields.js';
import { clamp, direction, toRadians } from '../../geometry/vector.js';
import { layerType } from '../layer-type.js';
import { preetham, PRIMARIES } from './models/preetham.js';
import { sunlight } from './models/scattering.js';
import { SUN_KEYS, sunAndGround } from './sun.js';

/** The fit holds between these. Below 1.7 its luminance has a pole. */
const TURBIDITY = { low: 2, high: 10 };

/** From kcd/m² to a clear noon sky that a display can show. */
const EXPOSURE = 0.045;

export const daylight = layerType({
  keys: { ...SUN_KEYS, turbidity: number(2.5), primaries: choice(['srgb', 'cie']) },
  simulated: true,
  covers: () => true,

  check({ turbidity, sun_pitch }, report) {
    const { low, high } = TURBIDITY;
    if (turbidity < low || turbidity > high) {
      report.warn(
        'turbidity',
        `The daylight model holds for a turbidity from ${low} to ${high}, so ${clamp(turbidity, low, high)} is used.`,
      );
    }
    if (sun_pitch < 0) {
      report.warn(
        'sun_pitch',
        'The daylight model needs a sun above the horizon, so a sun_pitch of 0 is used. type=atmosphere has twilight.',
      );
    }
  },

  prepare(settings, context) {
    const { kernels, rays, orientation, planes, matrix } = context;
    const turbidity = clamp(settings.turbidity, TURBIDITY.low, TURBIDITY.high);
    const pitchRad = toRadians(Math.max(0, settings.sun_pitch));
    const sun = direction(toRadians(settings.sun_yaw % 360), pitchRad);
    const { Y, x, y } = preetham(turbidity, Math.PI / 2 - pitchRad);
    const [scale, ...shape] = Y;
    // Turbidity is the optical depth of all the air over that of clean air.
    const tint = sunlight({ haze: (turbidity - 1) / 2, ozone: 0, altitude: 0 }, pitchRad);
    const drawSunAndGround = sunAndGround(settings, context, { direction: sun, tint, horizonY: 0 });
    const [axes, fromXyz] = [matrix(orientation), matrix(PRIMARIES[settings.primaries])];
    const [directions, angles] = [planes('Vectors'), planes('SunAngles')];
    const [luminance, xs, ys] = [planes('Plane'), planes('Plane'), planes('Plane')];
    return {
      opaque: true,
      paint(out, block) {
        kernels.localDirections(directions, rays, axes);
        kernels.measureFromSun(angles, directions, ...sun);
        kernels.perez(luminance, angles, scale * EXPOSURE * settings.intensity, ...shape);
        kernels.perez(xs, angles, ...x);
        kernels.perez(ys, angles, ...y);
        kernels.chromaticityToRgb(out, luminance, xs, ys, fromXyz);
        drawSunAndGround(out, directions, block);
      },
    };
  },
});
