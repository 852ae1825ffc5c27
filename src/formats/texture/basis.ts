/** Basis Universal, and its transcoding. It is three megabytes of WebAssembly, so it is loaded when a file first needs it. */
import { createRequire } from 'node:module';
import { damaged } from '../bytes.js';
import { isHdr, type ImageInfo } from '../image.js';

interface Ktx2File {
  isValid(): boolean;
  getFaces(): number;
  startTranscoding(): number;
  transcodeImage(
    to: Uint8Array,
    level: number,
    layer: number,
    face: number,
    format: number,
    alphaForOpaqueFormats: number,
    firstChannel: number,
    secondChannel: number,
  ): number;
  delete(): void;
}

export interface BasisEncoder {
  setCreateKTX2File(on: boolean): void;
  setMipGen(on: boolean): void;
  setPerceptual(on: boolean): void;
  setCheckForAlpha(on: boolean): void;
  setForceAlpha(on: boolean): void;
  setFormatMode(format: number): void;
  setTexType(type: number): void;
  setQualityLevel(level: number): void;
  setPackUASTCFlags(level: number): void;
  setUASTCHDRQualityLevel(level: number): void;
  setSliceSourceImage(slice: number, rgba: Uint8Array, width: number, height: number, type: 0): void;
  setSliceSourceImageHDR(
    slice: number,
    halves: Uint8Array,
    width: number,
    height: number,
    type: 0,
    fromSrgb: false,
    gain: 1,
  ): void;
  /** Returns how many bytes it wrote, which is 0 if it failed. */
  encode(to: Uint8Array): number;
  delete(): void;
}

export interface Basis {
  readonly BasisEncoder: new () => BasisEncoder;
  readonly HEAP8: Int8Array;
  readonly KTX2File: new (file: Uint8Array) => Ktx2File;
  initializeBasis(): void;
}

/** The transcoder's codes for what it gives, with the bytes of a texel. */
const RGBA8 = { code: 13, bytes: 4 };
const RGB16F = { code: 24, bytes: 6 };

/** A module starts with 128 MiB and never shrinks, so one that has grown past twice that is not kept. */
const KEPT_BYTES = 2 ** 28;

/** Setting up a module takes a third of a second, so it is kept for the next file, unless it has trapped. */
let spare: Basis | undefined;

export async function takeBasis(): Promise<Basis> {
  let basis = spare;
  spare = undefined;
  if (!basis) {
    basis = await (createRequire(import.meta.url)('#vendor/basis') as () => Promise<Basis>)();
    basis.initializeBasis();
  }
  return basis;
}

/** Gives a module back for the next file. One that has trapped must not be, for whatever that left in its memory. */
export function keepBasis(basis: Basis): void {
  if (basis.HEAP8.length <= KEPT_BYTES) spare = basis;
}

/** The first `count` pictures of a KTX2 file's top level, as RGBA bytes or as RGB halves. */
export async function transcode(file: Uint8Array, info: ImageInfo, count: number): Promise<Uint8Array> {
  const basis = await takeBasis();
  let texels;
  try {
    const texture = new basis.KTX2File(file);
    texels = transcodeAll(texture, info, count);
    texture.delete();
    keepBasis(basis);
  } catch {
    // A trap means damage too.
  }
  if (!texels) throw damaged('its Basis Universal data does not decode');
  return texels;
}

function transcodeAll(texture: Ktx2File, info: ImageInfo, count: number): Uint8Array | undefined {
  if (!texture.isValid() || !texture.startTranscoding()) return undefined;
  const format = isHdr(info) ? RGB16F : RGBA8;
  const pictureBytes = info.width * info.height * format.bytes;
  const texels = new Uint8Array(count * pictureBytes);
  const faces = texture.getFaces();
  for (let i = 0; i < count; i++) {
    const picture = texels.subarray(i * pictureBytes, (i + 1) * pictureBytes);
    if (!texture.transcodeImage(picture, 0, Math.floor(i / faces), i % faces, format.code, 0, -1, -1)) return undefined;
  }
  return texels;
}
