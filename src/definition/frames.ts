/** Frames, and the values that change over them: `A..B..C`. */
import { BadValue, flag, integer, optional, type Field, type Moment } from './fields.js';
import { LIMITS } from './limits.js';
import { quote } from './problem.js';

export const START: Moment = { step: 0, steps: 1 };

export const FRAME_KEYS = {
  frames: optional({ ...integer(1, 1, LIMITS.frames), interpolate: undefined }),
  loop: flag,
};

/** In a loop the last value falls on the frame after the last, which is the first again. */
export const momentOf = (frame: number, frames: number, loop: boolean): Moment => ({
  step: frame,
  steps: loop ? frames : Math.max(1, frames - 1),
});

export const frameName = (name: string, frame: number): string => `${name}_${String(frame).padStart(4, '0')}`;

export const isRange = (text: string): boolean => text.includes('..');

/** The values of `A..B..C`, as text. */
export function keyframesOf(text: string): string[] {
  if (text.includes('...')) {
    throw new BadValue(`${quote(text)} has three dots. A range has two, and its numbers need their 0: 0..0.5`);
  }
  const keyframes = text.split('..').map((keyframe) => keyframe.trim());
  if (keyframes.includes('')) throw new BadValue(`${quote(text)} needs a value on each side of "..".`);
  if (keyframes.length > LIMITS.keyframes) {
    throw new BadValue(`this range has more values than the limit of ${LIMITS.keyframes}.`);
  }
  return keyframes;
}

/**
 * What `text` means at a moment. Every keyframe is parsed, so a wrong one is found even if no frame falls on it.
 * @throws BadValue
 */
export function valueAt<T>(field: Field<T>, text: string, moment: Moment): T {
  if (field.parseAt) return field.parseAt(text, moment);
  if (!field.interpolate || !isRange(text)) return field.parse(text);
  const values = keyframesOf(text).map((keyframe) => field.parse(keyframe));
  const position = moment.step * (values.length - 1);
  const [index, remainder] = [Math.floor(position / moment.steps), position % moment.steps];
  if (remainder === 0) return values[index]!;
  return field.interpolate(values[index]!, values[index + 1]!, remainder / moment.steps);
}
