/** The slow, general form of the filter, for a window that crosses an edge or holds a sun. It gathers texel by texel. */
import { Filter } from '../../codes';
import { pop, push } from '../block';
import { U_SPAN, V_SPAN } from '../planes';
import { mix, splat } from '../simd';
import { floatsAcross, ROW_BYTES } from './across';
import { storeWithoutRinging, weighDown } from './down';
import { readRun } from './pyramid';
import { filterSmoothly } from './smooth';
import { TAP_X, TAP_X_WEIGHTS, TAP_Y, TAP_Y_WEIGHTS, tapLevelX, tapLevelY } from './taps';
import { Texture } from './texture';
import { firstEntryOf } from './weights';

/** Spans are rounded to sixteenths of a texel, so one within half of that counts as 1. */
const NEARLY_ONE: f32 = 0.97;

/** Whether the sample is one texel of the bitmap, in place and in size. It then comes back unchanged, sun or not. */
function isOneTexel(texture: Texture, p: usize): bool {
  const centred = firstEntryOf(Filter.Lanczos);
  if (tapLevelX(p) != 0 || tapLevelY(p) != 0) return false;
  if (load<usize>(p, TAP_X_WEIGHTS) != centred || load<usize>(p, TAP_Y_WEIGHTS) != centred) return false;
  return (
    load<f32>(p, U_SPAN) * <f32>texture.width > NEARLY_ONE && load<f32>(p, V_SPAN) * <f32>texture.height > NEARLY_ONE
  );
}

export function filterGathered(out: usize, p: usize, texture: Texture, suppressRinging: bool): void {
  // Six slots, padded to 32 bytes, and then the 36 texels that they point at.
  const slots = push(32 + 36 * 16);
  for (let row = 0; row < 6; row++) {
    const line = slots + 32 + row * 6 * 16;
    store<usize>(slots + row * 4, line);
    readRun(texture, tapLevelX(p), tapLevelY(p), load<i32>(p, TAP_X), load<i32>(p, TAP_Y) + row, 6, line);
  }
  const rows = push(6 * ROW_BYTES);
  floatsAcross(slots, slots + 24, 0, load<usize>(p, TAP_X_WEIGHTS), rows, 16, suppressRinging);
  const sum = weighDown(p, rows);
  v128.store(out, sum);
  const share: f32 = suppressRinging ? storeWithoutRinging(out, sum, rows, texture.typicalBrightness) : 0;
  pop(slots);
  if (share == 0 || isOneTexel(texture, p)) return;
  v128.store(out, mix(v128.load(out), filterSmoothly(texture, p), splat(share)));
}
