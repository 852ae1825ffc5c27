/**
 * Tables of what the eye sees by the light of one lamp, as if that were as bright as the sun. Columns are even in the
 * sine of half the bearing from it. Rows are even in the root of the tangent of half the angle from the horizon.
 */
import { AIR_DIFFUSE, AIR_EYE, AIR_GLOW, AIR_GROUND_RGB, AIR_HORIZON_COSINE } from '../../layers/sky/codes';
import { AIR_HORIZON_SINE, DIFFUSE_BEARINGS, DIFFUSE_PITCHES, SPECTRUM_BYTES } from '../../layers/sky/codes';
import { VEIL_COLUMNS, VEIL_GROUND_ROWS, VEIL_SKY_ROWS, VEIL_STEPS } from '../../layers/sky/codes';
import { VIEW_CELL_BYTES, VIEW_COLUMNS, VIEW_GROUND_ROWS, VIEW_SKY_ROWS, VIEW_STEPS } from '../../layers/sky/codes';
import { pop, push } from '../block';
import { cosPi, exp2, log2, PI } from '../math';
import { Address } from '../planes';
import { add, counting, div, float, mad, max, min, mul, oneMinus, splat, sumOfLanes, times, toFloat } from '../simd';
import { addDiffuse, FAN_BYTES, FROM_ABOVE, irradianceAt, levelOf, placeOfPitch } from './diffuse';
import { sunOnGround } from './gather';
import { addTo, Air, gasPhase, spectrumToRgb, toRgb } from './medium';
import { dotFan } from './orders';
import { ARC, cosineOf, degreesOf, END_ARC, GAS_WEIGHT, HAZE_WEIGHT, HEIGHT, pushSteps, RADIUS, Step } from './ray';
import { horizonSine, STEP_BYTES, TRANSMITTANCE } from './ray';
import { sineOfDegrees, sunlightAt, sunlightColumn, sunlightRow } from './sunlight';

/** A cell. The light that haze has scattered once lacks its phase function, which is too sharp to look up. */
export const SMOOTH_LIGHT = 0;
export const HAZE_LIGHT = 16;
/** The ground's light as it reaches the eye. */
export const GROUND_LIGHT = 32;
/** The share of white light that gets through: from space in a view, and from the step in a veil. */
export const CLEARNESS = 48;

/** What is kept for each column: the sums of light that gas and haze scatter once, and a weight for each bearing. */
const GAS_SUM = 0;
const HAZE_SUM = 32;
const BEARING_WEIGHTS = 64;
const BEARING_COSINE = 96;
const COLUMN_BYTES = 112;

/**
 * From a metre up, a smooth Earth ends 4 km away in a hard line, where real land goes on in ridges until the air hides
 * it. So ground near the horizon is seen as if from this height in km.
 */
export const HILLTOP: f32 = 0.12;

/** The night sky glows from a shell at this height, so it is brighter where a ray crosses that at a slant. */
const GLOW_HEIGHT: f32 = 90;
/** The mean radiance of the night sky and the dark ground together, as a share of that overhead. */
const MEAN_GLOW: f32 = 0.8;

/** The tangent of half the angle from the horizon to straight up, if `side` is 1, or straight down, if it is −1. */
export function widestTangent(air: Air, side: f32): f32 {
  return load<f32>(air, AIR_HORIZON_COSINE) / (1 + side * load<f32>(air, AIR_HORIZON_SINE));
}

export function sineOfRow(air: Air, row: i32, groundRows: i32, skyRows: i32): f32 {
  const side: f32 = row < groundRows ? -1 : 1;
  const root: f32 = side < 0 ? 1 - float(row) / float(groundRows - 1) : float(row - groundRows) / float(skyRows - 1);
  const t: f32 = side * root * root * widestTangent(air, side);
  const sine: f32 =
    (2 * t * load<f32>(air, AIR_HORIZON_COSINE) + (1 - t * t) * load<f32>(air, AIR_HORIZON_SINE)) / (1 + t * t);
  return min<f32>(max<f32>(sine, -1), 1);
}

/** The weights are those of the cosine series through a fan's bearings. */
function pushColumns(count: i32): usize {
  const columns = push(count * COLUMN_BYTES);
  memory.fill(columns, 0, count * COLUMN_BYTES);
  for (let i = 0; i < count; i++) {
    const halfSine: f32 = float(i) / float(count - 1);
    const halfTurns = degreesOf(halfSine, cosineOf(halfSine)) / 90;
    store<f32>(columns + i * COLUMN_BYTES, 1 - 2 * halfSine * halfSine, BEARING_COSINE);
    for (let bearing = 0; bearing < DIFFUSE_BEARINGS; bearing++) {
      let sum: f32 = -1;
      for (let term = 0; term < DIFFUSE_BEARINGS; term += 4) {
        const terms = toFloat(counting(term));
        const there = cosPi(times(terms, (float(bearing) + 0.5) / float(DIFFUSE_BEARINGS)));
        sum += 2 * sumOfLanes(mul(there, cosPi(times(terms, halfTurns))));
      }
      store<f32>(columns + i * COLUMN_BYTES + 4 * bearing, sum / float(DIFFUSE_BEARINGS), BEARING_WEIGHTS);
    }
  }
  return columns;
}

