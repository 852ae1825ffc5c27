/** A gradient's list of `angle:colour`. */
import { color, colorIn, interpolateColor, isColor } from './colors.js';
import { BadValue, clamped, interpolateNumber } from './fields.js';
import type { Rgba } from './colors.js';
import { isNumber, type Field, type Moment } from './fields.js';
import { isRange, keyframesOf, START, valueAt } from './frames.js';
import { quote } from './problem.js';

export type Stop = readonly [angleDeg: number, color: Rgba];

const MAX_STOPS = 256;

const [ANGLE, COLOR] = [clamped(0, 0, 180), color()];

const isStop = (value: unknown): value is Stop =>
  Array.isArray(value) && value.length === 2 && isNumber(value[0], 0, 180) && isColor(value[1]);

const itemsOf = (text: string): string[] => text.split(';').filter((item) => item.trim() !== '');

/** Each angle and each colour may be a range of its own. */
function parseList(text: string, moment: Moment): Stop[] {
  const stops = itemsOf(text).map((item): Stop => {
    const [angle, shade, ...rest] = item.split(':');
    if (shade === undefined || rest.length > 0) throw new BadValue(`${quote(item.trim())} is not angle:colour.`);
    return [valueAt(ANGLE, angle!, moment), valueAt(COLOR, shade.trim(), moment)];
  });
  if (stops.length < 2) throw new BadValue('it needs two stops or more. A ";" after a space starts a comment.');
  if (stops.length > MAX_STOPS) throw new BadValue(`there are more stops than the limit of ${MAX_STOPS}.`);
  return stops.sort(([a], [b]) => a - b);
}

/** Ranges of whole lists, such as `${day.stops}..${night.stops}`. */
const wholeLists: Field<readonly Stop[]> = {
  description: { kind: 'stops' },
  fallback: [],
  holds: (value) =>
    Array.isArray(value) &&
    isNumber(value.length, 2, MAX_STOPS) &&
    value.every(isStop) &&
    value.every(([angle], index) => angle >= (value[index - 1]?.[0] ?? 0)),
  parse: (text) => parseList(text, START),
  interpolate: (from, to, fraction) =>
    from.map(([angle, shade], index) => [
      interpolateNumber(angle, to[index]![0], fraction),
      interpolateColor(shade, to[index]![1], fraction),
    ]),
  inBlendSpace: (stops, linear) => stops.map(([angle, shade]) => [angle, colorIn(shade, linear)]),
};

export const stopList: Field<readonly Stop[]> = {
  ...wholeLists,
  parseAt(text, moment) {
    const lists = isRange(text) ? keyframesOf(text).map(itemsOf) : [];
    // Cutting at a range inside a stop leaves a piece with no colon.
    if (lists.length === 0 || lists.flat().some((item) => !item.includes(':'))) return parseList(text, moment);
    if (lists.some(({ length }) => length !== lists[0]!.length)) {
      throw new BadValue('the lists on either side of ".." must have the same number of stops.');
    }
    return valueAt(wholeLists, text, moment);
  },
};
