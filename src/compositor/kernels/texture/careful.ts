/** The general case: gathers the window texel by texel, across edges, and minds suns. */
import { Filter } from '../../codes';
import { pop, push, resultOf, TAP_X, TAP_X_WEIGHTS, TAP_Y, TAP_Y_WEIGHTS, U_SPAN, V_SPAN } from '../block';
import { all, mix } from '../simd';
import { floatsAcross, ROW_BYTES } from './across';
import { settleFloats, weighDown } from './down';
import { readRun } from './pyramid';
import { filterSmoothly } from './smooth';
import { tapLevelX, tapLevelY } from './taps';
import { Texture } from './texture';
import { firstEntryOf } from './weights';

/** Whether the sample is one texel of the bitmap, in place and in size. It then comes back unchanged, sun or not. */
function isOneTexel(texture: Texture, p: usize): bool {
  const centred = firstEntryOf(Filter.Lanczos);
  if (tapLevelX(p) != 0 || tapLevelY(p) != 0) return false;
  if (load<usize>(p, TAP_X_WEIGHTS) != centred || load<usize>(p, TAP_Y_WEIGHTS) != centred) return false;
  return load<f32>(p, U_SPAN) * <f32>texture.width > 0.97 && load<f32>(p, V_SPAN) * <f32>texture.height > 0.97;
}

export function filterCarefully(texture: Texture, p: usize, typical: f32): void {
  const slots = push(32 + 36 * 16);
  for (let row = 0; row < 6; row++) {
    const line = slots + 32 + row * 6 * 16;
    store<usize>(slots + row * 4, line);
    readRun(texture, tapLevelX(p), tapLevelY(p), load<i32>(p, TAP_X), load<i32>(p, TAP_Y) + row, 6, line);
  }
  const rows = push(6 * ROW_BYTES);
  floatsAcross(slots, slots + 24, 0, load<usize>(p, TAP_X_WEIGHTS), rows, 16);
  const sum = weighDown(p, rows);
  v128.store(resultOf(p), sum);
  const share: f32 = typical == 0 ? 0 : settleFloats(p, sum, rows, typical);
  pop(slots);
  if (share == 0 || isOneTexel(texture, p)) return;
  v128.store(resultOf(p), mix(v128.load(resultOf(p)), filterSmoothly(texture, p), all(share)));
}
