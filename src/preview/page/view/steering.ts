/** Where a handle is dragged to → the values that put it there. */
import { clamp, dot, normalize, toLocal, type Vec3 } from '../../../geometry/vector.js';
import { clockOf, DAY_MINUTES, timeText } from '../../protocol/clock.js';
import type { KeyValues } from '../../protocol/commands.js';
import type { DayPath, KeyState, SectionState, Steering } from '../../protocol/outline.js';
import { keyOf, progress } from '../state.js';
import { anglesOf } from './camera.js';

/** A tenth of a degree is a fifth of the sun's width, and keeps the file readable. */
const degreesText = (degrees: number): string => String(Math.round(10 * degrees) / 10);

/** The angle that equals `degrees` on the circle and is nearest to `near`. */
const unwrapped = (degrees: number, near: number): number => degrees + 360 * Math.round((near - degrees) / 360);

/** In `A..B..C`, the values on both sides of this frame move together. On a keyframe, that one moves alone. */
function movedTo(state: KeyState | undefined, from: number, to: number, limit: number): string {
  const keyframes = state?.keyframes ?? [];
  if (keyframes.length < 2) return degreesText(to);
  const position = progress.value * (keyframes.length - 1);
  const texts = keyframes.map(({ text, value }, index) =>
    Math.abs(index - position) < 1 - 1e-9 ? degreesText(clamp(Number(value) + to - from, -limit, limit)) : text,
  );
  return texts.join('..');
}

export function steer(moves: Steering, section: SectionState, direction: Vec3): KeyValues {
  const { orientation, yawKey, pitchKey } = moves;
  const [yawState, pitchState] = [keyOf(section, yawKey), keyOf(section, pitchKey)];
  let { yawDeg, pitchDeg } = anglesOf(toLocal(orientation, direction));
  // A layer that has been pitched over the top is upside down, and stays so.
  const isOverTheTop = Math.abs(unwrapped(moves.pitchDeg, 0)) > 90;
  if (isOverTheTop) [yawDeg, pitchDeg] = [yawDeg + 180, 180 - pitchDeg];
  // A range must not take the long way round, while a single yaw reads best between -180 and 180.
  yawDeg = unwrapped(yawDeg, (yawState?.keyframes?.length ?? 0) > 1 ? moves.yawDeg : 0);
  return {
    [yawKey]: movedTo(yawState, moves.yawDeg, yawDeg, Infinity),
    [pitchKey]: movedTo(
      pitchState,
      moves.pitchDeg,
      unwrapped(pitchDeg, moves.pitchDeg),
      pitchKey === 'pitch' ? Infinity : 90,
    ),
  };
}

export function pointOnPath({ path }: DayPath, minutes: number): Vec3 {
  const position = (minutes / DAY_MINUTES) * (path.length - 1);
  const [from, to, share] = [path[Math.floor(position)]!, path[Math.floor(position) + 1]!, position % 1];
  const mix = (axis: 0 | 1 | 2): number => from[axis] + (to[axis] - from[axis]) * share;
  return normalize([mix(0), mix(1), mix(2)]);
}

/** The minute of the day at which the sun is nearest to a direction. */
export function nearestMinute(day: DayPath, direction: Vec3): number {
  const nearness = Array.from({ length: DAY_MINUTES }, (_, minutes) => dot(pointOnPath(day, minutes), direction));
  return nearness.indexOf(Math.max(...nearness));
}

/** The same date and place, at another minute. */
export function atMinute(section: SectionState, minutes: number): KeyValues {
  const clock = clockOf(keyOf(section, 'time')?.text ?? '');
  return clock ? { time: timeText({ ...clock, minutes: clamp(minutes, 0, DAY_MINUTES - 1) }) } : {};
}
