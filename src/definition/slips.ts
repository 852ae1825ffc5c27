/** Values that are legal, but hardly ever meant. */
import type { FieldDescription } from './fields.js';
import { quote } from './problem.js';
import type { Entry } from './syntax.js';

/** Lights are written with whole numbers up to about here, and a colour picker's bytes are seldom all so low. */
const BRIGHTEST_LIGHT = 16;
/** An opacity of 2 or 3 is a known way to harden a soft edge. */
const LEAST_PERCENTAGE = 5;

const BYTES = /^\d{1,3}(\s*,\s*\d{1,3}){2,3}$/;

function colorInBytes(text: string): string | undefined {
  for (const piece of text.split(/\.\.|[;:()]/).map((part) => part.trim())) {
    if (!BYTES.test(piece)) continue;
    const parts = piece.split(',').map(Number);
    const brightest = Math.max(...parts);
    if (brightest <= BRIGHTEST_LIGHT || brightest > 255) continue;
    const hex = parts.map((part) => part.toString(16).padStart(2, '0')).join('');
    return `white is 1, not 255, so ${quote(piece)} may be meant as #${hex}. For light that bright, write ${brightest}.0.`;
  }
  return undefined;
}

function opacityInPercent(text: string): string | undefined {
  const percent = text
    .split('..')
    .find((piece) => /^\s*\d+\s*$/.test(piece) && Number(piece) >= LEAST_PERCENTAGE && Number(piece) <= 100);
  return percent && `opaque is 1, not 100, so ${Number(percent)} may be meant as ${Number(percent) / 100}.`;
}

const stopsCutShort = ({ comment = '' }: Entry): string | undefined =>
  /^;\s*[\d.]+\s*:\s*(#|srgb|[\d.]+\s*,|\$\{)/i.test(comment)
    ? `a ";" after a space starts a comment, so ${quote(comment)} is left out. Remove the space before it.`
    : undefined;

/** A warning about a value that has been parsed, to follow its key's name. */
export function slipIn(key: string, { kind }: FieldDescription, entry: Entry): string | undefined {
  if (kind === 'stops') return stopsCutShort(entry) ?? colorInBytes(entry.value);
  if (kind === 'color') return colorInBytes(entry.value);
  return key === 'opacity' ? opacityInPercent(entry.value) : undefined;
}
