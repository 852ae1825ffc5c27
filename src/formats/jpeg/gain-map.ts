/** Finds the gain map of an HDR photograph: a second JPEG after the first, which says how much brighter each pixel was. */
import { memorySource, sliceOf } from '../bytes.js';
import type { Triple } from '../color/primaries.js';
import type { ByteSource } from '../image.js';
import { readDirectory } from '../metadata/directory.js';
import { xmpProperties } from '../metadata/xmp.js';
import { labelled, readSegments, xmpOf, type Segment } from './segments.js';

/** For red, green and blue. `min` and `max` are the stops of gain that the bytes 0 and 255 stand for. */
export interface GainParameters {
  readonly min: Triple;
  readonly max: Triple;
  readonly gamma: Triple;
  readonly offsetSdr: Triple;
  readonly offsetHdr: Triple;
  /** The gains are meant for other primaries than the base picture's, which matters only if they are in colour. */
  readonly forOtherPrimaries?: boolean;
}

export interface GainMap extends GainParameters {
  readonly file: ByteSource;
}

/** Why a gain map cannot be used, as a clause. */
type Refusal = string;

const ADOBE_NAMESPACE = 'http://ns.adobe.com/hdr-gain-map/1.0/';
const DEFAULT_OFFSET = 1 / 64;
const PICTURE_ENTRIES_TAG = 0xb002;
const PICTURE_ENTRY_BYTES = 16;
/** A float holds the product of this much gain and any colour. */
const MOST_STOPS = 64;

/** The last two are from a draft of the standard, and libultrahdr still writes them. */
const ISO_FLAG = { threeChannels: 0x80, basePrimaries: 0x40, sharedDenominator: 0x08, backward: 0x04 };

const HDR_BASE = 'its gain map leads from HDR down, which is not supported';
const DAMAGED = 'its gain map is damaged';

const triple = (valueOf: (channel: number) => number): Triple => [valueOf(0), valueOf(1), valueOf(2)];

/** Adobe's XMP, which Ultra HDR uses too. Each property is one number or three. */
function fromXmp(packet: string): GainParameters | Refusal | undefined {
  const property = xmpProperties(packet, ADOBE_NAMESPACE, 'hdrgm');
  if (property('GainMapMax').length === 0) return undefined;
  if (property('BaseRenditionIsHDR')[0]?.toLowerCase() === 'true') return HDR_BASE;
  const numbers = (name: string, fallback: number) => {
    const values = property(name);
    return triple((channel) => Number(values[channel] ?? values[0] ?? fallback));
  };
  return {
    min: numbers('GainMapMin', 0),
    max: numbers('GainMapMax', 0),
    gamma: numbers('Gamma', 1),
    offsetSdr: numbers('OffsetSDR', DEFAULT_OFFSET),
    offsetHdr: numbers('OffsetHDR', DEFAULT_OFFSET),
  };
}

/** ISO 21496-1: two versions, a byte of flags, two headrooms, and five fractions for one channel or for each of three. */
function fromIso(body: Buffer): GainParameters | Refusal {
  const [flags = 0] = body.subarray(4);
  const channels = flags & ISO_FLAG.threeChannels ? 3 : 1;
  const [count, isShared] = [2 + 5 * channels, flags & ISO_FLAG.sharedDenominator];
  if (body.length < 5 + 4 * (isShared ? 1 + count : 2 * count)) return DAMAGED;
  if (body.readUInt16BE() !== 0) return 'its ISO 21496-1 gain map is of a version that is not supported';
  const word = (index: number) => body.readInt32BE(5 + 4 * index);
  const fraction = (index: number) =>
    isShared ? word(1 + index) / (word(0) >>> 0) : word(2 * index) / (word(2 * index + 1) >>> 0);
  if (flags & ISO_FLAG.backward || fraction(0) > fraction(1)) return HDR_BASE;
  const field = (index: number) => triple((channel) => fraction(2 + 5 * (channel % channels) + index));
  const forOtherPrimaries = !(flags & ISO_FLAG.basePrimaries);
  return { min: field(0), max: field(1), gamma: field(2), offsetSdr: field(3), offsetHdr: field(4), forOtherPrimaries };
}

function readParameters(segments: readonly Segment[]): GainParameters | Refusal | undefined {
  const [xmp, [iso]] = [xmpOf(segments), labelled(segments, 'isoGainMap')];
  const found = fromXmp(xmp) ?? (iso && fromIso(iso.body));
  if (found === undefined)
    return /apple.*hdrgainmap/is.test(xmp.slice(0, 4096)) ? "Apple's gain maps are not supported" : undefined;
  if (typeof found === 'string') return found;
  const { min, max, gamma, offsetSdr, offsetHdr } = found;
  const isSane = [min, max, gamma, offsetSdr, offsetHdr].flat().every((value) => Math.abs(value) <= MOST_STOPS);
  return isSane && gamma.every((value) => value > 0) ? found : DAMAGED;
}

/** Where the further pictures start, by the index of the Multi-Picture Format. It counts from its own first byte. */
function indexedOffsets(segments: readonly Segment[]): number[] {
  const [index] = labelled(segments, 'pictureIndex');
  if (!index) return [];
  const entries = Buffer.from(readDirectory(memorySource(index.body))(PICTURE_ENTRIES_TAG));
  const offsets: number[] = [];
  for (let at = PICTURE_ENTRY_BYTES + 8; at + 4 <= entries.length; at += PICTURE_ENTRY_BYTES) {
    const offset = index.body[0] === 0x49 ? entries.readUInt32LE(at) : entries.readUInt32BE(at);
    offsets.push(index.end - index.body.length + offset);
  }
  return offsets;
}

/** The same, by Google's list of the lengths of the items that end the file. It survives edits that spoil the index. */
function listedOffsets(xmp: string, fileSize: number): number[] {
  const lengths = [...xmp.matchAll(/Item:Length\s*=\s*["'](\d+)/g)].map(([, length]) => Number(length)).slice(0, 8);
  return lengths.map((_, index) => lengths.slice(index).reduce((offset, length) => offset - length, fileSize));
}

/** Nothing, if the file does not claim to have one. */
export function findGainMap(source: ByteSource, segments: readonly Segment[]): GainMap | Refusal | undefined {
  const xmp = xmpOf(segments);
  for (const offset of [...indexedOffsets(segments), ...listedOffsets(xmp, source.size)]) {
    if (offset <= 0 || offset >= source.size) continue;
    const file = sliceOf(source, offset, source.size);
    const parameters = readParameters(readSegments(file));
    if (parameters) return typeof parameters === 'string' ? parameters : { ...parameters, file };
  }
  const isClaimed = xmp.includes(ADOBE_NAMESPACE) || labelled(segments, 'isoGainMap').length > 0;
  return isClaimed ? 'the gain map that it announces is missing' : undefined;
}
