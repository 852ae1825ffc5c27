/** The last step for a block of colours: exposure, tone curve, sRGB and dither, and then the bytes of its file. */
import { FINISH_KEYS } from '../definition/output-keys.js';
import { defaultsOf } from '../definition/section-reader.js';
import { bytesPerPixel, type PixelLayout } from '../formats/image.js';
import { distinctColumns, type Rect, type View } from '../geometry/view.js';
import type { Colors } from './address.js';
import { Tonemap } from './codes.js';
import { cellAt, type PassContext, type Target } from './pass.js';
import type { Finish } from './scene.js';
import { CHANNEL_TYPES } from './texture.js';

/** Colours as they are: four floats, straight, top row first. */
export const FLOAT_PIXELS: PixelLayout = {
  sample: 'f32',
  channels: 4,
  bgr: false,
  bottomUp: false,
  premultiplied: false,
};

/** Leaves colours as they were composited, premultiplied, for another pass to read. */
export const rawFinish = ({ alpha, debug }: Pick<Finish, 'alpha' | 'debug'>): Finish => ({
  ...defaultsOf(FINISH_KEYS),
  alpha,
  toSrgb: false,
  debug,
  layout: { ...FLOAT_PIXELS, premultiplied: true },
});

const TONEMAP_CODES = { none: Tonemap.None, reinhard: Tonemap.Reinhard, aces: Tonemap.Aces };

const DITHERED_LEVELS: Partial<Record<PixelLayout['sample'], number>> = { u8: 255, u16: 65535 };

/** Writes the current block. `color` holds the sum of `sampleCount` premultiplied samples, and is overwritten. */
export type Developer = (color: Colors, sampleCount: number, block: Rect, target: Target) => void;

export function developer(finish: Finish, view: View, { kernels, tally }: PassContext): Developer {
  const { alpha, exposure, toSrgb, debug, ceiling, layout } = finish;
  const tonemap = TONEMAP_CODES[finish.tonemap];
  const premultiply = alpha && layout.premultiplied;
  const isGraded = exposure !== 0 || tonemap !== Tonemap.None || toSrgb || premultiply;
  const levels = finish.dither ? DITHERED_LEVELS[layout.sample] : undefined;
  const [pixelBytes, period] = [bytesPerPixel(layout), distinctColumns(view)];
  return (color, sampleCount, block, target) => {
    tally.nonFinite += kernels.resolve(color, 1 / sampleCount, alpha, debug);
    if (isGraded) kernels.grade(color, 2 ** exposure, tonemap, toSrgb, premultiply);
    if (ceiling !== undefined) tally.clipped += kernels.countAbove(color, ceiling);
    if (levels) kernels.dither(color, levels, period);
    const first = cellAt(target, block.x, block.y, pixelBytes);
    kernels.pack(color, first, target.rowStep, pixelBytes, CHANNEL_TYPES[layout.sample], layout.bgr);
  };
}
