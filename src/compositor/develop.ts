/** The last step for a block of colours: exposure, grade, sRGB and dither, and then the bytes of its file. */
import { isAutomatic, stopsOf } from '../definition/exposure.js';
import { FINISH_KEYS } from '../definition/output-keys.js';
import { defaultsOf } from '../definition/section-reader.js';
import { bytesPerPixel, type PixelLayout } from '../formats/image.js';
import { distinctColumns, type Rect, type View } from '../geometry/view.js';
import type { Colors } from './address.js';
import { graderFor, type GradeContext } from './grade.js';
import { cellAt, type PassContext, type PassResult, type Target } from './pass.js';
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

const DITHERED_LEVELS: Partial<Record<PixelLayout['sample'], number>> = { u8: 255, u16: 65535 };

/** Writes the current block. `color` holds the sum of `sampleCount` premultiplied samples, and is overwritten. */
export type Developer = (color: Colors, sampleCount: number, block: Rect, target: Target) => void;

/** What a finish that grades reads, besides its own keys. */
export interface Finishing extends Pick<GradeContext, 'linear' | 'lut'> {
  /** The result of the `meter` pass, if the exposure is automatic. */
  readonly meter: PassResult | undefined;
}

const UNGRADED: Finishing = { linear: false, lut: undefined, meter: undefined };

const LARGEST_FLOAT = 3.4e38;

function gainOf({ exposure }: Finish, { meter }: Finishing, { machine }: PassContext): number {
  if (!isAutomatic(exposure)) return 2 ** stopsOf(exposure);
  if (!meter) throw new Error('a meter was not linked to the pass that needs it');
  return Math.min(2 ** stopsOf(exposure) * new DataView(machine.buffer).getFloat64(meter.address, true), LARGEST_FLOAT);
}

export function developer(finish: Finish, view: View, context: PassContext, finishing = UNGRADED): Developer {
  const { kernels, tally, workspace } = context;
  const { alpha, toSrgb, debug, ceiling, layout } = finish;
  const gain = gainOf(finish, finishing, context);
  const grade = graderFor(finish, { ...finishing, kernels, matrix: workspace.lend().matrix });
  const premultiply = alpha && layout.premultiplied;
  const levels = finish.dither ? DITHERED_LEVELS[layout.sample] : undefined;
  const [pixelBytes, period] = [bytesPerPixel(layout), distinctColumns(view)];
  return (color, sampleCount, block, target) => {
    tally.nonFinite += kernels.resolve(color, 1 / sampleCount, alpha, debug);
    if (gain !== 1) kernels.expose(color, gain);
    grade?.(color);
    if (toSrgb) kernels.encodeSrgb(color);
    if (premultiply) kernels.premultiply(color);
    if (ceiling !== undefined) tally.clipped += kernels.countAbove(color, ceiling);
    if (levels) kernels.dither(color, levels, period);
    const first = cellAt(target, block.x, block.y, pixelBytes);
    kernels.pack(color, first, target.rowStep, pixelBytes, CHANNEL_TYPES[layout.sample], layout.bgr);
  };
}
