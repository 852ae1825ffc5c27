/** Brings a decoder's pixels into the working space: sRGB's primaries, with integers under its curve and floats linear. */
import { bytesPerPixel, isHdr, type ImageInfo, type OpenImage, type Rows } from '../image.js';
import { checkLimits } from '../limits.js';
import { withTags } from '../tags.js';
import { arePrimariesValid, luminanceWeights, nameOfPrimaries, PRIMARIES, toWorkingPrimaries } from './primaries.js';
import type { Chromaticity, Matrix, Primaries } from './primaries.js';
import { convertPixels, type ColorSteps, type Gains } from './strips.js';
import { TRANSFERS, type Curve, type Transfer } from './transfer.js';

/** What the numbers from a decoder mean. */
export interface ColorSpace {
  readonly primaries: Primaries;
  /** The colour that is to look grey, if that is not the primaries' white. */
  readonly neutral?: Chromaticity | undefined;
  readonly transfer: Transfer | Curve;
  /** Black and white are at 16 and 235, or at 256 times those in 16 bits. */
  readonly narrowRange?: boolean | undefined;
  /** How many of the top bits of a 16-bit sample are in use, if the rest are zeros. */
  readonly bits?: number | undefined;
  /** The stored light that becomes 1. */
  readonly unit?: number | undefined;
}

const IDENTITY: Matrix = [1, 0, 0, 0, 1, 0, 0, 0, 1];

const STREAMED_ROWS = 32;

function describe({ primaries, transfer, narrowRange }: ColorSpace): string {
  const gamut = nameOfPrimaries(primaries) ?? 'custom primaries';
  const curve = typeof transfer === 'function' || transfer === 'srgb' ? [] : [TRANSFERS[transfer].name];
  return [gamut, ...curve, ...(narrowRange ? ['narrow range'] : [])].join(', ');
}

function curveOf(info: ImageInfo, { transfer, narrowRange, bits = 16 }: ColorSpace): Curve | undefined {
  const curve = typeof transfer === 'function' ? transfer : TRANSFERS[transfer].curve;
  if (isHdr(info)) return transfer === 'linear' ? undefined : curve;
  const [step, full] = info.sample === 'u8' ? [1, 255] : [256, 65536 - 2 ** (16 - bits)];
  const [black, white] = narrowRange ? [16 * step, 235 * step] : [0, full];
  return (code) => curve(Math.max(0, code - black) / (white - black));
}

function matrixOf({ primaries, neutral, unit = 1 }: ColorSpace): Matrix | undefined {
  const matrix = toWorkingPrimaries(primaries, neutral);
  return unit === 1 ? matrix : ((matrix ?? IDENTITY).map((entry) => entry / unit) as unknown as Matrix);
}

/** Eight bits under another curve have shades that eight bits under sRGB's cannot tell apart. */
function sampleFor(info: ImageInfo, { transfer }: ColorSpace): ImageInfo['sample'] {
  if (isHdr(info) || transfer === 'pq' || transfer === 'hlg') return 'f32';
  return transfer === 'srgb' ? info.sample : 'u16';
}

/**
 * Wraps a decoder. PQ, HLG and a picture with a gain map become floats, and other integers stay integers.
 * Floats keep a colour from beyond sRGB's gamut as negative numbers, and integers clip it.
 */
export function inWorkingSpace(image: OpenImage, space: ColorSpace, loadGains?: () => Promise<Gains>): OpenImage {
  if (!arePrimariesValid(space.primaries, space.neutral)) {
    const asSrgb = inWorkingSpace(image, { ...space, primaries: PRIMARIES.sRGB, neutral: undefined }, loadGains);
    return withTags(asSrgb, { warnings: ["its primaries make no colour space, so sRGB's are assumed"] });
  }
  const from = image.info;
  const matrix = matrixOf(space);
  const isUsualSignal = isHdr(from) ? space.transfer === 'linear' : space.transfer === 'srgb' && !space.narrowRange;
  if (!matrix && isUsualSignal && !loadGains) return image;

  const to = checkLimits({ ...from, sample: loadGains ? 'f32' : sampleFor(from, space) }, { canStream: true });
  const hlgWeights = space.transfer === 'hlg' ? luminanceWeights(space.primaries) : undefined;
  const conversion: ColorSteps = { from, curve: curveOf(from, space), hlgWeights, matrix, to };
  const [storedRow, finalRow] = [from.width * bytesPerPixel(from), to.width * bytesPerPixel(to)];
  const rowCount = from.height * from.faces;

  // Pixels may grow, so the stored rows are decoded into the end of the place that the final ones will fill.
  const storedImage = (pixels: Uint8Array, end: number) =>
    pixels.subarray(end * (finalRow - storedRow)).subarray(0, rowCount * storedRow);

  async function decode(pixels: Uint8Array): Promise<void> {
    const stored = storedImage(pixels, rowCount);
    await image.decode(stored);
    convertPixels({ ...conversion, gains: await loadGains?.() }, stored, pixels);
  }

  function decodeRows(pixels: Uint8Array, { first, end }: Rows): boolean {
    const stored = storedImage(pixels, end);
    if (!image.decodeRows!(stored, { first, end })) return false;
    convertPixels(conversion, stored.subarray(first * storedRow, end * storedRow), pixels.subarray(first * finalRow));
    return true;
  }

  /** Each conversion sets up tables, so small bands are gathered first. */
  async function stream(rows: Rows, take: (band: Uint8Array) => void): Promise<void> {
    const [stored, final] = [new Uint8Array(STREAMED_ROWS * storedRow), new Uint8Array(STREAMED_ROWS * finalRow)];
    let count = 0;
    const flush = (): void => {
      convertPixels(conversion, stored.subarray(0, count * storedRow), final);
      take(final.subarray(0, count * finalRow));
      count = 0;
    };
    await image.stream!(rows, (band) => {
      for (let at = 0; at < band.length; at += storedRow) {
        stored.set(band.subarray(at, at + storedRow), count * storedRow);
        if (++count === STREAMED_ROWS) flush();
      }
    });
    flush();
  }

  const canShare = image.decodeRows && from.faces === 1 && !loadGains;
  const converted = {
    ...image,
    info: to,
    decode,
    decodeRows: canShare ? decodeRows : undefined,
    decodeOpaqueRows: undefined,
    relay: undefined,
    stream: image.stream && !loadGains ? stream : undefined,
  };
  const colorSpace = describe(space);
  return colorSpace === 'sRGB' ? converted : withTags(converted, { colorSpace });
}
