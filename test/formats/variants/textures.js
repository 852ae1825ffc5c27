/** Variants of the GPU texture formats. */
import { deflateSync } from 'node:zlib';
import { dds } from '../files.js';
import { bytes, f32, u16, u32, zeros } from '../helpers.js';
import { bitFields, ktx1, ktx2, vtf, zstandard } from '../texture-files.js';
import { B, bgr, G, greys, halves, holds, ONE, PAIR, R, SQUARE, W } from './common.js';

const ROW = { width: 4, height: 1 };
/** Red and blue, with the first four texels picking entries 0 to 3. */
const colourBlock = bytes(u16(0xf800, 0x001f), u32(0b11100100));
const ramp = (...alphas) => [R, B, [170, 0, 85], [85, 0, 170]].map((colour, i) => [...colour, alphas[i]]);

/** Mode 11, from 0 to a red of 1 and a green of 65504. The first texel has index 0, and the second 15. */
const bc6hBlock = bitFields([3, 5], [0, 30], [495, 10], [1023, 10], [0, 10], [0, 3], [15, 4]);
const BC6H_PAIR = [0, 0, 0, 1, 65504, 0];
/** Mode 6, from transparent black to opaque orange. The first texel has index 0, and the second 15. */
const bc7Block = bitFields([64, 7], ...[0, 127, 0, 64, 0, 0, 0, 127].map((end) => [end, 7]), [2, 2], [0, 3], [15, 4]);
const BC7_PAIR = [0, 0, 0, 0, 255, 129, 1, 255];
const bc4Block = bytes([80, 10], u16(0o7210, 0, 0));
/** The texel picks the fourth colour, which is black with rising endpoints. */
const cutOutBlock = bytes(u16(0x001f, 0xf800), u32(3));

/** 1, 2 and 0.5 as floats of 11, 11 and 10 bits, and with a shared exponent. */
const PACKED_FLOATS = u32((15 << 6) | (16 << 17) | (14 << 27));
const SHARED_EXPONENT = u32(128 | (256 << 9) | (64 << 18) | (17 << 27));
const TEN_BITS = u32(1 | (1023 << 10) | (512 << 20) | (3 << 30));

const SIX = greys(1, 2, 3, 4, 5, 6);
const COLUMN = { width: 1, height: 2 };

