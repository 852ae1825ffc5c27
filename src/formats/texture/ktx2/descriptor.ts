/** What a KTX2 file says that its numbers mean: its data format descriptor, and the keys that add to it. */
import { readBytes } from '../../bytes.js';
import { inWorkingSpace, type ColorSpace } from '../../color/convert.js';
import { PRIMARIES, type Primaries } from '../../color/primaries.js';
import { isHdr, type ByteSource, type OpenImage } from '../../image.js';
import { withTags } from '../../tags.js';
import type { Keys } from '../ktx-keys.js';
import { DESCRIPTOR, TRANSFER } from './header.js';

export interface Descriptor {
  readonly model: number;
  readonly primaries: number;
  readonly transfer: number;
  readonly premultiplied: boolean;
  /** What each of the first two samples holds, as the model numbers its channels. */
  readonly channels: readonly number[];
}

const SAMPLES_AT = 28;
const SAMPLE_BYTES = 16;

export function readDescriptor(source: ByteSource, offset: number, length: number): Descriptor {
  const bytes = readBytes(source, offset, Math.max(SAMPLES_AT, Math.min(length, SAMPLES_AT + 2 * SAMPLE_BYTES)));
  const samples = [SAMPLES_AT, SAMPLES_AT + SAMPLE_BYTES].filter((at) => at + SAMPLE_BYTES <= bytes.length);
  return {
    model: bytes.readUInt8(12),
    primaries: bytes.readUInt8(13),
    transfer: bytes.readUInt8(14),
    premultiplied: (bytes.readUInt8(15) & DESCRIPTOR.premultiplied) !== 0,
    channels: samples.map((at) => bytes.readUInt8(at + 3) & 15),
  };
}

/** By their codes. 0 is "unspecified". A string names what is not converted. */
const PRIMARIES_BY_CODE: readonly (Primaries | string)[] = [
  PRIMARIES.sRGB,
  PRIMARIES.sRGB,
  PRIMARIES['BT.601 PAL'],
  PRIMARIES['BT.601 NTSC'],
  PRIMARIES['BT.2020'],
  PRIMARIES.XYZ,
  PRIMARIES['ACES AP0'],
  PRIMARIES['ACES AP1'],
  PRIMARIES['NTSC 1953'],
  'PAL 525',
  PRIMARIES['Display P3'],
  PRIMARIES['Adobe RGB'],
];

const TRANSFERS_BY_CODE: Record<number, ColorSpace['transfer']> = {
  [TRANSFER.linear]: 'linear',
  [TRANSFER.srgb]: 'srgb',
  4: 'gamma22',
  7: (signal) => signal ** 2.4,
  8: 'hlg',
  9: 'hlg',
  10: 'pq',
  12: 'gamma26',
  14: 'gamma28',
  18: 'gamma22',
};

const OTHER_TRANSFERS: Record<number, string> = {
  [TRANSFER.unspecified]: 'not given',
  3: 'BT.709',
  5: 'S-Log',
  6: 'S-Log2',
  11: "PQ's camera curve",
  13: "PAL's camera curve",
  15: 'SMPTE 240M',
  16: 'ACEScc',
  17: 'ACEScct',
  19: 'unnormalised HLG',
};

/** Converts to the working space, and warns of whatever it has to assume. */
export function withColorsOf(image: OpenImage, descriptor: Omit<Descriptor, 'model'>, keys: Keys): OpenImage {
  const warnings: string[] = [];
  let primaries = PRIMARIES_BY_CODE[descriptor.primaries] ?? 'unknown';
  if (typeof primaries === 'string') {
    warnings.push(`its primaries are ${primaries}, and are taken as sRGB's`);
    primaries = PRIMARIES.sRGB;
  }
  let transfer = TRANSFERS_BY_CODE[descriptor.transfer];
  if (!transfer) {
    const name = OTHER_TRANSFERS[descriptor.transfer] ?? 'unknown';
    transfer = isHdr(image.info) ? 'linear' : 'srgb';
    warnings.push(`its transfer function is ${name}, and is taken as ${transfer === 'srgb' ? 'sRGB' : transfer}`);
  }

  // Basis scales down light that is beyond the range of halves, and keeps the factor here, followed by an offset.
  const range = keys.get('ktxmaprange');
  const [scale, offset] = range && range.length >= 8 ? [range.readFloatLE(0), range.readFloatLE(4)] : [1, 0];
  const canScale = offset === 0 && (scale === 1 || (isHdr(image.info) && scale > 0 && scale < Infinity));
  if (!canScale) warnings.push('its KTXmapRange is ignored');
  return withTags(inWorkingSpace(image, { primaries, transfer, unit: canScale ? 1 / scale : 1 }), { warnings });
}
