/** The field of a colour: three or four numbers, `#rrggbb`, or either inside `srgb()`. */
import { BadValue, interpolateNumber, isNumber, parseNumber, type Field } from './fields.js';
import { quote } from './problem.js';
import { srgbToLinear } from './srgb.js';

export type Rgba = readonly [red: number, green: number, blue: number, alpha: number];

function parseHex(text: string): number[] {
  if (!/^#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i.test(text)) {
    throw new BadValue(`${quote(text)} is not a colour like #rrggbb or #rrggbbaa.`);
  }
  const digits = text.length <= 5 ? text.slice(1).replace(/./g, '$&$&') : text.slice(1);
  return digits.match(/../g)!.map((pair) => parseInt(pair, 16) / 255);
}

function parsePlainColor(text: string): Rgba {
  const items = text.split(',').filter((item) => item.trim() !== '');
  if (!text.startsWith('#') && (items.length < 3 || items.length > 4)) {
    const hint = items.length > 4 ? ' Decimals use a dot.' : '';
    throw new BadValue(`${quote(text)} is not 3 or 4 numbers with commas between them, or #rrggbb.${hint}`);
  }
  const [red = 0, green = 0, blue = 0, alpha = 1] = text.startsWith('#') ? parseHex(text) : items.map(parseNumber);
  return [red, green, blue, alpha];
}

/**
 * Until the blend space is known, an `srgb()` colour carries a second colour after its four numbers:
 * the one that looks the same in linear space. `colorIn` chooses between them.
 */
const withLinearTwin = (stored: Rgba, linear: Rgba): Rgba => [...stored, linear] as unknown as Rgba;
const linearTwinOf = (written: Rgba): Rgba | undefined => (written as readonly unknown[])[4] as Rgba | undefined;

export const colorIn = (written: Rgba, linear: boolean): Rgba =>
  (linear ? linearTwinOf(written) : undefined) ?? [written[0], written[1], written[2], written[3]];

export function parseColor(text: string): Rgba {
  const inner = /^srgb\s*\((.*)\)$/is.exec(text)?.[1];
  if (inner === undefined) return parsePlainColor(text);
  const [red, green, blue, alpha] = parsePlainColor(inner.trim());
  const linear = [srgbToLinear(red), srgbToLinear(green), srgbToLinear(blue), alpha] as const;
  if (!isColor(linear)) throw new BadValue(`${quote(text)} is beyond the limit of 3.4e38 in linear light.`);
  return withLinearTwin([red, green, blue, alpha], linear);
}

export const isColor = (value: unknown): value is Rgba =>
  Array.isArray(value) && value.length === 4 && value.every((part) => isNumber(part));

function mix(from: Rgba, to: Rgba, fraction: number): Rgba {
  const part = (index: 0 | 1 | 2 | 3): number => interpolateNumber(from[index], to[index], fraction);
  return [part(0), part(1), part(2), part(3)];
}

/** Colours mix in the blend space, as they do along a gradient. */
export function interpolateColor(from: Rgba, to: Rgba, fraction: number): Rgba {
  const stored = mix(from, to, fraction);
  if (!linearTwinOf(from) && !linearTwinOf(to)) return stored;
  return withLinearTwin(stored, mix(colorIn(from, true), colorIn(to, true), fraction));
}

export const color = (fallback: Rgba = [0, 0, 0, 1]): Field<Rgba> => ({
  description: { kind: 'color' },
  fallback,
  holds: isColor,
  parse: parseColor,
  interpolate: interpolateColor,
  inBlendSpace: colorIn,
});
