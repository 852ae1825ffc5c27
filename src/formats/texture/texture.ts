/** What all texture containers share: believing a header, and decoding the top level of each face. */
import { Cursor, damaged, memorySource } from '../bytes.js';
import { bytesPerPixel, ImageError, type ByteSource, type ImageInfo, type OpenImage, type Rows } from '../image.js';
import { checkLimits } from '../limits.js';
import { rowOf } from '../unpack.js';
import { levelBytes, swizzled, type Texels } from './texels.js';

/** A texture as its header describes it. */
export interface Description {
  readonly width: number;
  readonly height: number;
  readonly texels: Texels;
  readonly faces: number;
  /** Above 1 in a volume texture. */
  readonly depth?: number;
  /** The layers of an array, or the frames of an animation. Only the first is read. */
  readonly layers?: number;
  readonly premultiplied?: boolean;
  readonly bottomUp?: boolean;
  readonly rightToLeft?: boolean;
  readonly warnings?: readonly string[];
}

/** Where the top level is, in the file or in what it unpacks to. */
export interface Placement {
  /** The offset of each face. One that the texture lacks has none, and is read as zeros. */
  readonly starts: readonly (number | undefined)[];
  /** From one row of blocks to the next, if they are padded. */
  readonly rowStride?: number;
}

export const FACE_NAMES = ['px', 'nx', 'py', 'ny', 'pz', 'nz'];

export const evenlySpaced = (count: number, first: number, stride: number) =>
  Array.from({ length: count }, (_, face) => first + face * stride);

/** A DDS, KTX or VTF file whose description has been checked. */
export class TextureFile {
  readonly info: ImageInfo;
  private readonly texels: Texels;
  private readonly warnings: string[];

  constructor(private readonly description: Description) {
    const { width, height, texels, faces, depth = 1, layers = 1, premultiplied = false } = description;
    if (depth > 1) throw new ImageError('volume textures are not supported');
    if (faces !== 1 && faces !== 6) throw damaged(`it claims ${faces} faces`);
    const channels = texels.channels === 4 ? 4 : 3;
    this.info = checkLimits({ width, height, faces, channels, sample: texels.sample, premultiplied });
    this.texels = texels.channels > 2 ? texels : swizzled(texels, texels.channels === 1 ? 'rrr' : 'rg0');

    this.warnings = [...(description.warnings ?? [])];
    if (layers > 1) this.warnings.push(`it holds ${layers} pictures, and only the first is read`);
    if (texels.channels === 2) this.warnings.push('it has only red and green, so blue is 0');
    if (faces === 6 && (description.bottomUp === true || description.rightToLeft === true)) {
      this.warnings.push('its faces are flipped as its KTXorientation says, though a GPU would use them as stored');
    }
  }

  /** The stored size of one face at a mip level. */
  faceBytes(level = 0): number {
    return levelBytes(this.texels, this.info.width, this.info.height, level);
  }

  /** The stored size of all of one face's mip levels but the top one. There are no more than lead to 1 × 1. */
  smallerLevelBytes(levels: number): number {
    const most = 32 - Math.clz32(Math.max(this.info.width, this.info.height));
    let bytes = 0;
    for (let level = 1; level < Math.min(levels, most); level++) bytes += this.faceBytes(level);
    return bytes;
  }

  /** For texels that lie in the file as they are. */
  open(source: ByteSource, placement: Placement): OpenImage {
    const decodeRows = (pixels: Uint8Array, rows: Rows) => {
      placement.starts.forEach((start, face) => {
        this.decodeFace(source, { start, ...placement }, rowOf(pixels, face, this.decodedFaceBytes), rows);
      });
      return true;
    };
    return {
      info: this.info,
      bitDepth: this.texels.bitDepth,
      tags: this.warnings.length > 0 ? { warnings: this.warnings } : undefined,
      decode: (pixels) => void decodeRows(pixels, { first: 0, end: this.info.height }),
      decodeRows,
    };
  }

  /** For texels that have to be unpacked as a whole. `unpack` is not called until they are needed. */
  openPacked(unpack: () => Promise<Uint8Array>, placement: Placement): OpenImage {
    const within = (bytes: Uint8Array) => this.open(memorySource(bytes), placement);
    const { info, tags, bitDepth } = within(new Uint8Array(0));
    return { info, tags, bitDepth, decode: async (pixels) => within(await unpack()).decode(pixels) };
  }

  private get decodedFaceBytes(): number {
    return this.info.width * this.info.height * bytesPerPixel(this.info);
  }

  private decodeFace(
    source: ByteSource,
    { start, rowStride }: { start: number | undefined; rowStride?: number },
    pixels: Uint8Array,
    rows: Rows,
  ): void {
    const { texels, info } = this;
    const { bottomUp, rightToLeft } = this.description;
    const { width, height } = info;
    const rowBytes = width * bytesPerPixel(info);
    if (start === undefined) return void pixels.fill(0, rows.first * rowBytes, rows.end * rowBytes);

    const side = texels.blockSide;
    const storedBytes = levelBytes(texels, width, 1);
    const stride = rowStride ?? storedBytes;
    const [first, end] = bottomUp ? [height - rows.end, height - rows.first] : [rows.first, rows.end];
    const cursor = new Cursor(source, start + Math.floor(first / side) * stride);
    const strip = new Uint8Array(side * rowBytes);
    for (let top = first - (first % side); top < end; top += side) {
      const blocks = cursor.take(storedBytes);
      if (top + side < end) cursor.skip(stride - storedBytes);
      const bottom = Math.min(top + side, end);
      if (top >= first && !bottomUp && !rightToLeft) {
        texels.unpack(blocks, pixels.subarray(top * rowBytes, bottom * rowBytes), width);
        continue;
      }
      texels.unpack(blocks, strip, width);
      for (let y = Math.max(top, first); y < bottom; y++) {
        const row = rowOf(strip, y - top, rowBytes);
        pixels.set(rightToLeft ? mirrored(row, bytesPerPixel(info)) : row, (bottomUp ? height - 1 - y : y) * rowBytes);
      }
    }
  }
}

/** Reversing all the bytes also reverses those of each pixel, which are then put back in order. */
function mirrored(row: Uint8Array, pixelBytes: number): Uint8Array {
  row.reverse();
  for (let at = 0; at < row.length; at += pixelBytes) row.subarray(at, at + pixelBytes).reverse();
  return row;
}
