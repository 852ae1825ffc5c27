/** A key's text → the values that its control shows. The page parses nothing itself. */
import { colorIn, parseColor, type Rgba } from '../../definition/colors.js';
import { BadValue, parseNumber, type Field } from '../../definition/fields.js';
import { isRange, keyframesOf, START, valueAt } from '../../definition/frames.js';
import type { ColorValue, Keyframe, StopValue } from '../protocol/outline.js';

const colorValue = (color: Rgba): ColorValue => ({ stored: colorIn(color, false), linear: colorIn(color, true) });

/** In the order in which they are written, so that an edit to one leaves the text of the rest. */
function stopValues(text: string): StopValue[] {
  const stops = text.split(';').filter((stop) => stop.trim() !== '');
  return stops.map((stop) => {
    const [angle = '', color = ''] = stop.split(':').map((part) => part.trim());
    return { angleDeg: parseNumber(angle), text: color, color: colorValue(parseColor(color)) };
  });
}

function keyframe({ description: { kind } }: Field<unknown>, text: string, value: unknown): Keyframe {
  if (value === undefined) return { text };
  if (kind === 'color') return { text, value: colorValue(value as Rgba) };
  if (kind === 'stops') return { text, value: isRange(text) ? undefined : stopValues(text) };
  const isPlain = typeof value === 'number' || typeof value === 'boolean' || typeof value === 'string';
  return { text, value: isPlain ? value : undefined };
}

/** What a key that is left out amounts to. Its text is empty if it then has no value. */
export function fallbackOf(field: Field<unknown>): Keyframe {
  const { fallback } = field;
  if (typeof fallback === 'boolean') return keyframe(field, fallback ? '1' : '0', fallback);
  if (typeof fallback === 'number' || typeof fallback === 'string') return keyframe(field, String(fallback), fallback);
  return field.description.kind === 'color' && Array.isArray(fallback)
    ? keyframe(field, fallback.join(','), fallback)
    : { text: '' };
}

export const animates = (field: Field<unknown>): boolean => field.interpolate !== undefined && !field.parseAt;

/** Nothing, if the text is wrong. */
export function keyframesIn(field: Field<unknown>, text: string): Keyframe[] | undefined {
  if (text === '') return [fallbackOf(field)];
  try {
    const texts = animates(field) && isRange(text) ? keyframesOf(text) : [text];
    return texts.map((each) => keyframe(field, each, valueAt(field, each, START)));
  } catch (error) {
    if (error instanceof BadValue) return undefined;
    throw error;
  }
}
