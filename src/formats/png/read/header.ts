/** Reads the chunks of a PNG up to its pixels, if it is of the plain kind that photographs and renders are. */
import { crc32, inflateSync } from 'node:zlib';
import { Cursor } from '../../bytes.js';
import { readProfile } from '../../color/icc.js';
import { ImageError, type ByteSource } from '../../image.js';
import { exifOrientation } from '../../metadata/directory.js';

/** Grey or RGB of 8 or 16 bits, with or without alpha. It is upright, is not interlaced, and needs no profile applied. */
export interface PlainPng {
  readonly width: number;
  readonly height: number;
  /** As stored: 1 or 2 for grey. */
  readonly channels: number;
  readonly sampleBytes: 1 | 2;
  readonly xmp: string | undefined;
  /** Where its first IDAT chunk begins. */
  readonly offset: number;
}

const SIGNATURE = '\x89PNG\r\n\x1a\n';
const USUAL_HEADER_BYTES = 4096;
/** By colour type. The one left out has a palette. */
const CHANNELS: Partial<Record<number, number>> = { 0: 1, 2: 3, 4: 2, 6: 4 };
const XMP_KEYWORD = 'XML:com.adobe.xmp\0';
/** Uncompressed, with no language and no translated keyword. */
const PLAIN_XMP = `${XMP_KEYWORD}\0\0\0\0`;
/** sRGB's profiles take a few kilobytes. */
const MOST_PROFILE_BYTES = 2 ** 20;

const startsWith = (body: Buffer, text: string): boolean => body.toString('latin1', 0, text.length) === text;

function isSrgb(iCCP: Buffer): boolean {
  try {
    // The profile's name and the number of its compression come first.
    const profile = readProfile(
      inflateSync(iCCP.subarray(iCCP.indexOf(0) + 2), { maxOutputLength: MOST_PROFILE_BYTES }),
    );
    return profile?.isSrgb === true && !profile.cicp;
  } catch {
    return false;
  }
}

/** Whether a chunk between the header and the pixels leaves the stored numbers as they are. */
function isHarmless(name: string, body: Buffer, channels: number): boolean {
  if (name === 'iCCP') return channels >= 3 && isSrgb(body);
  if (name === 'eXIf') return /^(II|MM)/.test(body.toString('latin1', 0, 2)) && exifOrientation(body) === 1;
  if (startsWith(body, XMP_KEYWORD)) return name === 'iTXt' && startsWith(body, PLAIN_XMP);
  // A capital marks a chunk that a decoder must understand.
  return name !== 'tRNS' && /^[a-z][A-Za-z]{3}$/.test(name);
}

function parse(source: ByteSource): PlainPng | undefined {
  const cursor = new Cursor(source, 0, USUAL_HEADER_BYTES);
  if (!startsWith(cursor.take(SIGNATURE.length), SIGNATURE)) return undefined;
  let png: Omit<PlainPng, 'offset'> | undefined;
  for (;;) {
    const { offset } = cursor;
    const head = Buffer.from(cursor.take(8));
    const name = head.toString('latin1', 4);
    if (name === 'IDAT') return png && { ...png, offset };
    const rest = cursor.take(head.readUInt32BE() + 4);
    const body = rest.subarray(0, -4);
    if (crc32(body, crc32(name)) !== rest.readUInt32BE(body.length)) return undefined;
    if (png) {
      if (!isHarmless(name, body, png.channels)) return undefined;
      if (startsWith(body, PLAIN_XMP)) png = { ...png, xmp: body.toString('utf8', PLAIN_XMP.length) };
      continue;
    }
    const [depth, type = 0, ...methods] = body.subarray(8);
    const channels = CHANNELS[type];
    if (name !== 'IHDR' || methods.join() !== '0,0,0' || !channels || (depth !== 8 && depth !== 16)) return undefined;
    const [width, height] = [body.readUInt32BE(0), body.readUInt32BE(4)];
    png = { width, height, channels, sampleBytes: depth === 8 ? 1 : 2, xmp: undefined };
  }
}

/** Nothing, for any other kind of PNG and for a damaged one. */
export function readPlainHeader(source: ByteSource): PlainPng | undefined {
  try {
    return parse(source);
  } catch (error) {
    if (error instanceof ImageError) return undefined;
    throw error;
  }
}
