/** The code points of ITU-T H.273, by which PNG, AVIF and newer ICC profiles name a colour space. */
import type { OpenImage } from '../image.js';
import { withTags } from '../tags.js';
import { inWorkingSpace } from './convert.js';
import { PRIMARIES } from './primaries.js';
import type { Transfer } from './transfer.js';

export interface Cicp {
  readonly primaries: number;
  readonly transfer: number;
  /** Of the decoded red, green and blue. */
  readonly narrowRange: boolean;
}

/** In both tables, 2 means that the writer did not say. */
const PRIMARY_CODES: Partial<Record<number, keyof typeof PRIMARIES>> = {
  1: 'sRGB',
  2: 'sRGB',
  4: 'NTSC 1953',
  5: 'BT.601 PAL',
  6: 'BT.601 NTSC',
  7: 'BT.601 NTSC',
  8: 'generic film',
  9: 'BT.2020',
  10: 'XYZ',
  11: 'DCI-P3',
  12: 'Display P3',
  22: 'EBU 3213',
};

/** 1, 6, 14 and 15 are the curve of a video camera. It says nothing of the display, and browsers show it as sRGB. */
const TRANSFER_CODES: Partial<Record<number, Transfer>> = {
  1: 'srgb',
  2: 'srgb',
  4: 'gamma22',
  5: 'gamma28',
  6: 'srgb',
  8: 'linear',
  13: 'srgb',
  14: 'srgb',
  15: 'srgb',
  16: 'pq',
  17: 'cinema',
  18: 'hlg',
};

export const isHdrSignal = ({ transfer }: Cicp) => ['pq', 'hlg'].includes(TRANSFER_CODES[transfer] ?? '');

/** `bits` is the depth of the file, where libvips has shifted its samples up to fill 16. */
export function inCicpSpace(image: OpenImage, cicp: Cicp, bits?: number): OpenImage {
  const [gamut, transfer] = [PRIMARY_CODES[cicp.primaries], TRANSFER_CODES[cicp.transfer]];
  const warnings = [
    ...(gamut ? [] : [`its colour primaries (code ${cicp.primaries}) are not supported, so sRGB's are assumed`]),
    ...(transfer ? [] : [`its transfer function (code ${cicp.transfer}) is not supported, so sRGB's is assumed`]),
  ];
  const { narrowRange } = cicp;
  const space = { primaries: PRIMARIES[gamut ?? 'sRGB'], transfer: transfer ?? 'srgb', narrowRange, bits };
  return withTags(inWorkingSpace(image, space), { warnings });
}
