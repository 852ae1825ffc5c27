/** The discs of the sun and the moon, and their aureoles. Directions are in the layer's axes. */
import { AIR_EYE, AIR_HORIZON_COSINE, AIR_HORIZON_SINE, AIR_SUN, LAMP_DIRECTION } from '../../layers/sky/codes';
import { LAMP_PITCH, LAMP_SHARE, LAMP_VIEW, VIEW_GROUND_ROWS, VIEW_SKY_ROWS } from '../../layers/sky/codes';
import { planeBytes } from '../block';
import { elementOf, Matrix, xIn, yIn, zIn } from '../matrix';
import { Address, BLUE, Colors, GREEN, RED, Vectors, Y } from '../planes';
import { abs, add, div, float, max, min, mul, oneMinus, plus, saturate, splat, sqrt, square, sub } from '../simd';
import { times } from '../simd';
import { addLight, distanceSquared } from '../sky/horizon';
import { VIEW_ROW_BYTES } from './look';
import { Air, between, first, Lamp, toRgb } from './medium';
import { cosineOf } from './ray';
import { sunlightAt, sunlightColumn, sunlightRow } from './sunlight';
import { CLEARNESS, widestTangent } from './view';

/** The cubic B-spline, of radius 2. Samples no further apart than its unit add up to its area within 1%. */
function spline(x: f32): f32 {
  const outer = max(sub(f32x4(2, 1, 0, 0), abs(splat(x))), splat(0));
  const cubes = mul(square(outer), outer);
  return (first(cubes) - 4 * f32x4.extract_lane(cubes, 1)) / 6;
}

/** The texels around (u, v), weighed by a spline whose unit is `span` texels. */
function filterPicture(picture: Address, side: i32, u: f32, v: f32, span: f32): v128 {
  const right = min(<i32>f32.floor(u + 2 * span), side - 1);
  const top = min(<i32>f32.floor(v + 2 * span), side - 1);
  let sum = splat(0);
  for (let y = max(<i32>f32.ceil(v - 2 * span), 0); y <= top; y++) {
    let row = splat(0);
    for (let x = max(<i32>f32.ceil(u - 2 * span), 0); x <= right; x++)
      row = add(row, times(v128.load(picture + 16 * (y * side + x)), spline((float(x) - u) / span)));
    sum = add(sum, times(row, spline((float(y) - v) / span)));
  }
  return sum;
}

/** The share of white light that comes through the air at the sine of a pitch, or at the horizon if that is higher. */
function clearnessToward(air: Air, sine: f32): v128 {
  const horizonSine = load<f32>(air, AIR_HORIZON_SINE);
  const horizonCosine = load<f32>(air, AIR_HORIZON_COSINE);
  const ring = cosineOf(sine);
  const rise: f32 = (sine * horizonCosine - ring * horizonSine) / (ring * horizonCosine + sine * horizonSine + 1);
  const root = min<f32>(f32.sqrt(max<f32>(rise, 0) / widestTangent(air, 1)), 0.99999);
  const row = float(VIEW_GROUND_ROWS) + root * float(VIEW_SKY_ROWS - 1);
  const cell = load<usize>(air + AIR_SUN, LAMP_VIEW) + <i32>row * VIEW_ROW_BYTES + CLEARNESS;
  return between(v128.load(cell), v128.load(cell + VIEW_ROW_BYTES), splat(row - f32.floor(row)));
}

/**
 * Adds a picture whose texels hold illuminance, each spread over about `blur` radians. It lies on Lambert's map, which
 * keeps areas, and reaches `halfWidth` along the x and y of `axes`. A sample's offset from the middle is scaled by
 * `toTrue` to find the air that dims it, and by `toSharp` to find whether the horizon hides it. So the light is that of
 * the true disc at any size and resolution.
 */
