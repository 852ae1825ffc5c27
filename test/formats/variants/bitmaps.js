/** Variants of the simple formats. */
import { bmp, pcx, radiance, tga } from '../files.js';
import { bytes, f32, u16, u32, zeros } from '../helpers.js';
import { B, bgr, G, greys, holds, K, ONE, PAIR, R, SQUARE, W } from './common.js';

function withAlphaType(file, type) {
  return bytes(file, u16(495), zeros(492), [type], u32(file.length, 0), 'TRUEVISION-XFILE.\0');
}
const tga32 = (descriptor, alpha) => tga({ ...PAIR, depth: 32, descriptor }, [3, 2, 1, alpha, 6, 5, 4, 0]);

const TGA = {
  'bottom left': holds(tga({ ...SQUARE, descriptor: 0 }, bgr(B, W, R, G)), [R, G, B, W]),
  'bottom right': holds(tga({ ...SQUARE, descriptor: 0x10 }, bgr(W, B, G, R)), [R, G, B, W]),
  'top left, with an ID': holds(tga({ ...SQUARE, id: 'ten bytes.' }, bgr(R, G, B, W)), [R, G, B, W]),
  'top right': holds(tga({ ...SQUARE, descriptor: 0x30 }, bgr(G, R, W, B)), [R, G, B, W]),
  'a run across rows': holds(tga({ ...SQUARE, type: 10 }, [0x82, ...bgr(R), 0, ...bgr(B)]), [R, R, R, B]),
  grey: holds(tga({ ...PAIR, type: 3, depth: 8 }, [7, 9]), greys(7, 9)),
  'grey with alpha': holds(tga({ ...ONE, type: 3, depth: 16, descriptor: 8 }, [7, 9]), [7, 7, 7, 9]),
  '15 bits': holds(tga({ ...PAIR, depth: 15 }, u16(0x7c00, 0x0010)), [R, [0, 0, 132]]),
  '16 bits with alpha': holds(tga({ ...PAIR, depth: 16, descriptor: 1 }, u16(0x83e0, 0x1f)), [G, 255, B, 0]),
  'a palette that starts at 5': holds(
    tga({ ...PAIR, type: 9, depth: 8, palette: { first: 5, length: 2, depth: 24, entries: bgr(R, B) } }, [1, 6, 5]),
    [B, R],
  ),
  'wide indices into a palette with alpha': holds(
    tga({ ...ONE, type: 1, depth: 16, palette: { first: 300, length: 1, depth: 32, entries: [3, 2, 1, 4] } }, u16(300)),
    [1, 2, 3, 4],
  ),
  alpha: holds(tga32(8, 9), [1, 2, 3, 9, 4, 5, 6, 0]),
  'alpha that is all zero': holds(tga32(8, 0), [1, 2, 3, 255, 4, 5, 6, 255]),
  'alpha of no bits': holds(tga32(0, 9), [1, 2, 3, 4, 5, 6]),
  'alpha that the extension calls undefined': holds(withAlphaType(tga32(8, 9), 2), [1, 2, 3, 4, 5, 6]),
  'premultiplied alpha': holds(withAlphaType(tga32(8, 9), 4), [1, 2, 3, 9, 4, 5, 6, 0], { premultiplied: true }),
};

const palette = [K, R, G, B].flatMap((colour) => [...bgr(colour), 0]);

const BMP = {
  'padded rows': holds(bmp({ width: 1, height: 2, depth: 24 }, [...bgr(B), 0, ...bgr(R), 0]), [R, B]),
  'top first': holds(bmp({ width: 1, height: -2, depth: 24 }, [...bgr(B), 0, ...bgr(R), 0]), [B, R]),
  'OS/2, 1 bit': holds(bmp({ ...PAIR, depth: 1, size: 12, palette: bgr(R, B) }, [0x80, 0, 0, 0]), [B, R]),
  '4 bits': holds(bmp({ ...PAIR, depth: 4, palette }, [0x32, 0, 0, 0]), [B, G]),
  '16 bits': holds(bmp({ ...PAIR, depth: 16 }, u16(0x7c00, 0x03e0)), [R, G]),
  'masks of 5, 6 and 5': holds(
    bmp({ ...PAIR, depth: 16, compression: 3, extra: u32(0xf800, 0x7e0, 0x1f) }, u16(0xf800, 0x7e0)),
    [R, G],
  ),
  'version 5 with alpha first': holds(
    bmp({ ...ONE, depth: 32, compression: 3, size: 124, extra: u32(0xff00, 0xff0000, 0xff000000, 0xff) }, [4, 1, 2, 3]),
    [1, 2, 3, 4],
  ),
  '32 bits with the fourth byte unused': holds(bmp({ ...ONE, depth: 32 }, [3, 2, 1, 0]), [1, 2, 3, 255]),
  'RLE8 with a skip': holds(
    bmp({ width: 3, height: 3, depth: 8, compression: 1, palette }, [0, 3, 1, 2, 3, 0, 0, 0, 0, 2, 1, 1, 2, 2, 0, 1]),
    [K, G, G, K, K, K, R, G, B],
  ),
  RLE4: holds(bmp({ width: 6, height: 1, depth: 4, compression: 2, palette }, [3, 0x12, 0, 3, 0x33, 0x20, 0, 1]), [
    R,
    G,
    R,
    B,
    B,
    G,
  ]),
};

