/** DirectDraw Surface. Each face is followed by its own mipmaps. */
import type { Size } from '../../geometry/view.js';
import { damaged, readBytes } from '../bytes.js';
import { inBands, surfacesIn, type FilePart, type ImageFile } from '../encode/band-writer.js';
import { ImageError, type ByteSource, type CompressionName, type OpenImage } from '../image.js';
import { checkRoom } from '../limits.js';
import { BGRA } from '../unpack.js';
import { BY_DXGI_FORMAT, BY_FOUR_CC, DXGI_BC6H, DXGI_BC7_SRGB, DXGI_RGBA16F, fourCC } from './dds-formats.js';
import { storedBytes } from './levels.js';
import { lookUp, masked, unsupportedFormat, withoutAlpha, type Texels } from './texels.js';
import { evenlySpaced, FACE_NAMES, TextureFile } from './texture.js';

const HEADER_BYTES = 128;
const DX10_HEADER_BYTES = 148;

/** Offsets of the 32-bit fields in the file. Those from `dxgiFormat` on exist when the four characters are "DX10". */
const AT = {
  size: 4,
  flags: 8,
  height: 12,
  width: 16,
  pitch: 20,
  levels: 28,
  formatSize: 76,
  formatFlags: 80,
  fourCC: 84,
  bits: 88,
  redMask: 92,
  greenMask: 96,
  blueMask: 100,
  alphaMask: 104,
  caps: 108,
  caps2: 112,
  dxgiFormat: 128,
  dimension: 132,
  miscFlags: 136,
  arraySize: 140,
  alphaMode: 144,
};
type Field = keyof typeof AT;
type Header = (field: Field) => number;

const FLAGS = { required: 0x1007, pitch: 0x8, levels: 0x20000, linearSize: 0x80000 };
const FORMAT_FLAGS = { alpha: 0x1, fourCC: 0x4, rgb: 0x40, luminance: 0x20000 };
/** What the other flags of a pixel format stand for. */
const OTHER_PIXELS = { 'alpha-only': 0x2, palette: 0x20, YUV: 0x200, 'bump-map': 0xc0000 };
const CAPS = { complex: 0x8, texture: 0x1000, mipmap: 0x400000 };
const CAPS2 = { cube: 0x200, firstFace: 0x400, allFaces: 0xfc00, volume: 0x200000 };
const DIMENSION = { flat: 3, volume: 4 };
/** An alpha that is `custom` holds something other than transparency. */
const ALPHA_MODE = { premultiplied: 2, opaque: 3, custom: 4 };
const MISC_CUBE = 0x4;

const DX10 = fourCC('DX10');
const PREMULTIPLIED = [fourCC('DXT2'), fourCC('DXT4')];

export function open(source: ByteSource): OpenImage {
  const legacy = readBytes(source, 0, HEADER_BYTES);
  if (legacy.toString('latin1', 0, 4) !== 'DDS ') throw damaged('it has no DDS header');
  const dx10 = legacy.readUInt32LE(AT.fourCC) === DX10;
  const bytes = dx10 ? readBytes(source, 0, DX10_HEADER_BYTES) : legacy;
  const header: Header = (field) => (AT[field] < bytes.length ? bytes.readUInt32LE(AT[field]) : 0);

  const texels = texelsOf(header);
  const alphaMode = header('alphaMode') & 7;
  const isOpaque = alphaMode === ALPHA_MODE.opaque || alphaMode === ALPHA_MODE.custom;
  const warnings: string[] = [];
  if (alphaMode === ALPHA_MODE.custom && texels.channels === 4) {
    warnings.push('its alpha channel is marked as data of its own, and is ignored');
  }
  if (!dx10 && header('greenMask') === 0xffc00) {
    warnings.push('its 10-bit masks are obeyed, but D3DX writes them with red and blue swapped; check the colours');
  }
  const texture = new TextureFile({
    width: header('width'),
    height: header('height'),
    texels: isOpaque ? withoutAlpha(texels) : texels,
    faces: facesOf(header),
    depth: header('caps2') & CAPS2.volume || header('dimension') === DIMENSION.volume ? Infinity : 1,
    layers: header('arraySize'),
    premultiplied: PREMULTIPLIED.includes(header('fourCC')) || alphaMode === ALPHA_MODE.premultiplied,
    warnings,
  });

  const stride = texture.faceBytes() + texture.smallerLevelBytes(header('levels'));
  const starts = evenlySpaced(texture.info.faces, bytes.length, stride);
  checkRoom(texture.info, starts.at(-1)! + texture.faceBytes(), source.size);
  return texture.open(source, { starts });
}

