/** The kinds of value that a key can take. A table of fields is all that is needed to read a section. */
import { clamp } from '../geometry/vector.js';
import { quote } from './problem.js';
import { didYouMean } from './suggest.js';
import { keyword, listedIn } from './syntax.js';

/** Says what is wrong with a value, to follow the key's name. */
export class BadValue extends Error {}

/** What a field takes, as plain data that survives JSON: enough for an editor to choose a slider or a picker. */
export type FieldDescription =
  | {
      readonly kind: 'number' | 'integer';
      /** A limit that is left out does not exist. */
      readonly min?: number;
      readonly max?: number;
      /** `min` itself is refused. */
      readonly excludesMin?: boolean;
    }
  | { readonly kind: 'choice'; readonly choices: readonly string[] }
  | { readonly kind: 'flag' | 'color' | 'stops' | 'path' | 'names' | 'text' };

export interface Field<T> {
  readonly description: FieldDescription;
  /** @throws BadValue */
  parse(text: string): T;
  /** Whether `parse` could have given this. It is asked of values that come from another machine. */
  holds(value: unknown): boolean;
  /** The value of a key that is left out. It also stands in for a wrong one, so that reading can go on. */
  readonly fallback: T;
  readonly required?: boolean;
  /** An output's key with this is also a flag of `convert`. A switch has an empty placeholder. */
  readonly usage?: { readonly placeholder: string; readonly help: string };
  /**
   * The value at `fraction` (between 0 and 1) of the way from one parsed value to another, for `A..B`.
   * In a field without this, `..` is ordinary text.
   */
  interpolate?(from: T, to: T, fraction: number): T;
  /** For a value that has ranges among its parts. It then takes the place of `parse` and `interpolate`. */
  parseAt?(text: string, moment: Moment): T;
  /** For a value that has colours in it: the same, with plain numbers for each `srgb()`. */
  inBlendSpace?(value: T, linear: boolean): T;
}

export type Fields = Readonly<Record<string, Field<unknown>>>;
export type Values<F extends Fields> = { readonly [Key in keyof F]: F[Key]['fallback'] };

/** How far a frame is through its output's values: `step` of `steps`. Whole numbers hit each keyframe exactly. */
export interface Moment {
  readonly step: number;
  readonly steps: number;
}

export const required = <T>(field: Field<T>): Field<T> => ({ ...field, required: true });
export const withFlag = <T>(field: Field<T>, placeholder: string, help: string): Field<T> => ({
  ...field,
  usage: { placeholder, help },
});
export const optional = <T>(field: Field<T>): Field<T | undefined> => ({
  ...field,
  fallback: undefined,
  holds: (value) => value === undefined || field.holds(value),
});

/** Those of `values` that are keys of `fields`. */
export const pickValues = <F extends Fields>(fields: F, values: Values<F>): Values<F> =>
  Object.fromEntries(Object.keys(fields).map((key) => [key, values[key]])) as Values<F>;

/** The kernels work in 32-bit floats. */
const LARGEST_NUMBER = 3.4e38;

export const isNumber = (value: unknown, low = -Infinity, high = Infinity): value is number =>
  typeof value === 'number' && Math.abs(value) <= LARGEST_NUMBER && value >= low && value <= high;

export function parseNumber(written: string): number {
  const text = written.trim().replace(/^[−–]/, '-');
  if (/^[+-]?\d*,\d+$/.test(text)) {
    throw new BadValue(`${quote(text)} has a decimal comma. Numbers use a dot: ${text.replace(',', '.')}`);
  }
  if (!/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text)) throw new BadValue(`${quote(text)} is not a number.`);
  if (Math.abs(Number(text)) > LARGEST_NUMBER) throw new BadValue(`${quote(text)} is beyond the limit of 3.4e38.`);
  return Number(text);
}

