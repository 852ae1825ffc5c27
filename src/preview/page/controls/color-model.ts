/** Between a colour in a definition and what a picker shows: a colour on the screen, and how many stops brighter it is. */
import { linearToSrgb, srgbToLinear } from '../../../definition/srgb.js';
import { clamp } from '../../../geometry/vector.js';
import type { ColorValue } from '../../protocol/outline.js';

/** Hue is in degrees. The others but `stops` run from 0 to 1. */
export interface Picked {
  readonly hue: number;
  readonly saturation: number;
  readonly value: number;
  readonly alpha: number;
  readonly stops: number;
}

function screenColor({ hue, saturation, value }: Picked): number[] {
  return [5, 3, 1].map((offset) => {
    const sector = (offset + hue / 60) % 6;
    return value * (1 - saturation * clamp(Math.min(sector, 4 - sector), 0, 1));
  });
}

function hsvOf([red = 0, green = 0, blue = 0]: readonly number[]): Pick<Picked, 'hue' | 'saturation' | 'value'> {
  const value = Math.max(red, green, blue);
  const chroma = value - Math.min(red, green, blue);
  const sixths =
    value === red ? (green - blue) / chroma : value === green ? 2 + (blue - red) / chroma : 4 + (red - green) / chroma;
  return { hue: chroma === 0 ? 0 : (60 * sixths + 360) % 360, saturation: value === 0 ? 0 : chroma / value, value };
}

/** `linear` says that the output blends in linear light. */
export function pickedOf(color: ColorValue, linear: boolean): Picked {
  const [red, green, blue, alpha] = linear ? color.linear : color.stored;
  const gain = Math.max(1, red, green, blue);
  const shown = [red, green, blue]
    .map((part) => Math.max(0, part) / gain)
    .map((part) => (linear ? linearToSrgb(part) : part));
  return { ...hsvOf(shown), alpha: clamp(alpha, 0, 1), stops: Math.log2(gain) };
}

export function hexOf(picked: Picked): string {
  const bytes = [...screenColor(picked), picked.alpha].map((part) =>
    Math.round(255 * part)
      .toString(16)
      .padStart(2, '0'),
  );
  return `#${bytes.slice(0, bytes[3] === 'ff' ? 3 : 4).join('')}`;
}

/** Nothing, if the text is not 3, 4, 6 or 8 hex digits. Without an alpha of its own, the colour keeps the one it has. */
export function withHex(picked: Picked, text: string): Picked | undefined {
  const digits = /^#?([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i.exec(text)?.[1];
  if (digits === undefined) return undefined;
  const pairs = (digits.length <= 4 ? digits.replace(/./g, '$&$&') : digits).match(/../g)!;
  const parts = pairs.map((pair) => parseInt(pair, 16) / 255);
  return { ...picked, ...hsvOf(parts), alpha: parts[3] ?? picked.alpha };
}

/** Hex where that can hold it, and `srgb()` where plain hex would come out paler, or where `before` had it. */
export function colorText(picked: Picked, linear: boolean, before: string): string {
  if (picked.stops === 0) return linear || /^srgb/i.test(before) ? `srgb(${hexOf(picked)})` : hexOf(picked);
  const light = screenColor(picked).map((part) => (linear ? srgbToLinear(part) : part) * 2 ** picked.stops);
  // Whole numbers alone would look like a picker's bytes, and get a warning.
  const numbers = light
    .map((part) => Number(part.toPrecision(4)))
    .map((part) => (part > 1 && part % 1 === 0 ? part.toFixed(1) : part));
  return [...numbers, ...(picked.alpha < 1 ? [Number(picked.alpha.toFixed(3))] : [])].join(',');
}
