/** Every image format Skyloom knows. No codec is imported until a file needs it. */
import { asBuffer } from './bytes.js';
import type { EncodeOptions, Format, PixelLayout, WriteSupport } from './image.js';
import { CEILINGS } from './limits.js';

/** The pattern sees one character a byte. */
const matches = (pattern: RegExp) => (head: Uint8Array) => pattern.test(asBuffer(head).toString('latin1'));

const startsWith =
  (...signatures: string[]) =>
  (head: Uint8Array) =>
    signatures.some((signature) => asBuffer(head).toString('latin1', 0, signature.length) === signature);

/** TGA has no signature, but few other files have a palette flag, an image type and a depth in the right places. */
const looksLikeTga = (head: Uint8Array) =>
  head.length >= 18 && head[1]! <= 1 && [1, 2, 3].includes(head[2]! & ~8) && [8, 15, 16, 24, 32].includes(head[16]!);

const looksLikePcx = ([maker, version, encoding, bits]: Uint8Array) =>
  maker === 10 && [0, 2, 3, 4, 5].includes(version!) && encoding! <= 1 && [1, 2, 4, 8].includes(bits!);

/** Integer RGB or RGBA, straight and top row first, unless the format says otherwise. */
const layout =
  (changes: Partial<PixelLayout> = {}) =>
  ({ alpha, bitDepth }: EncodeOptions): PixelLayout => ({
    sample: bitDepth === 16 ? 'u16' : 'u8',
    channels: alpha ? 4 : 3,
    bgr: false,
    bottomUp: false,
    premultiplied: false,
    ...changes,
  });

/** What most formats hold. A row lists where it differs. */
const PLAIN = {
  alpha: true,
  integerDepths: [8],
  floatDepths: [],
  container: false,
  mipmaps: false,
  onlyFullCubes: false,
  onlyPowersOfTwo: false,
  compressions: [],
  zstd: false,
  lossy: false,
  maxSide: 65535,
  threaded: false,
  layout: layout(),
} satisfies Omit<WriteSupport, 'load'>;

const THREADED = { ...PLAIN, threaded: true } satisfies Omit<WriteSupport, 'load'>;

const FLOAT = { ...PLAIN, alpha: false, integerDepths: [], floatDepths: [32] } satisfies Omit<WriteSupport, 'load'>;

/** GPUs have no formats of three channels, so a texture has four. Whatever is encoded further starts as RGBA. */
const texture = (plainBytes: Partial<PixelLayout> = { channels: 4 }, floats: 'f16' | 'f32' = 'f16') =>
  ({
    ...PLAIN,
    floatDepths: [16],
    container: true,
    mipmaps: true,
    layout(options) {
      if (options.hdr) return layout({ channels: 4, sample: floats })(options);
      return layout(options.compression ? { channels: 4 } : plainBytes)(options);
    },
  }) satisfies Omit<WriteSupport, 'load'>;

const BC = ['bc1', 'bc3', 'bc6h', 'bc7'] as const;

const libvips = () => import('./libvips.js');
const tga = () => import('./tga.js');
const pfm = () => import('./pfm.js');
const bmp = () => import('./bmp.js');
const dds = () => import('./texture/dds.js');

