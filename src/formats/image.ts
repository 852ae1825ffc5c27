/** The contract between image formats and the rest of Skyloom. */

/** Random access to a file, so that a header is read without the body and a huge body in pieces. */
export interface ByteSource {
  readonly size: number;
  /** Where a library that streams files by itself can find this one. */
  readonly path?: string;
  /** Fills `target` from `offset`. The caller keeps within `size`. */
  readInto(target: Uint8Array, offset: number): void;
}

/** What a header says about the pixels to come. */
export interface ImageInfo {
  readonly width: number;
  /** Of one face, in a cube map. */
  readonly height: number;
  /** 6 for a cube map in one file: px nx py ny pz nz, one after another. */
  readonly faces: 1 | 6;
  /** RGB or RGBA; grey and palettes are expanded. */
  readonly channels: 3 | 4;
  /** `rgbe` is Radiance's four bytes for three channels. */
  readonly sample: 'u8' | 'u16' | 'f16' | 'f32' | 'rgbe';
  readonly premultiplied: boolean;
}

/** Where a photograph lies in a whole sphere map, as its GPano metadata says. The sizes are in pixels of that map. */
export interface Panorama {
  readonly fullWidth: number;
  readonly fullHeight: number;
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
  /** The compass bearing of the centre, in degrees. Only a copy of the file makes use of it. */
  readonly poseHeading?: number | undefined;
  /** How the camera leaned, in degrees. */
  readonly posePitch: number;
  readonly poseRoll: number;
}

/** What a file says about its picture, beyond how its pixels are stored. It is plain data. */
export interface ImageTags {
  readonly panorama?: Panorama | undefined;
  /** OpenEXR's `envmap`. Its outermost texels lie on the edges of the faces, or of the sphere map. */
  readonly envmap?: 'cube' | 'latlong' | undefined;
  /** It has a gain map, so opening it with `hdr` gives other pixels. */
  readonly gainMap?: boolean | undefined;
  /** The colour space that it is stored in, in words, if that is not plain sRGB or its linear form. */
  readonly colorSpace?: string | undefined;
  /** Whatever was guessed or is ignored. Each is a clause in lower case, to follow the file's name and a colon. */
  readonly warnings?: readonly string[] | undefined;
}

export interface OpenOptions {
  /** Applies a gain map, if there is one. */
  readonly hdr?: boolean | undefined;
}

/** An image whose header has been read and believed. */
export interface OpenImage {
  readonly info: ImageInfo;
  readonly tags?: ImageTags | undefined;
  /** Of a channel in the file, if that is fewer bits than it is decoded to. */
  readonly bitDepth?: number | undefined;
  /** Its decoder brings threads of its own (libvips), so it needs no place in the pool. */
  readonly threaded?: boolean;
  /**
   * Writes every byte of `pixels`: packed rows, top first, in the machine's byte order.
   * `pixels` is aligned for its samples, holds rubbish beforehand, and may be shared memory.
   */
  decode(pixels: Uint8Array): Promise<void> | void;
  /**
   * Writes only `rows` of those pixels, so that threads can share a large file. If any of them returns false, the file
   * needs `decode` after all.
   */
  readonly decodeRows?: ((pixels: Uint8Array, rows: Rows) => boolean) | undefined;
  /** Likewise, but as three channels. It returns false too if an alpha in those rows is not full. */
  readonly decodeOpaqueRows?: ((pixels: Uint8Array, rows: Rows) => boolean) | undefined;
  /** Lets two threads share a file that can only be read from the top. */
  readonly relay?: Relay | undefined;
  /** It is stored in bands of this many rows, each found at once. Otherwise `decodeRows` skims the rows before its own. */
  readonly bandRows?: number | undefined;
  /**
   * Hands `rows` to `take` from the top, a few whole rows at a time, without ever holding them all. `take` must not
   * keep them. Only a reader that has this can open a file of over `MAX_WHOLE_BYTES`.
   */
  readonly stream?: ((rows: Rows, take: (band: Uint8Array) => void) => Promise<void> | void) | undefined;
}

/** Two steps of decoding, which a thread each takes at the same time. If either returns false, the file needs `decode`. */
export interface Relay {
  /** Leaves each row half done in its place, from the top, and passes it on with a note of one byte. */
  lead(pixels: Uint8Array, pass: (row: number, note: number) => void): boolean;
  /** Finishes the rows. `receive` waits for one, and gives its note, or nothing if it will not come. */
  follow(pixels: Uint8Array, receive: (row: number) => number | undefined): boolean;
}

export interface Rows {
  readonly first: number;
  /** The row after the last. */
  readonly end: number;
}