function facesOf(header: Header): number {
  const caps = header('caps2');
  if (header('miscFlags') & MISC_CUBE) return 6;
  if (!(caps & CAPS2.cube)) return 1;
  const missing = FACE_NAMES.filter((_, face) => !(caps & (CAPS2.firstFace << face)));
  if (missing.length > 0) throw new ImageError(`the cube map lacks some of its faces: ${missing.join(', ')}`);
  return 6;
}

function texelsOf(header: Header): Texels {
  const flags = header('formatFlags');
  const code = header('fourCC');
  if (code === DX10) return lookUp('DDS', BY_DXGI_FORMAT, header('dxgiFormat'), `DXGI ${header('dxgiFormat')}`);
  if (flags & FORMAT_FLAGS.fourCC) {
    const letters = Buffer.from(Uint32Array.of(code).buffer).toString('latin1');
    return lookUp('DDS', BY_FOUR_CC, code, /^[\w ]+$/.test(letters) ? letters : `Direct3D ${code}`);
  }

  const bits = header('bits');
  if (!(flags & (FORMAT_FLAGS.rgb | FORMAT_FLAGS.luminance))) {
    throw unsupportedFormat('DDS', Object.entries(OTHER_PIXELS).find(([, flag]) => flags & flag)?.[0] ?? 'untyped');
  }
  if (![8, 16, 24, 32].includes(bits)) throw unsupportedFormat('DDS', `${bits}-bit`);
  const red = header('redMask');
  const alpha = flags & FORMAT_FLAGS.alpha ? header('alphaMask') : 0;
  if (flags & FORMAT_FLAGS.luminance) return masked(bits / 8, [red, red, red, alpha]);
  return masked(bits / 8, [red, header('greenMask'), header('blueMask'), alpha]);
}

/** The old header, which every reader knows, has names for these. The rest need the DX10 one. */
const OLD_NAMES: Partial<Record<CompressionName, string>> = { bc1: 'DXT1', bc3: 'DXT5' };
const DXGI_FORMATS: Partial<Record<CompressionName, number>> = { bc6h: DXGI_BC6H, bc7: DXGI_BC7_SRGB };

const bytesOf = (size: Size, { options }: ImageFile): number => storedBytes(size, options, options.hdr ? 8 : 4);

/** 8-bit BGRA, half floats or blocks. */
function parts(file: ImageFile): FilePart[] {
  const { width, height, faces, levels } = file;
  const { hdr, compression } = file.options;
  const dxgiFormat = compression ? DXGI_FORMATS[compression] : hdr ? DXGI_RGBA16F : undefined;
  const cube = faces === 6;
  const header = Buffer.alloc(dxgiFormat ? DX10_HEADER_BYTES : HEADER_BYTES);
  const set = (fields: Partial<Record<Field, number>>) => {
    for (const [field, value] of Object.entries(fields)) header.writeUInt32LE(value, AT[field as Field]);
  };

  header.write('DDS ');
  set({
    size: HEADER_BYTES - 4,
    flags: FLAGS.required | (compression ? FLAGS.linearSize : FLAGS.pitch) | (levels > 1 ? FLAGS.levels : 0),
    height,
    width,
    pitch: bytesOf({ width, height: compression ? height : 1 }, file),
    levels,
    formatSize: 32,
    caps: CAPS.texture | (cube || levels > 1 ? CAPS.complex : 0) | (levels > 1 ? CAPS.mipmap : 0),
    caps2: cube ? CAPS2.cube | CAPS2.allFaces : 0,
  });
  if (dxgiFormat) {
    // The alpha mode stays 0, "unknown", which means straight: the D3DX loaders reject any other value.
    set({ formatFlags: FORMAT_FLAGS.fourCC, fourCC: DX10, dxgiFormat });
    set({ dimension: DIMENSION.flat, miscFlags: cube ? MISC_CUBE : 0, arraySize: 1 });
  } else if (compression) {
    set({ formatFlags: FORMAT_FLAGS.fourCC, fourCC: fourCC(OLD_NAMES[compression]!) });
  } else {
    const [redMask, greenMask, blueMask, alphaMask] = BGRA;
    set({ formatFlags: FORMAT_FLAGS.rgb | FORMAT_FLAGS.alpha, bits: 32, redMask, greenMask, blueMask, alphaMask });
  }
  return [header, ...surfacesIn(file)];
}

export const { encode, bands } = inBands({ parts, bytesOf });
