/** DirectDraw Surface. Each face is followed by its own mipmaps. */
import { damaged, readBytes } from '../bytes.js';
import { ImageError, type ByteSource, type EncodeOptions, type OpenImage, type Picture } from '../image.js';
import { checkLimits, checkRoom } from '../limits.js';
import { BGR, BGRA, BGRA5551, GREY } from '../unpack.js';
import { BC1, BC2, BC3 } from './bc.js';
import {
  BGRA8,
  levelBytes,
  masked,
  openFaces,
  RGB32F,
  RGBA16,
  RGBA16F,
  RGBA32F,
  RGBA8,
  type Texels,
} from './texels.js';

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

const FLAGS = { required: 0x1007, pitch: 0x8, levels: 0x20000 };
const FORMAT_FLAGS = { alpha: 0x1, fourCC: 0x4, rgb: 0x40, luminance: 0x20000 };
const CAPS = { complex: 0x8, texture: 0x1000, mipmap: 0x400000 };
const CAPS2 = { cube: 0x200, allFaces: 0xfc00, volume: 0x200000 };
const DIMENSION = { flat: 3, volume: 4 };
const ALPHA_MODE_PREMULTIPLIED = 2;
const MISC_CUBE = 0x4;
const DXGI_RGBA16F = 10;

const fourCC = (text: string) => Buffer.from(text).readUInt32LE();
const DX10 = fourCC('DX10');
const PREMULTIPLIED = [fourCC('DXT2'), fourCC('DXT4')];

/** A string names a format that is known and not decoded. Direct3D 9 put plain numbers in this field too. */
const BY_FOUR_CC: [codes: number[], texels: Texels | string][] = [
  [[fourCC('DXT1')], BC1],
  [['DXT2', 'DXT3'].map(fourCC), BC2],
  [['DXT4', 'DXT5'].map(fourCC), BC3],
  [['ATI1', 'BC4U', 'BC4S'].map(fourCC), 'BC4'],
  [['ATI2', 'BC5U', 'BC5S'].map(fourCC), 'BC5'],
  [[36], RGBA16],
  [[113], RGBA16F],
  [[116], RGBA32F],
];

/** Typeless, linear and sRGB variants hold the same numbers. */
const BY_DXGI_FORMAT: typeof BY_FOUR_CC = [
  [[2], RGBA32F],
  [[6], RGB32F],
  [[DXGI_RGBA16F], RGBA16F],
  [[11], RGBA16],
  [[24], masked(4, [0x3ff, 0xffc00, 0x3ff00000, 0xc0000000])],
  [[27, 28, 29], RGBA8],
  [[61], masked(1, GREY)],
  [[70, 71, 72], BC1],
  [[73, 74, 75], BC2],
  [[76, 77, 78], BC3],
  [[79, 80, 81], 'BC4'],
  [[82, 83, 84], 'BC5'],
  [[85], masked(2, [0xf800, 0x07e0, 0x001f, 0])],
  [[86], masked(2, BGRA5551)],
  [[87, 90, 91], BGRA8],
  [[88, 92, 93], masked(4, BGR)],
  [[94, 95, 96], 'BC6H'],
  [[97, 98, 99], 'BC7'],
];

export function open(source: ByteSource): OpenImage {
  const legacy = readBytes(source, 0, HEADER_BYTES);
  if (legacy.toString('latin1', 0, 4) !== 'DDS ') throw damaged('it has no DDS header');
  const dx10 = legacy.readUInt32LE(AT.fourCC) === DX10;
  const bytes = dx10 ? readBytes(source, 0, DX10_HEADER_BYTES) : legacy;
  const header: Header = (field) => (AT[field] < bytes.length ? bytes.readUInt32LE(AT[field]) : 0);

  const texels = texelsOf(header);
  const info = checkLimits({
    width: header('width'),
    height: header('height'),
    faces: facesOf(header),
    channels: texels.channels,
    sample: texels.sample,
    premultiplied: PREMULTIPLIED.includes(header('fourCC')) || (header('alphaMode') & 7) === ALPHA_MODE_PREMULTIPLIED,
  });

  const { width, height, faces } = info;
  const levels = Math.min(header('levels'), 32 - Math.clz32(Math.max(width, height)));
  const topBytes = levelBytes(texels, width, height);
  let faceBytes = topBytes;
  for (let level = 1; level < levels; level++) faceBytes += levelBytes(texels, width, height, level);
  checkRoom(info, bytes.length + (faces - 1) * faceBytes + topBytes, source.size);
  return openFaces(source, info, texels, bytes.length, faceBytes);
}

