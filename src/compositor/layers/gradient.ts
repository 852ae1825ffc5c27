import { color, type Rgba } from '../../definition/colors.js';
import { clamped, optional, type Values } from '../../definition/fields.js';
import { quote } from '../../definition/problem.js';
import { stopList } from '../../definition/stops.js';
import { angleBetween, scale, toRadians, type Cone, type Vec3 } from '../../geometry/vector.js';
import { CONE_SLACK_RAD, layerType } from '../layer-type.js';

const keys = {
  start_color: optional(color()),
  end_color: optional(color()),
  start_angle: optional(clamped(0, 0, 180)),
  end_angle: optional(clamped(0, 0, 180)),
  stops: optional(stopList),
  power: clamped(1, 1e-4, 1e4),
};

/** From one stop to the next. With the start and end keys it may run inwards. */
interface Stretch {
  readonly startRad: number;
  readonly endRad: number;
  readonly from: Rgba;
  readonly to: Rgba;
}

function stretchesOf(settings: Values<typeof keys>): Stretch[] {
  const start = settings.start_color ?? [0, 0, 0, 0];
  const stops = settings.stops ?? [
    [settings.start_angle ?? 0, start],
    [settings.end_angle ?? 0, settings.end_color ?? [start[0], start[1], start[2], 0]],
  ];
  return stops.slice(1).map(([endDeg, to], index) => {
    const [startDeg, from] = stops[index]!;
    return { startRad: toRadians(startDeg), endRad: toRadians(endDeg), from, to };
  });
}

const isOpaque = (stretches: readonly Stretch[]): boolean =>
  stretches.every(({ from, to }) => from[3] === 1 && to[3] === 1);

/** The plain colours inside and outside the ramps, and the angles at which they stop. */
function plateaus(stretches: readonly Stretch[]): { inner: Rgba; innerRad: number; outer: Rgba; outerRad: number } {
  const { startRad, from } = stretches[0]!;
  const { endRad, to } = stretches.at(-1)!;
  return startRad <= endRad
    ? { inner: from, innerRad: startRad, outer: to, outerRad: endRad }
    : { inner: to, innerRad: endRad, outer: from, outerRad: startRad };
}

function reachOf({ inner, innerRad, outer, outerRad }: ReturnType<typeof plateaus>, axis: Vec3): Cone | undefined {
  if (outer[3] === 0) return { axis, radiusRad: outerRad };
  return inner[3] === 0 ? { axis: scale(axis, -1), radiusRad: Math.PI - innerRad } : undefined;
}

export const gradient = layerType({
  keys,

  check(settings, report) {
    if (settings.stops) {
      for (const key of ['start_color', 'end_color', 'start_angle', 'end_angle'] as const) {
        if (settings[key] !== undefined) report.warn(key, `${quote(key)} has no effect beside "stops".`);
      }
      return;
    }
    if (!settings.start_color) report.error('start_color', 'A gradient needs a start_color, or stops.');
    if (settings.start_angle === undefined && settings.end_angle === undefined) {
      report.error('end_angle', 'A gradient needs a start_angle or an end_angle.');
    }
  },

  covers: (settings) => isOpaque(stretchesOf(settings)),

  prepare(settings, { kernels, rays, orientation, planes, matrix }) {
    const stretches = stretchesOf(settings);
    const ends = plateaus(stretches);
    const [axes, angles] = [matrix(orientation), planes('Plane')];
    return {
      opaque: isOpaque(stretches),
      reach: reachOf(ends, orientation[2]),
      paint(out, block) {
        const angle = angleBetween(block.axis, orientation[2]);
        const nearest = angle - block.radiusRad - CONE_SLACK_RAD;
        const furthest = angle + block.radiusRad + CONE_SLACK_RAD;
        const plain = furthest < ends.innerRad ? ends.inner : nearest > ends.outerRad ? ends.outer : undefined;
        if (plain) {
          kernels.fill(out, plain[0], plain[1], plain[2], plain[3]);
          return;
        }

        kernels.measureAngles(angles, rays, axes);
        let first = true;
        for (const { startRad, endRad, from: a, to: b } of stretches) {
          if (Math.max(startRad, endRad) < nearest || Math.min(startRad, endRad) > furthest) continue;
          kernels.ramp(
            out,
            angles,
            first,
            startRad,
            endRad,
            settings.power,
            a[0],
            a[1],
            a[2],
            a[3],
            b[0],
            b[1],
            b[2],
            b[3],
          );
          first = false;
        }
      },
    };
  },
});