/** In the order they are tried: signatures first, then text, then guesses. */
export const FORMATS: readonly Format[] = [
  {
    name: 'PNG',
    extensions: ['png'],
    recognises: startsWith('\x89PNG'),
    loadReader: () => import('./png/read/index.js'),
    write: { ...PLAIN, integerDepths: [8, 16], load: () => import('./png/write.js') },
  },
  {
    name: 'JPEG',
    extensions: ['jpg', 'jpeg'],
    recognises: startsWith('\xff\xd8\xff'),
    loadReader: () => import('./jpeg/read.js'),
    write: { ...PLAIN, alpha: false, lossy: true, maxSide: 65500, load: () => import('./jpeg/write.js') },
  },
  {
    name: 'TIFF',
    extensions: ['tif', 'tiff'],
    recognises: startsWith('II*\0', 'MM\0*', 'II+\0', 'MM\0+'),
    loadReader: libvips,
    write: { ...THREADED, integerDepths: [8, 16], load: async () => (await libvips()).tiff },
  },
  {
    name: 'WebP',
    extensions: ['webp'],
    recognises: matches(/^RIFF.{4}WEBP/s),
    loadReader: libvips,
    write: { ...THREADED, lossy: true, maxSide: 16383, load: async () => (await libvips()).webp },
  },
  {
    name: 'AVIF',
    extensions: ['avif'],
    recognises: matches(/^.{4}ftyp(.{4}){0,8}avi[fs]/s),
    loadReader: libvips,
    write: { ...THREADED, lossy: true, maxSide: 16384, load: async () => (await libvips()).avif },
  },
  { name: 'GIF', extensions: ['gif'], recognises: startsWith('GIF8'), loadReader: libvips },
  {
    name: 'OpenEXR',
    extensions: ['exr'],
    recognises: startsWith('v/1\x01'),
    loadReader: () => import('./exr/read.js'),
    write: {
      ...FLOAT,
      alpha: true,
      floatDepths: [32, 16],
      layout: (options) =>
        layout({ sample: options.bitDepth === 16 ? 'f16' : 'f32', channels: 4, premultiplied: true })(options),
      load: () => import('./exr/write.js'),
    },
  },
  {
    name: 'DDS',
    extensions: ['dds'],
    recognises: startsWith('DDS '),
    loadReader: dds,
    write: { ...texture({ bgr: true, channels: 4 }), compressions: BC, load: dds },
  },
  {
    name: 'KTX2',
    extensions: ['ktx2'],
    recognises: startsWith('\xabKTX 20'),
    loadReader: () => import('./texture/ktx2/read.js'),
    write: {
      ...texture(),
      compressions: [...BC, 'uastc', 'etc1s'],
      zstd: true,
      load: () => import('./texture/ktx2/write.js'),
    },
  },
  {
    name: 'KTX',
    extensions: ['ktx'],
    recognises: startsWith('\xabKTX 11'),
    loadReader: () => import('./texture/ktx1.js'),
    // Its floats of 32 bits are those that a whole texel is packed into.
    write: {
      ...texture(),
      floatDepths: [32, 16],
      opaqueFloats: (bits) => bits === 32,
      harmonics: true,
      load: () => import('./texture/ktx1-write.js'),
    },
  },
  {
    name: 'VTF',
    extensions: ['vtf'],
    recognises: startsWith('VTF\0', 'VTFX'),
    loadReader: () => import('./texture/vtf.js'),
    write: {
      // Under a ceiling, a sun must arrive whole to keep its hue, and halves would clip it.
      ...texture({ bgr: true }, 'f32'),
      opaqueFloats: () => true,
      ceiling: CEILINGS.vtf,
      container: false,
      onlyPowersOfTwo: true,
      maxSide: 32768,
      compressions: ['bc1', 'bc3'],
      load: () => import('./texture/vtf-write.js'),
    },
  },
  {
    name: "Babylon's .env",
    extensions: ['env'],
    recognises: startsWith('\x86\x16\x87\x96\xf6\xd6\x96\x36'),
    loadReader: () => import('./texture/env/read.js'),
    write: {
      ...texture({}, 'f32'),
      alpha: false,
      integerDepths: [],
      ceiling: CEILINGS.env,
      maxSide: 32768,
      onlyFullCubes: true,
      harmonics: true,
      onlyPowersOfTwo: true,
      threaded: true,
      load: () => import('./texture/env/write.js'),
    },
  },
  {
    name: 'BMP',
    extensions: ['bmp'],
    recognises: startsWith('BM'),
    loadReader: bmp,
    // The header counts the file's bytes in 32 bits.
    write: { ...PLAIN, maxSide: 32767, layout: layout({ bgr: true, bottomUp: true }), load: bmp },
  },
  {
    name: 'PFM',
    extensions: ['pfm'],
    recognises: matches(/^P[Ff]\s/),
    loadReader: pfm,
    write: { ...FLOAT, layout: layout({ sample: 'f32', channels: 3, bottomUp: true }), load: pfm },
  },
  {
    name: 'SVG',
    extensions: ['svg'],
    recognises: matches(/^(\xef\xbb\xbf)?\s*(?=<).*<svg[\s>]/s),
    loadReader: libvips,
  },
  {
    name: 'Radiance HDR',
    extensions: ['hdr', 'pic', 'rgbe'],
    // The oldest files have no signature.
    recognises: matches(/^#\?|^([\t -~]+\n)*FORMAT=32-bit_rle_/),
    loadReader: () => import('./radiance/index.js'),
    write: { ...FLOAT, layout: layout({ sample: 'rgbe', channels: 3 }), load: () => import('./radiance/write.js') },
  },
  { name: 'PCX', extensions: ['pcx'], recognises: looksLikePcx, loadReader: () => import('./pcx.js') },
  {
    name: 'TGA',
    extensions: ['tga'],
    recognises: looksLikeTga,
    loadReader: tga,
    write: { ...PLAIN, layout: layout({ bgr: true, bottomUp: true }), load: tga },
  },
];

/** Takes the extension in any letter case, with or without its dot. */
export function formatByExtension(extension: string): Format | undefined {
  const wanted = extension.replace(/^\./, '').toLowerCase();
  return FORMATS.find((format) => format.extensions.includes(wanted));
}