/** How an encoder wants its pixels. Tiles are quantised straight into this form, so raw formats need no second pass. */
export interface PixelLayout {
  readonly sample: ImageInfo['sample'];
  readonly channels: 3 | 4;
  readonly bgr: boolean;
  readonly bottomUp: boolean;
  readonly premultiplied: boolean;
}

export type CompressionName = 'bc1' | 'bc3' | 'bc6h' | 'bc7' | 'uastc' | 'etc1s';

/** Nine RGB coefficients of radiance, orthonormal, in the order 1, y, z, x, xy, yz, 3z² − 1, xz, x² − y². */
export type Harmonics = readonly (readonly number[])[];

/** What an output asks of its format, already cut down to what the format can hold. */
export interface EncodeOptions {
  readonly alpha: boolean;
  readonly hdr: boolean;
  readonly bitDepth: 8 | 16 | 32;
  /** 1 to 100. */
  readonly quality?: number | undefined;
  /** The picture is a whole, unwelded sphere map, or this part of one. Formats that can say so, do. */
  readonly panorama?: boolean | Panorama | undefined;
  readonly compression?: CompressionName | undefined;
  readonly zstd?: boolean | undefined;
  /** The cube is stored mirrored, for Filament. A format that can say so, does. */
  readonly mirrored?: boolean | undefined;
  /** In the axes of the cube as it is stored. A format that keeps them works them out if they are not given. */
  readonly harmonics?: Harmonics | undefined;
}

/**
 * Finished pixels in the encoder's layout, with packed rows, or rows of blocks under a compression that has a block
 * encoder. They may be shared memory, and are not to be changed.
 */
export interface Picture {
  readonly width: number;
  readonly height: number;
  /** `surfaces[face][mip]`: one face or six, and mip n is max(1, size >> n) on each side. */
  readonly surfaces: readonly (readonly Uint8Array[])[];
}

/** A file as a run of chunks. Each is written out before the next is asked for. */
export type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

export interface Reader {
  open(source: ByteSource, options?: OpenOptions): Promise<OpenImage> | OpenImage;
}

export interface Writer {
  readonly encode: (picture: Picture, options: EncodeOptions) => Chunks;
}

/** What a format can hold. */
export interface WriteSupport {
  readonly alpha: boolean;
  /** Its floats have no room for alpha, though its integers have. */
  opaqueFloats?(bitDepth: number): boolean;
  /** Depths for display colours, the default first; none in a format that is always float. */
  readonly integerDepths: readonly (8 | 16)[];
  /** Depths for `hdr=1`, the default first; none in a format that cannot hold it. */
  readonly floatDepths: readonly (16 | 32)[];
  /** The most light that its floats hold, where that is little. Its writer dims what is brighter, keeping the hue. */
  readonly ceiling?: number;
  /** Holds a whole cube map in one file. */
  readonly container: boolean;
  readonly mipmaps: boolean;
  /** Holds nothing but a cube map with every mip level. */
  readonly onlyFullCubes: boolean;
  readonly onlyPowersOfTwo: boolean;
  /** A cube map in it carries `EncodeOptions.harmonics`. */
  readonly harmonics?: boolean;
  readonly compressions: readonly CompressionName[];
  readonly zstd: boolean;
  /** Takes `quality`. */
  readonly lossy: boolean;
  readonly maxSide: number;
  /** Its encoder brings threads of its own. */
  readonly threaded: boolean;
  layout(options: EncodeOptions): PixelLayout;
  load(): Promise<Writer>;
}

/** A row of the table of formats. Codecs load on first use, to keep start-up short. */
export interface Format {
  /** As people write it in a sentence: "OpenEXR". */
  readonly name: string;
  /** Lower case, without the dot. */
  readonly extensions: readonly string[];
  /** Whether a file that starts with `head` is of this format. */
  recognises(head: Uint8Array): boolean;
  loadReader(): Promise<Reader>;
  readonly write?: WriteSupport;
}

/** A file that is damaged, unsupported or too large. The message gives the cause; the caller adds the file's name. */
export class ImageError extends Error {}

const SAMPLE_BYTES = { u8: 1, u16: 2, f16: 2, f32: 4 } as const;

export function bytesPerPixel({ sample, channels }: Pick<PixelLayout, 'sample' | 'channels'>): number {
  return sample === 'rgbe' ? 4 : SAMPLE_BYTES[sample] * channels;
}

/** Whether the numbers are amounts of light, with no upper end. */
export const isHdr = ({ sample }: ImageInfo): boolean => sample !== 'u8' && sample !== 'u16';

/** What an RGBE mantissa of 1 is worth: the exponent's bias is 128, and a mantissa counts 256ths. */
export const rgbeUnit = (exponent: number): number => (exponent === 0 ? 0 : 2 ** (exponent - 128 - 8));

export function decodedBytes(info: ImageInfo): number {
  return info.width * info.height * info.faces * bytesPerPixel(info);
}