function addDirect(columns: usize, count: i32, air: Air, step: Step, sunDeg: f32): void {
  const row = sunlightRow(load<f32>(step, HEIGHT));
  for (let column = columns; column < columns + count * COLUMN_BYTES; column += COLUMN_BYTES) {
    const place = sunlightColumn(sunDeg + load<f32>(step, ARC) * load<f32>(column, BEARING_COSINE));
    const low = sunlightAt(air, 0, row, place);
    const high = sunlightAt(air, 16, row, place);
    addTo(column + GAS_SUM, mul(low, v128.load(step, GAS_WEIGHT)));
    addTo(column + GAS_SUM + 16, mul(high, v128.load(step + 16, GAS_WEIGHT)));
    addTo(column + HAZE_SUM, mul(low, v128.load(step, HAZE_WEIGHT)));
    addTo(column + HAZE_SUM + 16, mul(high, v128.load(step + 16, HAZE_WEIGHT)));
  }
}

/** Reads four of the table's pitches through a Catmull-Rom spline, as straight lines would show as rings in haze. */
function addSmoothDiffuse(fan: usize, air: Air, step: Step, sunDeg: usize, pitchDeg: f32): void {
  const table = load<usize>(air, AIR_DIFFUSE);
  const arcDeg = load<f32>(step, ARC);
  const level = levelOf(load<f32>(step, HEIGHT));
  const place = placeOfPitch(pitchDeg + arcDeg);
  const pitch = <i32>place;
  const t: f32 = place - float(pitch);
  let a: f32 = -0.5 * t * (1 - t) * (1 - t);
  let b: f32 = 1 + t * t * (1.5 * t - 2.5);
  let d: f32 = -0.5 * t * t * (1 - t);
  let c: f32 = 1 - a - b - d;
  // Past either end, the table goes on as a parabola through its last three pitches.
  if (pitch == 0 || pitch == DIFFUSE_PITCHES - 2) {
    const bend: f32 = -0.5 * t * (1 - t);
    a = pitch == 0 ? 0 : bend;
    d = pitch == 0 ? bend : 0;
    b = 1 - t + (pitch == 0 ? bend : -2 * bend);
    c = 1 - a - b - d;
  }
  if (pitch > 0) addDiffuse(fan, sunDeg, 1, table, step, arcDeg, level, pitch - 1, a, b);
  else addDiffuse(fan, sunDeg, 1, table, step, arcDeg, level, 0, b, 0);
  if (pitch < DIFFUSE_PITCHES - 2) addDiffuse(fan, sunDeg, 1, table, step, arcDeg, level, pitch + 1, c, d);
  else addDiffuse(fan, sunDeg, 1, table, step, arcDeg, level, pitch, 0, c);
}

function clearnessOf(air: Air, step: Step): v128 {
  return min(splat(1), div(spectrumToRgb(air, step + TRANSMITTANCE), max(toRgb(air, splat(1), splat(1)), splat(1e-9))));
}

/** Writes the light so far. Diffuse light is spread over the columns as its logarithm, which is the smoother. */
function storeCells(
  out: usize,
  columns: usize,
  count: i32,
  air: Air,
  fan: usize,
  step: Step,
  sine: f32,
  sunDeg: f32,
): void {
  const logarithms = push(FAN_BYTES);
  for (let at = 0; at < FAN_BYTES; at += SPECTRUM_BYTES) {
    const rgb = spectrumToRgb(air, fan + at);
    // A channel that is next to nothing would swing the series about, so each is raised by a little of all three.
    v128.store(logarithms + at, log2(max(rgb, splat(1e-3 * sumOfLanes(rgb) + 1e-25))));
  }
  const clearness = clearnessOf(air, step);
  const glow = times(mul(v128.load(air, AIR_GLOW), oneMinus(clearness)), MEAN_GLOW);
  const level = cosineOf(sine) * sineOfDegrees(90 - sunDeg);
  const upright = sine * sineOfDegrees(sunDeg);
  for (let column = columns; column < columns + count * COLUMN_BYTES; column += COLUMN_BYTES, out += VIEW_CELL_BYTES) {
    const diffuse = add(exp2(dotFan(logarithms, column + BEARING_WEIGHTS)), glow);
    const phase = gasPhase(splat(upright + level * load<f32>(column, BEARING_COSINE)));
    v128.store(out, mad(spectrumToRgb(air, column + GAS_SUM), phase, diffuse), SMOOTH_LIGHT);
    v128.store(out, spectrumToRgb(air, column + HAZE_SUM), HAZE_LIGHT);
    v128.store(out, splat(0), GROUND_LIGHT);
    v128.store(out, clearness, CLEARNESS);
  }
  pop(logarithms);
}