/** Never outside its ends, even by a rounding error, so it keeps to whatever limits they keep to. */
export const interpolateNumber = (from: number, to: number, fraction: number): number =>
  clamp(from + (to - from) * fraction, Math.min(from, to), Math.max(from, to));

const limits = (min: number, max: number) => ({ ...(min > -Infinity && { min }), ...(max < Infinity && { max }) });

export function number(fallback: number, low = -Infinity, high = Infinity): Field<number> {
  return {
    description: { kind: 'number', ...limits(low, high) },
    interpolate: interpolateNumber,
    fallback,
    holds: (value) => isNumber(value, low, high),
    parse(text) {
      const value = parseNumber(text);
      if (value < low) throw new BadValue(`${value} is under the limit of ${low}.`);
      if (value > high) throw new BadValue(`${value} is over the limit of ${high}.`);
      return value;
    },
  };
}

/** A number that is pulled into its range without complaint, as CheSkymp does. */
export function clamped(fallback: number, low: number, high: number): Field<number> {
  return { ...number(fallback, low, high), parse: (text) => clamp(parseNumber(text), low, high) };
}

function refined(field: Field<number>, passes: (value: number) => boolean, complaint: string): Field<number> {
  return {
    ...field,
    holds: (value) => field.holds(value) && passes(value as number),
    parse(text) {
      const value = field.parse(text);
      if (!passes(value)) throw new BadValue(`${value} ${complaint}.`);
      return value;
    },
  };
}

export const positive = (fallback: number, high = Infinity): Field<number> => ({
  ...refined(number(fallback, -Infinity, high), (value) => value > 0, 'is not greater than 0'),
  description: { kind: 'number', ...limits(0, high), excludesMin: true },
});

export const integer = (fallback: number, low: number, high: number): Field<number> => ({
  ...refined(number(fallback, low, high), Number.isInteger, 'is not a whole number'),
  description: { kind: 'integer', ...limits(low, high) },
  interpolate: (from, to, fraction) => Math.round(interpolateNumber(from, to, fraction)),
});

export const flag: Field<boolean> = {
  description: { kind: 'flag' },
  fallback: false,
  holds: (value) => typeof value === 'boolean',
  parse(text) {
    if (/^(1|true|yes|on)$/i.test(text)) return true;
    if (/^(0|false|no|off)$/i.test(text)) return false;
    throw new BadValue(`${quote(text)} is not 1 or 0 (true or false, yes or no, on or off).`);
  },
};

/** One of `choices`; the first is the default. */
export function choice<const T extends string>(
  choices: readonly T[],
  synonyms: Readonly<Record<string, NoInfer<T>>> = {},
): Field<T> {
  const known = new Map<string, T>([...choices.map((name) => [name, name] as const), ...Object.entries(synonyms)]);
  return {
    description: { kind: 'choice', choices },
    fallback: choices[0]!,
    holds: (value) => choices.includes(value as T),
    parse(text) {
      const found = known.get(keyword(text.trim()));
      if (found !== undefined) return found;
      const hint = didYouMean(keyword(text), known.keys()) || ` Use one of: ${choices.join(', ')}.`;
      throw new BadValue(`${quote(text)} is not known.${hint}`);
    },
  };
}

/** The keywords that a field takes, if it is a choice. */
export const choicesOf = ({ description }: Field<unknown>): readonly string[] | undefined =>
  description.kind === 'choice' ? description.choices : undefined;

/** A file or folder, with `/` between its parts whichever way they were written. */
export const path: Field<string> = {
  description: { kind: 'path' },
  fallback: '',
  holds: (value) => typeof value === 'string',
  parse: (text) => text.replaceAll('\\', '/'),
};

export const names: Field<readonly string[]> = {
  description: { kind: 'names' },
  fallback: [],
  holds: (value) => Array.isArray(value) && value.length > 0 && value.every((item) => typeof item === 'string'),
  parse(text) {
    const items = listedIn(text);
    if (items.length === 0) throw new BadValue('the list is empty.');
    return items;
  },
};
