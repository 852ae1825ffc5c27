/**
 * Shafts of light in the haze under a deck. Followed up towards the light, the points of a ray fall on a line across the
 * deck's shadows, and every ray's line starts at the same place: the eye's. So the mean light along all such lines is
 * tabulated by bearing and length, and a ray needs one look-up where it would need dozens of samples.
 */
import { SHAFT_BEARINGS, SHAFT_LENGTHS, Slot } from '../../layers/weather/codes';
import { planeBytes } from '../block';
import { cosPi, sinPi, turnsOf } from '../math';
import { Address, Plane, Vectors, X, Y, Z } from '../planes';
import { clamp, counting, div, float, hypot, mad, max, min, mix, mul, plus, saturate, splat, splatInt } from '../simd';
import { sqrt, sub, times, toFloat, toInt } from '../simd';
import { bent, crossing, curveOf, Deck, DISTANCE, numberOf, OPACITY, Sight, valueOf } from './deck';
import { pairsAt } from './grid';
import { shadowAt } from './shadow';
import { beamThrough, eyeOf, heightAt, highness, toDeck, toGround } from './shelter';

/** The longest line, in cells. The table's lengths go as squares, to be finest near the eye. */
const LONGEST_LINE: f32 = 640;
const SAMPLES_A_LENGTH = 4;
/** Haze hides the shafts that are much further than this many metres. */
const HAZE_METRES: f32 = 25e3;

const LINE_BYTES = SHAFT_LENGTHS * 4;

/** Fills the lines of four bearings. They start at `x` and `z`, in the deck's cells. */
export function fillShafts(
  out: Address,
  rowStep: i32,
  first: i32,
  shadow: Address,
  levels: i32,
  extinction: f32,
  x: f32,
  z: f32,
): void {
  const halfTurns = plus(times(toFloat(counting(first)), 2 / float(SHAFT_BEARINGS)), -1);
  const dx = sinPi(halfTurns);
  const dz = cosPi(halfTurns);
  let sum = splat(0);
  let done: f32 = 0;
  for (let length = 0; length < SHAFT_LENGTHS; length++) {
    const root = float(length) / float(SHAFT_LENGTHS - 1);
    const step = (LONGEST_LINE * root * root + 0.01 - done) / float(SAMPLES_A_LENGTH);
    for (let sample = 0; sample < SAMPLES_A_LENGTH; sample++) {
      const atX = plus(times(dx, done + step / 2), x);
      const atZ = plus(times(dz, done + step / 2), z);
      const path = shadowAt(splatInt(<i32>shadow), levels, bent(atX, atZ), splat(0), bent(atZ, atX));
      sum = mad(beamThrough(path, extinction), splat(step), sum);
      done += step;
    }
    const mean = times(sum, 1 / done);
    v128.store32_lane(out + 4 * length, mean, 0);
    v128.store32_lane(out + 4 * length + rowStep, mean, 1);
    v128.store32_lane(out + 4 * length + 2 * rowStep, mean, 2);
    v128.store32_lane(out + 4 * length + 3 * rowStep, mean, 3);
  }
}

/** Reads between two lengths of one bearing. Each lane of `at` is the address of the shorter. */
function alongLines(at: v128, further: v128): v128 {
  const first = pairsAt(i32x4.extract_lane(at, 0), i32x4.extract_lane(at, 1));
  const last = pairsAt(i32x4.extract_lane(at, 2), i32x4.extract_lane(at, 3));
  return mix(v128.shuffle<f32>(first, last, 0, 2, 4, 6), v128.shuffle<f32>(first, last, 1, 3, 5, 7), further);
}

/** The mean light along the lines that end `x` and `z` from their start. */
function lightAlong(deck: Deck, x: v128, z: v128): v128 {
  const bearing = times(saturate(plus(turnsOf(x, z), 0.5)), float(SHAFT_BEARINGS));
  const length = times(clamp(sqrt(times(hypot(x, z), 1 / LONGEST_LINE)), 0, 0.9999), float(SHAFT_LENGTHS - 1));
  const line = f32x4.floor(bearing);
  const shorter = f32x4.floor(length);
  const at = i32x4.add(toInt(mad(line, splat(float(LINE_BYTES)), times(shorter, 4))), valueOf(deck, Slot.Shafts));
  const further = sub(length, shorter);
  return mix(alongLines(at, further), alongLines(i32x4.add(at, splatInt(LINE_BYTES)), further), sub(bearing, line));
}

/** Writes how far each ray runs under a deck before it meets cloud, and the share of the air on that way which is lit. */
export function traceHaze(lit: Plane, lengths: Plane, sight: Sight, directions: Vectors, deck: Deck): void {
  const ceiling = max(numberOf(deck, Slot.Base), eyeOf(deck)) + min<f32>(200, 0.3 * numberOf(deck, Slot.Thickness));
  const fromEye = toDeck(deck, splat(eyeOf(deck)));
  const end = planeBytes;
  let at: usize = 0;
  do {
    const direction = directions + at;
    const up = v128.load(direction, Y);
    const whole = min(crossing(up, curveOf(up, 1), eyeOf(deck) - ceiling, 1, 0), toGround(deck, direction));
    const length = mix(whole, min(whole, v128.load(sight + at, DISTANCE)), v128.load(sight + at, OPACITY));
    let share = valueOf(deck, Slot.Clearness);
    if (highness(deck) > 0) {
      // Of a long ray only the nearer part is looked up, and the rest has the mean shadow.
      const near = div(splat(HAZE_METRES), plus(length, HAZE_METRES));
      const t = mul(length, near);
      const cells = div(t, valueOf(deck, Slot.Cell));
      const climb = sub(toDeck(deck, heightAt(deck, direction, t)), fromEye);
      const x = mad(climb, valueOf(deck, Slot.LightX), mul(v128.load(direction, X), cells));
      const z = mad(climb, valueOf(deck, Slot.LightZ), mul(v128.load(direction, Z), cells));
      share = mix(share, lightAlong(deck, x, z), times(sqrt(near), highness(deck)));
    }
    v128.store(lit + at, mix(splat(1), share, valueOf(deck, Slot.Overhead)));
    v128.store(lengths + at, length);
  } while ((at += 16) < end);
}
