/** An output's exposure: a number of stops, or `auto`, `auto+1` or `auto-0.5` for so many from what a meter finds. */
import { BadValue, interpolateNumber, number, type Field } from './fields.js';

export type Exposure = number | `auto${string}`;

export const STOPS = number(0, -100, 100);

export const isAutomatic = (exposure: Exposure): boolean => typeof exposure === 'string';

/** Those that are added to the meter's, if it is automatic. */
export const stopsOf = (exposure: Exposure): number =>
  typeof exposure === 'string' ? Number(exposure.slice('auto'.length)) : exposure;

const automatic = (stops: number): Exposure => `auto${stops < 0 ? '' : '+'}${stops}`;

export const EXPOSURE: Field<Exposure> = {
  ...STOPS,
  holds: (value) =>
    typeof value === 'string'
      ? value.startsWith('auto') && STOPS.holds(stopsOf(value as Exposure))
      : STOPS.holds(value),
  parse(text) {
    const match = /^auto\s*(?:([-+])\s*(.+))?$/i.exec(text.trim());
    return match ? automatic(STOPS.parse((match[1] ?? '') + (match[2] ?? '0'))) : STOPS.parse(text);
  },
  interpolate(from, to, fraction) {
    if (isAutomatic(from) !== isAutomatic(to)) throw new BadValue('a range is "auto" at both ends or at neither.');
    const stops = interpolateNumber(stopsOf(from), stopsOf(to), fraction);
    return isAutomatic(from) ? automatic(stops) : stops;
  },
};

/** A meter reads the finished stack, so one layer cannot have it. */
export const LAYER_EXPOSURE: Field<number> = {
  ...STOPS,
  parse(text) {
    if (/^\s*auto/i.test(text)) throw new BadValue('"auto" is for an output. A layer takes a number of stops.');
    return STOPS.parse(text);
  },
};