export function addDisc(
  color: Colors,
  directions: Vectors,
  air: Air,
  axes: Matrix,
  picture: Address,
  side: i32,
  halfWidth: f32,
  blur: f32,
  gain: f32,
  toTrue: f32,
  toSharp: f32,
): void {
  const perChord: f32 = float(side) / (2 * halfWidth);
  const middle: f32 = float(side - 1) / 2;
  const reach: f32 = halfWidth + 2 * blur;
  const middleSine = elementOf(axes, 2, 1);
  const overHorizon = middleSine - load<f32>(air, AIR_HORIZON_SINE);
  for (let at: usize = 0; at < planeBytes; at += 4) {
    const stretch: f32 = f32.sqrt(2 / max<f32>(first(zIn(axes, directions + at)) + 1, 1e-6));
    const x = first(xIn(axes, directions + at)) * stretch;
    const y = first(yIn(axes, directions + at)) * stretch;
    if (f32.abs(x) >= reach || f32.abs(y) >= reach || stretch > 100) continue;
    const offset = load<f32>(directions + at, Y) - middleSine;
    const shown = saturate(splat((overHorizon / toSharp + offset) / blur + 0.5));
    const sum = filterPicture(picture, side, middle + x * perChord, middle + y * perChord, blur * perChord);
    const light = mul(times(sum, gain / (blur * blur)), mul(shown, clearnessToward(air, middleSine + offset * toTrue)));
    store<f32>(color + at, load<f32>(color + at, RED) + first(light), RED);
    store<f32>(color + at, load<f32>(color + at, GREEN) + f32x4.extract_lane(light, 1), GREEN);
    store<f32>(color + at, load<f32>(color + at, BLUE) + f32x4.extract_lane(light, 2), BLUE);
  }
}

function chordSquared(directions: Vectors, lamp: Lamp): v128 {
  const toward = lamp + LAMP_DIRECTION;
  return distanceSquared(directions, load<f32>(toward), load<f32>(toward, 4), load<f32>(toward, 8));
}

/** Blacks out all within the chord `radius` of a lamp. */
export function hideBehindDisc(color: Colors, directions: Vectors, lamp: Lamp, radius: f32, blur: f32): void {
  for (let at: usize = 0; at < planeBytes; at += 16) {
    const chord = sqrt(chordSquared(directions + at, lamp));
    const shown = saturate(plus(times(plus(chord, -radius), 1 / blur), 0.5));
    v128.store(color + at, mul(v128.load(color + at, RED), shown), RED);
    v128.store(color + at, mul(v128.load(color + at, GREEN), shown), GREEN);
    v128.store(color + at, mul(v128.load(color + at, BLUE), shown), BLUE);
  }
}

/**
 * Adds `gain` · (1 − c²/reach²)³ / (c² + core²)^1.5 of the lamp's light at the eye, where c is the chord from the lamp.
 */
export function addAureole(
  color: Colors,
  directions: Vectors,
  air: Air,
  lamp: Lamp,
  core: f32,
  reach: f32,
  gain: f32,
  sampleRad: f32,
): void {
  const row = sunlightRow(load<f32>(air, AIR_EYE));
  const column = sunlightColumn(load<f32>(lamp, LAMP_PITCH));
  const rgb = toRgb(air, sunlightAt(air, 0, row, column), sunlightAt(air, 16, row, column));
  const light = times(mul(rgb, v128.load(lamp, LAMP_SHARE)), gain);
  const end = planeBytes;
  let at: usize = 0;
  do {
    const chord2 = chordSquared(directions + at, lamp);
    const window = max(oneMinus(times(chord2, 1 / (reach * reach))), splat(0));
    const ratio = div(window, sqrt(plus(chord2, core * core)));
    const rise = sub(v128.load(directions + at, Y), v128.load32_splat(air, AIR_HORIZON_SINE));
    const amount = mul(mul(square(ratio), ratio), saturate(plus(times(rise, 1 / sampleRad), 0.5)));
    addLight(color + at, amount, first(light), f32x4.extract_lane(light, 1), f32x4.extract_lane(light, 2));
  } while ((at += 16) < end);
}