const DDS = {
  masks: holds(dds({ ...PAIR, flags: 0x40, bits: 24, masks: [0xff0000, 0xff00, 0xff, 0] }, bgr(R, B)), [R, B]),
  'luminance and alpha': holds(
    dds({ ...ONE, flags: 0x20001, bits: 16, masks: [0xff, 0, 0, 0xff00] }, [7, 9]),
    [7, 7, 7, 9],
  ),
  'Direct3D 9 halves': holds(dds({ ...ONE, fourCC: u32(113) }, u16(0xc000, 1, 0x7c00, 0x7e00)), [
    -2,
    2 ** -24,
    Infinity,
    NaN,
  ]),
  'a DX10 cube of floats': holds(
    dds({ ...ONE, dx10: [6, 3, 4, 1, 0] }, f32(...greys(1, 2, 3, 4, 5, 6).flat())),
    greys(1, 2, 3, 4, 5, 6),
    { faces: 6 },
  ),
  BC1: holds(dds({ ...ROW, fourCC: 'DXT1' }, colourBlock), ramp(255, 255, 255, 255)),
  'BC1 with a cut-out, in part of a block': holds(
    dds({ width: 1, height: 2, fourCC: 'DXT1' }, bytes(u16(0x001f, 0xf800), [2, 3, 0, 0])),
    [128, 0, 128, 255, 0, 0, 0, 0],
  ),
  'premultiplied BC2': holds(
    dds({ ...ROW, fourCC: 'DXT2' }, bytes(u32(0xf210, 0), colourBlock)),
    ramp(0, 17, 34, 255),
    { premultiplied: true },
  ),
  'BC3 of eight alphas': holds(
    dds({ ...ROW, fourCC: 'DXT5' }, bytes([80, 10], u16(0o7210, 0, 0), colourBlock)),
    ramp(80, 10, 70, 20),
  ),
  'BC3 of six alphas': holds(
    dds({ ...ROW, dx10: [77, 3, 0, 1, 0] }, bytes([10, 60], u16(0o7652, 0, 0), colourBlock)),
    ramp(20, 50, 0, 255),
  ),
  BC4: holds(dds({ ...ROW, fourCC: 'ATI1' }, bc4Block), greys(80, 10, 70, 20)),
  BC5: holds(dds({ ...PAIR, fourCC: 'ATI2' }, bytes(bc4Block, [9], zeros(7))), [80, 9, 0, 10, 9, 0]),
  BC6H: holds(dds({ ...PAIR, dx10: [95, 3, 0, 1, 0] }, bc6hBlock), BC6H_PAIR),
  'signed BC6H': holds(
    dds({ ...ONE, dx10: [96, 3, 0, 1, 0] }, bitFields([3, 5], [513, 10], [511, 10])),
    [-65504, 65504, 0],
  ),
  BC7: holds(dds({ ...PAIR, dx10: [99, 3, 0, 1, 0] }, bc7Block), BC7_PAIR),
  'ten bits': holds(dds({ ...ONE, dx10: [24, 3, 0, 1, 0] }, TEN_BITS), [64, 65535, 32800, 65535], { sample: 'u16' }),
  'sixteen bits of luminance': holds(
    dds({ ...ONE, flags: 0x20000, bits: 16, masks: [0xffff, 0, 0, 0] }, u16(300)),
    greys(300),
  ),
  'packed floats': holds(dds({ ...ONE, dx10: [26, 3, 0, 1, 0] }, PACKED_FLOATS), [1, 2, 0.5]),
  'an opaque alpha mode': holds(dds({ ...ONE, dx10: [87, 3, 0, 1, 3] }, [1, 2, 3, 0]), [3, 2, 1]),
  'a custom alpha mode': holds(dds({ ...PAIR, dx10: [98, 3, 0, 1, 4] }, bc7Block), [0, 0, 0, 255, 129, 1]),
  'a cube with mipmaps': holds(
    dds(
      { ...PAIR, levels: 2, dx10: [61, 3, 4, 1, 0] },
      SIX.flatMap(([grey]) => [grey, grey, 99]),
    ),
    SIX.flatMap((grey) => [grey, grey]),
    { faces: 6 },
  ),
};

const [GL_BYTE, GL_SHORT, GL_FLOAT, GL_HALF] = [0x1401, 0x1403, 0x1406, 0x140b];
const [GL_RGB, GL_RGBA, GL_BGRA, GL_LUMINANCE_ALPHA] = [0x1907, 0x1908, 0x80e1, 0x190a];
const GL_RGB8 = { type: GL_BYTE, format: GL_RGB };

const KTX = {
  'a cube with padded faces': holds(
    ktx1(
      { ...ONE, ...GL_RGB8, faces: 6 },
      SIX.flatMap((grey) => [...grey, 0]),
    ),
    SIX,
    { faces: 6 },
  ),
  'padded rows': holds(ktx1({ ...COLUMN, ...GL_RGB8 }, [...R, 9, ...B, 9]), [R, B]),
  'rows that lack their padding': holds(ktx1({ ...COLUMN, ...GL_RGB8 }, [...R, ...B]), [R, B]),
  'bottom row first': holds(
    ktx1({ ...COLUMN, ...GL_RGB8, keys: { KTXorientation: 'S=r,T=u\0' } }, [...R, 9, ...B, 9]),
    [B, R],
  ),
  BGRA: holds(ktx1({ ...ONE, type: GL_BYTE, format: GL_BGRA }, [1, 2, 3, 4]), [3, 2, 1, 4]),
  'luminance and alpha': holds(
    ktx1({ ...PAIR, type: GL_BYTE, format: GL_LUMINANCE_ALPHA }, [1, 2, 3, 4]),
    [1, 1, 1, 2, 3, 3, 3, 4],
  ),
  '5, 6 and 5 bits': holds(ktx1({ ...PAIR, type: 0x8363, format: GL_RGB }, u16(0xf800, 0x07e0)), [R, G]),
  'big-endian shorts': holds(
    ktx1({ ...ONE, type: GL_SHORT, format: GL_RGBA, bigEndian: true }, u16(1, 2, 3, 400).swap16()),
    [1, 2, 3, 400],
  ),
  'big-endian floats, bottom row first': holds(
    ktx1(
      { ...COLUMN, type: GL_FLOAT, format: GL_RGB, bigEndian: true, keys: { KTXOrientation: 'S=r,T=u' } },
      f32(1, 2, 3, 4, 5, 6).swap32(),
    ),
    [4, 5, 6, 1, 2, 3],
  ),
  halves: holds(ktx1({ ...ONE, type: GL_HALF, format: GL_RGB }, halves(1, 2, 300, 0)), [1, 2, 300]),
  'packed floats': holds(ktx1({ ...ONE, type: 0x8c3b, format: GL_RGB }, PACKED_FLOATS), [1, 2, 0.5]),
  "cmgen's packed floats": holds(
    ktx1({ ...ONE, type: 0x8c3a, format: GL_RGB, internalFormat: 0x8c3a, keys: { sh: '1 1 1\n' } }, PACKED_FLOATS),
    [1, 2, 0.5],
  ),
  'opaque BC1': holds(ktx1({ ...ONE, internalFormat: 0x83f0 }, cutOutBlock), [0, 0, 0]),
  BC6H: holds(ktx1({ ...PAIR, internalFormat: 0x8e8f }, bc6hBlock), BC6H_PAIR),
  'big-endian BC7': holds(ktx1({ ...PAIR, internalFormat: 0x8e8c, bigEndian: true }, bc7Block), BC7_PAIR),
};

