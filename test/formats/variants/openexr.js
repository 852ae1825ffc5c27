/** Variants of OpenEXR. */
import { deflateSync } from 'node:zlib';
import { FILES, PICTURES, RAMPS } from '../exr-channel-samples.js';
import { ENCODED, STEPS } from '../exr-samples.js';
import { exr, FLOAT, HALF, multiPartExr, UINT } from '../files.js';
import { bytes, f32, raster, u32 } from '../helpers.js';
import { greys, halves, holds } from './common.js';

/** The header and the chunk of one pixel, which has a float of each name. */
export const pixelPart = (values, header) => [
  { channels: Object.fromEntries(Object.keys(values).map((name) => [name, FLOAT])), window: [0, 0, 0, 0], ...header },
  [[[0], f32(...Object.values(values))]],
];

const grey = (header, chunks) => exr({ channels: { Y: FLOAT }, ...header }, chunks);
/** Sixteen halves of 1 are sixteen bytes of 0x00 and sixteen of 0x3c, and differences are offset by 128. */
const zipped = deflateSync(bytes([0], Array(15).fill(128), [128 + 0x3c], Array(15).fill(128)));

/** What the lossy compressions lose of these values, which run from 1 to 3, and the rounding of chroma. */
const TOLERANCES = {
  'B44 of linear grey': 0.01,
  'DWAA of layers': 0.02,
  'DWAA of chroma': 0.02,
  'DWAB of linear grey': 0.01,
  'ZIPS of chroma': 1e-6,
};

export const EXR = {
  'mixed types and a channel to ignore': holds(
    exr({ channels: { A: HALF, B: FLOAT, G: UINT, R: HALF, Z: FLOAT }, window: [0, 0, 0, 0] }, [
      [[0], bytes(halves(0.5), f32(-Infinity), u32(7), halves(2), f32(99))],
    ]),
    [2, 7, -Infinity, 0.5],
    { premultiplied: true },
  ),
  ZIP: holds(
    exr({ channels: { Y: HALF }, window: [0, 0, 7, 1], compression: 3 }, [[[0], zipped]]),
    greys(...Array(16).fill(1)),
  ),
  'a named layer': holds(
    exr({ channels: { 'sky.B': HALF, 'sky.G': HALF, 'sky.R': HALF }, window: [0, 0, 0, 0] }, [[[0], halves(3, 2, 1)]]),
    [1, 2, 3],
  ),
  tiles: holds(
    grey({ window: [-5, -5, -3, -4], tile: [2, 2] }, [
      [[0, 0, 0, 0], f32(1, 2, 4, 5)],
      [[1, 0, 0, 0], f32(3, 6)],
    ]),
    greys(1, 2, 3, 4, 5, 6),
  ),
  'the first of two parts': holds(multiPartExr(pixelPart({ Y: 4 }), pixelPart({ Y: 5 })), greys(4)),
  'the first part that has colour': holds(
    multiPartExr(
      pixelPart({ Z: 9 }),
      pixelPart({ Y: 8 }),
      pixelPart({ B: 3, G: 2, R: 1 }),
      pixelPart({ B: 7, G: 7, R: 7 }),
    ),
    [1, 2, 3],
  ),
  'luminance and chroma': holds(
    exr({ channels: { BY: [HALF, 2], RY: [HALF, 2], Y: HALF }, window: [0, 0, 1, 1] }, [
      [[0], halves(-0.5, 1, 1, 2)],
      [[1], halves(3, 4)],
    ]),
    [1, 2, 3, 4].map((y) => [2 * y, 0.75322 * y, 0.5 * y]),
    {},
    1e-4,
  ),
  'data inside a larger frame': holds(
    grey({ window: [11, 20, 11, 20], display: [10, 20, 12, 20] }, [[[20], f32(5)]]),
    [0, 0, 0, 0, 5, 5, 5, 1, 0, 0, 0, 0],
  ),
  overscan: holds(
    grey({ window: [-1, -1, 1, 0], display: [0, 0, 0, 0] }, [
      [[-1], f32(1, 2, 3)],
      [[0], f32(4, 5, 6)],
    ]),
    greys(5),
  ),
  ...Object.fromEntries(
    Object.entries(FILES).map(([name, file]) => {
      const pixels = raster(RAMPS.width, RAMPS.height, PICTURES[name.split(' of ')[1]]);
      return [name, holds(file, pixels, RAMPS, TOLERANCES[name] ?? 0)];
    }),
  ),
  ...Object.fromEntries(
    Object.entries(ENCODED).map(([name, text]) => {
      const pixels = raster(STEPS.width, STEPS.height, (x, y) => [
        ...STEPS.at(x, y),
        ...(/alpha/.test(name) ? [0.5] : []),
      ]);
      return [name, holds(Buffer.from(text, 'base64'), pixels, {}, /B44|DWA/.test(name) ? 0.07 : 0)];
    }),
  ),
};
