/** The tags of a TIFF that libvips gets wrong, or reports as damage. */
import { readHead } from '../bytes.js';
import type { YCbCr } from '../color/ycbcr.js';
import { ImageError, type ByteSource } from '../image.js';
import { CAMERA_RAW, notRead } from '../unread.js';
import { readDirectory, type Directory } from './directory.js';

const TAG = {
  bits: 258,
  compression: 259,
  photometric: 262,
  samples: 277,
  subdirectories: 330,
  sampleFormat: 339,
  lumaWeights: 529,
  subsampling: 530,
  references: 532,
  dngVersion: 50706,
};
const PHOTOMETRIC = { cmyk: 5, yCbCr: 6, colorFilterArray: 32803, linearRaw: 34892 };
/** CIE, ICC and ITU each have a code for it. */
const LAB_PHOTOMETRICS = [8, 9, 10];
const JPEG_COMPRESSIONS = [6, 7];

/** Those in use that sharp's libtiff is built without. */
const MISSING_COMPRESSIONS: Partial<Record<number, string>> = {
  33003: 'JPEG 2000',
  33005: 'JPEG 2000',
  34661: 'JBIG',
  34712: 'JPEG 2000',
  34887: 'LERC',
  34925: 'LZMA',
  50000: 'Zstandard',
  50002: 'JPEG XL',
  52546: 'JPEG XL',
};

/** The depths that libvips reads, by the code of their sample format. */
const SAMPLE_FORMATS: Partial<Record<number, { name: string; depths: number[] }>> = {
  1: { name: 'integers', depths: [1, 2, 4, 8, 16] },
  2: { name: 'signed integers', depths: [] },
  3: { name: 'floats', depths: [16, 32] },
};

/** A raw file is a TIFF whose first picture is a small preview, so reading it as one would give a blurred sky. */
function isCameraRaw(source: ByteSource, tags: Directory): boolean {
  const holdsSensorData = (directory: Directory) =>
    [PHOTOMETRIC.colorFilterArray, PHOTOMETRIC.linearRaw].includes(directory(TAG.photometric)[0] ?? 0);
  const subdirectories = tags(TAG.subdirectories).map((offset) => readDirectory(source, offset));
  const isCanon = readHead(source, 11).toString('latin1', 8) === 'CR\x02';
  return isCanon || tags(TAG.dngVersion).length > 0 || [tags, ...subdirectories].some(holdsSensorData);
}

function missingFeature(tags: Directory): string | undefined {
  const compression = MISSING_COMPRESSIONS[tags(TAG.compression)[0] ?? 0];
  if (compression) return `${compression} compression`;
  if (LAB_PHOTOMETRICS.includes(tags(TAG.photometric)[0] ?? 0)) return 'Lab colour';
  const [bits = 1] = tags(TAG.bits);
  const format = SAMPLE_FORMATS[tags(TAG.sampleFormat)[0] ?? 1];
  // LogLuv's samples are called signed integers, but are decoded to floats.
  const isLogLuv = (tags(TAG.photometric)[0] ?? 0) > PHOTOMETRIC.colorFilterArray;
  if (format && !format.depths.includes(bits) && !isLogLuv) return `${bits}-bit ${format.name}`;
  const [samples = 1] = tags(TAG.samples);
  return samples > (tags(TAG.photometric)[0] === PHOTOMETRIC.cmyk ? 5 : 4) ? `${samples} channels` : undefined;
}

/** Refuses a valid TIFF that cannot be read, by the name of what it uses. Files of other formats pass. */
export function checkTiffSupport(source: ByteSource): void {
  if (!/^(II[*+]\0|MM\0[*+])/.test(readHead(source, 4).toString('latin1'))) return;
  const tags = readDirectory(source);
  if (isCameraRaw(source, tags)) throw notRead(CAMERA_RAW);
  const feature = missingFeature(tags);
  if (!feature) return;
  const advice = 'Save it as RGB or RGBA in 8 or 16 bits or 32-bit floats, with Deflate or LZW';
  throw new ImageError(`TIFF with ${feature} is not supported. ${advice}`);
}

/** How to get RGB, if libvips leaves that undone. It converts only chroma that is subsampled or compressed as JPEG. */
export function readYCbCr(source: ByteSource): YCbCr | undefined {
  const tags = readDirectory(source);
  if (tags(TAG.photometric)[0] !== PHOTOMETRIC.yCbCr || tags(TAG.subsampling).join() !== '1,1') return undefined;
  if (JPEG_COMPRESSIONS.includes(tags(TAG.compression)[0] ?? 0) || (tags(TAG.samples)[0] ?? 1) < 3) return undefined;
  const [red = 0.299, green = 0.587, blue = 0.114] = tags(TAG.lumaWeights);
  const half = 2 ** ((tags(TAG.bits)[0] ?? 8) - 1);
  const [stated, top] = [tags(TAG.references), 2 * half - 1];
  const isValid = stated.length === 6 && [0, 2, 4].every((at) => stated[at]! < stated[at + 1]!);
  return { weights: [red, green, blue], references: isValid ? stated : [0, top, half, top, half, top] };
}