const LINEAR = { transfer: 1 };
const repetitive = Array.from({ length: 6 * 16 }, (_, i) => [i % 5, i >> 4, 7]);
const packedCube = { width: 4, height: 4, faces: 6, format: 29, unpackedBytes: 6 * 16 * 3 };

const KTX2 = {
  'a Zstandard cube': holds(ktx2({ ...packedCube, supercompression: 2 }, zstandard(repetitive.flat())), repetitive, {
    faces: 6,
  }),
  'a zlib cube': holds(
    ktx2({ ...packedCube, supercompression: 3 }, deflateSync(bytes(repetitive.flat()))),
    repetitive,
    { faces: 6 },
  ),
  BGRA: holds(ktx2({ ...ONE, format: 50 }, [1, 2, 3, 4]), [3, 2, 1, 4]),
  'premultiplied RGBA': holds(ktx2({ ...ONE, format: 43, flags: 1 }, [1, 2, 3, 4]), [1, 2, 3, 4], {
    premultiplied: true,
  }),
  'sixteen bits': holds(ktx2({ ...ONE, format: 84 }, u16(1, 2, 60000)), [1, 2, 60000]),
  'ten bits, blue lowest': holds(ktx2({ ...ONE, format: 58 }, TEN_BITS), [32800, 65535, 64, 65535]),
  'RGB halves': holds(ktx2({ ...ONE, ...LINEAR, format: 90 }, halves(1, -2, 300)), [1, -2, 300]),
  'packed floats': holds(ktx2({ ...ONE, ...LINEAR, format: 122 }, PACKED_FLOATS), [1, 2, 0.5]),
  'a shared exponent': holds(ktx2({ ...ONE, ...LINEAR, format: 123 }, SHARED_EXPONENT), [1, 2, 0.5]),
  'opaque BC1': holds(ktx2({ ...ONE, format: 132 }, cutOutBlock), [0, 0, 0]),
  BC6H: holds(ktx2({ ...PAIR, ...LINEAR, format: 143 }, bc6hBlock), BC6H_PAIR),
  'BC7 under Zstandard': holds(
    ktx2({ ...PAIR, format: 146, supercompression: 2, unpackedBytes: 16 }, zstandard(bc7Block)),
    BC7_PAIR,
  ),
  'leftwards and upwards': holds(
    ktx2({ ...SQUARE, format: 29, keys: { KTXorientation: 'lu\0' } }, [R, G, B, W].flat()),
    [W, B, G, R],
  ),
  'a swizzle': holds(ktx2({ ...ONE, format: 22, keys: { KTXswizzle: 'r01g\0' } }, [7, 9]), [7, 0, 255, 9]),
  'a swizzle of floats': holds(
    ktx2({ ...ONE, ...LINEAR, format: 109, keys: { KTXswizzle: 'a1r1\0' } }, f32(2, 3, 4, 5)),
    [5, 1, 2],
  ),
  'an incomplete cube': holds(
    ktx2({ ...ONE, format: 29, layers: 2, keys: { KTXcubemapIncomplete: [0b010010] } }, [...R, ...B]),
    [[0, 0, 0, 0], [...R, 255], [...zeros(8)], [...B, 255], [0, 0, 0, 0]],
    { faces: 6 },
  ),
  'a range of floats': holds(
    ktx2({ ...ONE, ...LINEAR, format: 106, keys: { KTXmapRange: f32(4, 0) } }, f32(1, 2, 3)),
    [4, 8, 12],
  ),
  // Linear 0.2 is 0.4845 under the sRGB curve.
  'linear bytes': holds(ktx2({ ...ONE, ...LINEAR, format: 23 }, [0, 51, 255]), [0, 31754, 65535], { sample: 'u16' }, 2),
  'an sRGB format that is described as linear': holds(
    ktx2({ ...ONE, ...LINEAR, format: 29 }, [0, 51, 255]),
    [0, 51, 255],
  ),
  'Display P3': holds(
    ktx2({ ...ONE, ...LINEAR, primaries: 10, format: 106 }, f32(1, 0, 0)),
    [1.2249, -0.0421, -0.0196],
    {},
    1e-3,
  ),
  // PQ's signal for 203 cd/m² is 0.5807.
  PQ: holds(
    ktx2({ ...ONE, transfer: 10, primaries: 4, format: 84 }, u16(38056, 38056, 38056)),
    [1, 1, 1],
    { sample: 'f32' },
    2e-3,
  ),
};

