/** Reads what an ICC profile does. Its name is no guide: a linear one in wide use is called sRGB. */
import { linearToSrgb } from '../../definition/srgb.js';
import type { Cicp } from './cicp.js';
import type { ColorSpace } from './convert.js';
import { nameOfPrimaries, primariesOfColorants, type Triple } from './primaries.js';
import { TRANSFERS, type Curve } from './transfer.js';

export interface Profile {
  /** Only a profile of three primaries and one curve has this. The others are tables, which libvips applies. */
  readonly space: ColorSpace | undefined;
  readonly isSrgb: boolean;
  readonly cicp: Cicp | undefined;
}

const HEADER_BYTES = 128;

const fixedPoint = (tag: Buffer, at: number) => tag.readInt32BE(at) / 65536;

function readTags(profile: Buffer): Map<string, Buffer> {
  const tags = new Map<string, Buffer>();
  for (let index = 0, count = profile.readUInt32BE(HEADER_BYTES); index < count; index++) {
    const at = HEADER_BYTES + 4 + 12 * index;
    const [offset, length] = [profile.readUInt32BE(at + 4), profile.readUInt32BE(at + 8)];
    tags.set(profile.toString('latin1', at, at + 4), profile.subarray(offset, offset + length));
  }
  return tags;
}

/** No entries mean a straight line, and one is an exponent. */
function sampledCurve(tag: Buffer): Curve {
  const last = tag.readUInt32BE(8) - 1;
  const entry = (index: number) => tag.readUInt16BE(12 + 2 * Math.min(index, last));
  if (last < 1) return (signal) => signal ** (last < 0 ? 1 : entry(0) / 256);
  if (tag.length < 14 + 2 * last) throw new RangeError('the curve is cut short');
  return (signal) => {
    const [index, fraction] = [Math.floor(signal * last), (signal * last) % 1];
    return (entry(index) * (1 - fraction) + entry(index + 1) * fraction) / 65535;
  };
}

/** The five kinds of ICC.1, section 10.18, with its names for their parameters. */
function parametricCurve(tag: Buffer): Curve {
  const kind = tag.readUInt16BE(8);
  const parameters = Array.from({ length: [1, 3, 4, 5, 7][kind] ?? -1 }, (_, index) => fixedPoint(tag, 12 + 4 * index));
  const [g = 1, a = 1, b = 0, c = 0, d = 0, e = 0, f = 0] = parameters;
  const power = (signal: number) => Math.max(0, a * signal + b) ** g;
  return kind < 3 ? (signal) => power(signal) + c : (signal) => (signal >= d ? power(signal) + e : c * signal + f);
}

const readCurve = (tag: Buffer) => (tag.toString('latin1', 0, 4) === 'para' ? parametricCurve(tag) : sampledCurve(tag));

/** Whether every byte comes out within half a step of the same sRGB byte under both. */
function isSameCurve(a: Curve, b: Curve): boolean {
  const difference = (signal: number) => Math.abs(linearToSrgb(a(signal)) - linearToSrgb(b(signal)));
  return Array.from({ length: 256 }, (_, byte) => difference(byte / 255)).every((step) => step < 0.5 / 255);
}

function readSpace(tags: ReadonlyMap<string, Buffer>): ColorSpace | undefined {
  const three = (suffix: string) => ['r', 'g', 'b'].flatMap((channel) => tags.get(channel + suffix) ?? []);
  const colorants = three('XYZ').map((tag): Triple => [fixedPoint(tag, 8), fixedPoint(tag, 12), fixedPoint(tag, 16)]);
  const curves = three('TRC').map(readCurve);
  if (colorants.length < 3 || curves.length < 3) return undefined;
  const curve = curves[0]!;
  if (!curves.every((other) => isSameCurve(curve, other))) return undefined;
  const named = (['srgb', 'linear'] as const).find((name) => isSameCurve(curve, TRANSFERS[name].curve));
  return { primaries: primariesOfColorants(colorants[0]!, colorants[1]!, colorants[2]!), transfer: named ?? curve };
}

/** Nothing, if the profile is damaged. */
export function readProfile(profile: Buffer): Profile | undefined {
  try {
    const tags = readTags(profile);
    if (profile.toString('latin1', 36, 40) !== 'acsp' || !['rTRC', 'kTRC', 'A2B0'].some((name) => tags.has(name))) {
      return undefined;
    }
    const space = readSpace(tags);
    // A table outranks the primaries and curves beside it.
    const isSrgb = space?.transfer === 'srgb' && nameOfPrimaries(space.primaries) === 'sRGB' && !tags.has('A2B0');
    const codes = tags.get('cicp');
    const cicp = codes && { primaries: codes.readUInt8(8), transfer: codes.readUInt8(9), narrowRange: false };
    return { space, isSrgb, cicp };
  } catch (error) {
    // Buffer's methods throw this for a read beyond the end.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
