/** The segments of a JPEG up to a scan, and what the application segments among them say. */
import { Cursor } from '../bytes.js';
import { ImageError, type ByteSource } from '../image.js';
import { exifOrientation } from '../metadata/directory.js';

export interface Segment {
  readonly marker: number;
  readonly body: Buffer;
  /** The offset in the file of the byte after it. */
  readonly end: number;
}

export const START_OF_SCAN = 0xda;
const USUAL_HEADER_BYTES = 4096;

/** An application segment is known by its marker and the label that opens it. */
const LABELS = {
  exif: [0xe1, 'Exif\0\0'],
  xmp: [0xe1, 'http://ns.adobe.com/xap/1.0/\0'],
  profile: [0xe2, 'ICC_PROFILE\0'],
  pictureIndex: [0xe2, 'MPF\0'],
  isoGainMap: [0xe2, 'urn:iso:std:iso:ts:21496:-1\0'],
  adobe: [0xee, 'Adobe'],
} as const;

/** The segments from `offset`. The last is the header of the next scan, unless the file is damaged before that. */
export function readSegments(source: ByteSource, offset = 0): Segment[] {
  const segments: Segment[] = [];
  const cursor = new Cursor(source, offset, USUAL_HEADER_BYTES);
  try {
    if (offset === 0 && cursor.take(2).readUInt16BE() !== 0xffd8) return [];
    while (segments.at(-1)?.marker !== START_OF_SCAN && cursor.byte() === 0xff) {
      let marker = cursor.byte();
      while (marker === 0xff) marker = cursor.byte();
      const length = cursor.take(2).readUInt16BE() - 2;
      if (length < 0) break;
      segments.push({ marker, body: Buffer.from(cursor.take(length)), end: cursor.offset });
    }
  } catch (error) {
    if (!(error instanceof ImageError)) throw error;
  }
  return segments;
}

/** The application segments of one kind, without their labels. */
export function labelled(segments: readonly Segment[], kind: keyof typeof LABELS): Segment[] {
  const [wanted, label] = LABELS[kind];
  return segments
    .filter(({ marker, body }) => marker === wanted && body.toString('latin1', 0, label.length) === label)
    .map((segment) => ({ ...segment, body: segment.body.subarray(label.length) }));
}

/** Some programs add a packet of their own instead of editing the first, so all are joined. */
export const xmpOf = (segments: readonly Segment[]): string =>
  labelled(segments, 'xmp')
    .map(({ body }) => body.toString())
    .join('');

/** A long profile comes in pieces, each after its number and their count. */
export function profileOf(segments: readonly Segment[]): Buffer | undefined {
  const pieces = labelled(segments, 'profile').sort((a, b) => (a.body[0] ?? 0) - (b.body[0] ?? 0));
  return pieces.length > 0 ? Buffer.concat(pieces.map(({ body }) => body.subarray(2))) : undefined;
}

export const orientationOf = (segments: readonly Segment[]): number =>
  exifOrientation(...labelled(segments, 'exif').map(({ body }) => body));

/**
 * The file with its index of further pictures blanked out. Seeing one, libvips would hand the file to libultrahdr,
 * which decodes pictures that are not wanted, and prints its complaints straight to standard error.
 */
export function withoutPictureIndex(source: ByteSource, segments: readonly Segment[]): ByteSource {
  const labels = labelled(segments, 'pictureIndex').map(
    ({ body, end }) => end - body.length - LABELS.pictureIndex[1].length,
  );
  if (labels.length === 0) return source;
  return {
    size: source.size,
    readInto(target, offset) {
      source.readInto(target, offset);
      for (const at of labels) if (at >= offset && at < offset + target.length) target[at - offset] = 0;
    },
  };
}