const HAS_ALPHA = { flags: 0x2000 };

const VTF = {
  ...Object.fromEntries(
    [5, 4, 3, 2, 1, 0].map((minor) => [
      `7.${minor}, with a thumbnail and mipmaps`,
      holds(vtf({ ...PAIR, minor, format: 3, levels: 2, thumbnail: true }, bgr(W, R, B)), [R, B]),
    ]),
  ),
  'two frames': holds(vtf({ ...PAIR, format: 3, levels: 2, frames: 2 }, bgr(W, W, R, B, G, G)), [R, B]),
  RGBA: holds(vtf({ ...ONE, ...HAS_ALPHA, format: 0 }, [1, 2, 3, 4]), [1, 2, 3, 4]),
  ABGR: holds(vtf({ ...ONE, ...HAS_ALPHA, format: 1 }, [1, 2, 3, 4]), [4, 3, 2, 1]),
  'alpha with no flag': holds(vtf({ ...ONE, format: 0 }, [1, 2, 3, 4]), [1, 2, 3]),
  'alpha that is zero everywhere': holds(vtf({ ...ONE, ...HAS_ALPHA, format: 12 }, [1, 2, 3, 0]), [3, 2, 1, 255]),
  BGRX: holds(vtf({ ...ONE, format: 16 }, [1, 2, 3, 4]), [3, 2, 1]),
  'DXT1, whose smallest levels fill a block': holds(
    vtf({ ...ROW, format: 13, levels: 3 }, bytes(zeros(16), colourBlock)),
    ramp().map((texel) => texel.slice(0, 3)),
  ),
  DXT5: holds(vtf({ ...ROW, ...HAS_ALPHA, format: 15 }, bytes(bc4Block, colourBlock)), ramp(80, 10, 70, 20)),
  halves: holds(vtf({ ...ONE, format: 24 }, halves(1, 2, 300, 0)), [1, 2, 300]),
  'integer HDR': holds(vtf({ ...ONE, format: 25 }, u16(0, 4096, 65535, 0)), [0, 1, 16], { sample: 'f32' }, 1e-4),
  'compressed HDR': holds(
    vtf({ ...PAIR, ...HAS_ALPHA, format: 12 }, [0, 51, 255, 51, 255, 0, 0, 255]),
    [1.6, 0.32, 0, 0, 0, 8],
    { sample: 'f32' },
    1e-6,
  ),
  'translucent BGRA': holds(vtf({ ...ONE, ...HAS_ALPHA, format: 12 }, [0, 51, 200, 51]), [200, 51, 0, 51]),
  'white clouds in BGRA': holds(vtf({ ...ONE, ...HAS_ALPHA, format: 12 }, [...W, 51]), [...W, 51]),
};

export const TEXTURES = { DDS, KTX, KTX2, VTF };