function groundIrradiance(air: Air, half: usize, last: Step, sunDeg: f32): v128 {
  const fromSky = irradianceAt(load<usize>(air, AIR_DIFFUSE), 0, FROM_ABOVE, half, sunDeg);
  return mul(add(sunOnGround(air, half, sunDeg), fromSky), v128.load(last + half, TRANSMITTANCE));
}

function endOnGround(out: usize, columns: usize, air: Air, last: Step, sunDeg: f32): void {
  const glow = mul(v128.load(air, AIR_GLOW), clearnessOf(air, last));
  for (let i = 0; i < VIEW_COLUMNS; i++, out += VIEW_CELL_BYTES) {
    const thereDeg = sunDeg + load<f32>(last, END_ARC) * load<f32>(columns + i * COLUMN_BYTES, BEARING_COSINE);
    const light = toRgb(air, groundIrradiance(air, 0, last, thereDeg), groundIrradiance(air, 16, last, thereDeg));
    v128.store(out, mul(add(times(light, 1 / PI), glow), v128.load(air, AIR_GROUND_RGB)), GROUND_LIGHT);
    v128.store(out, splat(0), CLEARNESS);
  }
}

/** Adds the night sky's glow, by van Rhijn's law. */
function endInSpace(out: usize, air: Air, last: Step, sine: f32): void {
  const slant = cosineOf((cosineOf(sine) * (RADIUS + load<f32>(air, AIR_EYE))) / (RADIUS + GLOW_HEIGHT));
  const glow = times(mul(v128.load(air, AIR_GLOW), clearnessOf(air, last)), 1 / slant);
  for (let i = 0; i < VIEW_COLUMNS; i++) addTo(out + i * VIEW_CELL_BYTES + SMOOTH_LIGHT, glow);
}

function march(out: usize, air: Air, sunDeg: f32, eye: f32, sine: f32, lands: bool, isVeil: bool): void {
  const count = isVeil ? VEIL_COLUMNS : VIEW_COLUMNS;
  const stepCount = isVeil ? VEIL_STEPS : VIEW_STEPS;
  const fan = push(FAN_BYTES + 4);
  memory.fill(fan, 0, FAN_BYTES);
  store<f32>(fan + FAN_BYTES, sunDeg);
  const columns = pushColumns(count);
  const steps = pushSteps(air, eye, sine, lands, stepCount);
  const last = steps + (stepCount - 1) * STEP_BYTES;
  for (let step = steps; step <= last; step += STEP_BYTES) {
    addDirect(columns, count, air, step, sunDeg);
    addSmoothDiffuse(fan, air, step, fan + FAN_BYTES, degreesOf(sine, cosineOf(sine)));
    if (isVeil) out += count * VIEW_CELL_BYTES;
    if (isVeil || step == last) storeCells(out, columns, count, air, fan, step, sine, sunDeg);
  }
  if (!isVeil && lands) endOnGround(out, columns, air, last, sunDeg);
  if (!isVeil && !lands) endInSpace(out, air, last, sine);
  pop(fan);
}

export function tabulateView(out: Address, air: Air, sunDeg: f32, row: i32): void {
  const eye = load<f32>(air, AIR_EYE);
  const sine = sineOfRow(air, row, VIEW_GROUND_ROWS, VIEW_SKY_ROWS);
  if (row >= VIEW_GROUND_ROWS) {
    march(out, air, sunDeg, eye, sine, false, false);
    return;
  }
  const far = float(row) / float(VIEW_GROUND_ROWS - 1);
  const raised = max<f32>(eye, HILLTOP * far * far * far * far);
  march(out, air, sunDeg, raised, max<f32>(sine + horizonSine(raised) - horizonSine(eye), -1), true, false);
}

/** A row of a veil is a run of columns at the eye, and one for the end of each step. */
export function tabulateVeil(out: Address, air: Air, sunDeg: f32, row: i32): void {
  memory.fill(out, 0, VEIL_COLUMNS * VIEW_CELL_BYTES);
  for (let i = 0; i < VEIL_COLUMNS; i++) v128.store(out + i * VIEW_CELL_BYTES, splat(1), CLEARNESS);
  const sine = sineOfRow(air, row, VEIL_GROUND_ROWS, VEIL_SKY_ROWS);
  march(out, air, sunDeg, load<f32>(air, AIR_EYE), sine, row < VEIL_GROUND_ROWS, true);
}
