/** A moment, written in ISO 8601 and held as milliseconds since 1970 UTC. */
import { BadValue, interpolateNumber, isNumber, type Field } from '../../../definition/fields.js';
import { quote } from '../../../definition/problem.js';

const EXAMPLE = '2025-06-21T18:30+02:00';
const ISO = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(?::(\d\d(?:\.\d+)?))? ?(Z|([+-])(\d\d)(?::?([0-5]\d))?)?$/i;

/** Outside these years the ephemeris is not known to hold. */
const [FIRST_YEAR, LAST_YEAR] = [1600, 2400];
const holds = (value: unknown): boolean => isNumber(value, Date.UTC(FIRST_YEAR, 0, 0), Date.UTC(LAST_YEAR + 1, 0, 2));

const MINUTE_MS = 60_000;

function parse(written: string): number {
  const text = written.trim();
  const [, date, clock, seconds = '0', zone, sign, hours = '0', minutes = '0'] = ISO.exec(text) ?? [];
  if (!date || !clock) throw new BadValue(`${quote(text)} is not a date, a time and an offset, like ${EXAMPLE}.`);
  // Date.parse would take 30 February as a day in March.
  const midnight = Date.parse(`${date}T00:00Z`);
  const local = Date.parse(`${date}T${clock}Z`) + 1000 * Number(seconds);
  if (Number.isNaN(local) || Number(seconds) >= 61 || !new Date(midnight).toISOString().startsWith(date))
    throw new BadValue(`${quote(text)} is not on the calendar or the clock. A good one is ${EXAMPLE}.`);
  if (!zone) throw new BadValue(`${quote(text)} has no offset from UTC. Add one, like ${text}+02:00, or Z for UTC.`);
  const offset = 60 * Number(hours) + Number(minutes);
  if (offset > 14 * 60) throw new BadValue(`${quote(text)} has an offset of over 14 hours. A good one is ${EXAMPLE}.`);
  const moment = local - (sign === '-' ? -offset : offset) * MINUTE_MS;
  if (holds(moment)) return moment;
  throw new BadValue(`${quote(text)} is outside the years ${FIRST_YEAR} to ${LAST_YEAR}. A good one is ${EXAMPLE}.`);
}

export const time: Field<number> = {
  description: { kind: 'text' },
  fallback: 0,
  holds,
  parse,
  interpolate: interpolateNumber,
};