const PCX = {
  'three planes': holds(pcx({ ...ONE, bits: 8, planes: 3, planeBytes: 2 }, [1, 0, 0xc2, 200, 3, 0]), [1, 200, 3]),
  'four planes': holds(pcx({ ...ONE, bits: 8, planes: 4, planeBytes: 1 }, [1, 2, 3, 4]), [1, 2, 3, 4]),
  '256 colours and a run across rows': holds(
    pcx({ ...SQUARE, bits: 8, planes: 1, planeBytes: 2 }, bytes([0xc3, 1, 0, 12], R, G, zeros(762))),
    [G, G, G, R],
  ),
  grey: holds(pcx({ ...PAIR, bits: 8, planes: 1, planeBytes: 2 }, [7, 9]), greys(7, 9)),
  'black and white': holds(pcx({ ...PAIR, bits: 1, planes: 1, planeBytes: 1 }, [0x40]), [K, W]),
  'bit planes': holds(pcx({ ...PAIR, bits: 1, planes: 2, planeBytes: 1, palette: [K, R, G, B].flat() }, [0x80, 0x40]), [
    R,
    G,
  ]),
  'the default palette': holds(pcx({ ...PAIR, bits: 4, planes: 1, planeBytes: 1, version: 3 }, [0x1f]), [
    [0, 0, 170],
    W,
  ]),
};

const PFM = {
  'little-endian': holds(bytes('PF\n1 2\n-1.0\n', f32(1, 2, 3, -4, NaN, Infinity)), [-4, NaN, Infinity, 1, 2, 3]),
  'big-endian grey': holds(bytes('Pf 2 1 2.5\n', f32(0.5, 7).swap32()), greys(0.5, 7)),
  'Windows line ends': holds(bytes('Pf\r\n1 1\r\n-1\r\n', f32(3)), greys(3)),
};

/** At this exponent a mantissa is worth itself. */
const rgbe = (...values) => values.flatMap((value) => [value, value, value, 136]);

/** The order in which each resolution line stores the picture 2 3 4 / 5 6 7. */
const ORIENTATIONS = {
  '-Y 2 +X 3': [2, 3, 4, 5, 6, 7],
  '-Y 2 -X 3': [4, 3, 2, 7, 6, 5],
  '+Y 2 +X 3': [5, 6, 7, 2, 3, 4],
  '+Y 2 -X 3': [7, 6, 5, 4, 3, 2],
  '+X 3 -Y 2': [2, 5, 3, 6, 4, 7],
  '+X 3 +Y 2': [5, 2, 6, 3, 7, 4],
  '-X 3 -Y 2': [4, 7, 3, 6, 2, 5],
  '-X 3 +Y 2': [7, 4, 6, 3, 5, 2],
};

const RADIANCE = {
  ...Object.fromEntries(
    Object.entries(ORIENTATIONS).map(([line, order]) => [
      line,
      holds(radiance(line, rgbe(...order)), greys(2, 3, 4, 5, 6, 7), { width: 3 }),
    ]),
  ),
  'coded planes': holds(radiance('-Y 1 +X 8', [2, 2, 0, 8, 136, 128, 2, 1, 2, 134, 3, 136, 0, 135, 137, 1, 0]), [
    [256, 2, 0],
    [256, 4, 0],
    ...Array(5).fill([256, 6, 0]),
    K,
  ]),
  'old runs': holds(
    radiance('-Y 1 +X 260', [...rgbe(9), 1, 1, 1, 2, 1, 1, 1, 1, ...rgbe(5)]),
    greys(...Array(259).fill(9), 5),
  ),
  'no signature, and an exposure': holds(
    radiance('-Y 1 +X 1  ', rgbe(9), 'pfilt\nFORMAT=32-bit_rle_rgbe\nEXPOSURE=4\n'),
    greys(9),
  ),
  'XYZ, in cd/m²': holds(
    radiance('-Y 1 +X 1', rgbe(9), '#?RADIANCE\nFORMAT=32-bit_rle_xyze\n'),
    greys(9 / 179),
    {},
    1e-5,
  ),
};

export const BITMAPS = { TGA, BMP, PCX, PFM, 'Radiance HDR': RADIANCE };