function facesOf(header: Header): 1 | 6 {
  const caps = header('caps2');
  if (caps & CAPS2.volume || header('dimension') === DIMENSION.volume) {
    throw new ImageError('volume textures are not supported');
  }
  if (header('miscFlags') & MISC_CUBE) return 6;
  if (!(caps & CAPS2.cube)) return 1;
  if ((caps & CAPS2.allFaces) !== CAPS2.allFaces) throw new ImageError('the cube map lacks some of its faces');
  return 6;
}

function texelsOf(header: Header): Texels {
  const flags = header('formatFlags');
  const code = header('fourCC');
  if (code === DX10) return lookUp(BY_DXGI_FORMAT, header('dxgiFormat'), `DXGI ${header('dxgiFormat')}`);
  if (flags & FORMAT_FLAGS.fourCC) return lookUp(BY_FOUR_CC, code, `0x${code.toString(16)}`);

  const bits = header('bits');
  if (!(flags & (FORMAT_FLAGS.rgb | FORMAT_FLAGS.luminance)) || ![8, 16, 24, 32].includes(bits)) {
    throw new ImageError('DDS pixels that are neither RGB nor grey of 8 to 32 bits are not supported');
  }
  const red = header('redMask');
  const alpha = flags & FORMAT_FLAGS.alpha ? header('alphaMask') : 0;
  if (flags & FORMAT_FLAGS.luminance) return masked(bits / 8, [red, red, red, alpha]);
  return masked(bits / 8, [red, header('greenMask'), header('blueMask'), alpha]);
}

function lookUp(table: typeof BY_FOUR_CC, code: number, unknownName: string): Texels {
  const texels = table.find(([codes]) => codes.includes(code))?.[1] ?? unknownName;
  if (typeof texels !== 'string') return texels;
  throw new ImageError(`the DDS format ${texels} is not supported; use plain, float, BC1, BC2 or BC3`);
}

/** 8-bit BGRA under the old header, which every reader knows, or half floats under the DX10 one. */
export function encode({ width, height, surfaces }: Picture, { hdr }: EncodeOptions): Uint8Array[] {
  const cube = surfaces.length === 6;
  const levels = surfaces[0]!.length;
  const header = Buffer.alloc(hdr ? DX10_HEADER_BYTES : HEADER_BYTES);
  const set = (fields: Partial<Record<Field, number>>) => {
    for (const [field, value] of Object.entries(fields)) header.writeUInt32LE(value, AT[field as Field]);
  };

  header.write('DDS ');
  set({
    size: HEADER_BYTES - 4,
    flags: FLAGS.required | FLAGS.pitch | (levels > 1 ? FLAGS.levels : 0),
    height,
    width,
    pitch: width * (hdr ? RGBA16F : BGRA8).blockBytes,
    levels,
    formatSize: 32,
    caps: CAPS.texture | (cube || levels > 1 ? CAPS.complex : 0) | (levels > 1 ? CAPS.mipmap : 0),
    caps2: cube ? CAPS2.cube | CAPS2.allFaces : 0,
  });
  if (hdr) {
    // The alpha mode stays 0, "unknown", which means straight: the D3DX loaders reject any other value.
    set({ formatFlags: FORMAT_FLAGS.fourCC, fourCC: DX10, dxgiFormat: DXGI_RGBA16F });
    set({ dimension: DIMENSION.flat, miscFlags: cube ? MISC_CUBE : 0, arraySize: 1 });
  } else {
    const [redMask, greenMask, blueMask, alphaMask] = BGRA;
    set({ formatFlags: FORMAT_FLAGS.rgb | FORMAT_FLAGS.alpha, bits: 32, redMask, greenMask, blueMask, alphaMask });
  }
  return [header, ...surfaces.flat()];
}
