/** The lights beyond the air, but for the stars. Each kernel's `directions` are in a frame that faces its light. */
import { AIR_EYE, AIR_HORIZON_SINE, LAMP_DIRECTION, LAMP_PITCH, LAMP_SHARE } from '../../layers/sky/codes';
import { GALAXY_COLUMNS, GALAXY_REACH, GALAXY_ROWS } from '../../layers/sky/codes';
import { planeBytes, pop, push } from '../block';
import { turnsOf } from '../math';
import { Address, BLUE, Colors, GREEN, RED, Vectors, X, Y, Z } from '../planes';
import { abs, add, clamp, div, float, fract, mad, max, min, mul, oneMinus, plus, saturate, splat, sqrt } from '../simd';
import { square, sub, times, toInt } from '../simd';
import { addLight, distanceSquared } from '../sky/horizon';
import { addRgbs } from './look';
import { Air, between, first, Lamp, toRgb } from './medium';
import { sunlightAt, sunlightColumn, sunlightRow } from './sunlight';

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

/**
 * Adds a picture whose texels hold illuminance, each spread over about `blur` radians. It lies on Lambert's map, which
 * keeps areas, and reaches `halfWidth` from its middle. So its light is the same at any size and resolution.
 */
export function addDisc(
  color: Colors,
  directions: Vectors,
  picture: Address,
  side: i32,
  halfWidth: f32,
  blur: f32,
  gain: f32,
): void {
  const perChord: f32 = float(side) / (2 * halfWidth);
  const middle: f32 = float(side - 1) / 2;
  const reach: f32 = halfWidth + 2 * blur;
  for (let at: usize = 0; at < planeBytes; at += 4) {
    const stretch: f32 = f32.sqrt(2 / max<f32>(load<f32>(directions + at, Z) + 1, 1e-6));
    const x = load<f32>(directions + at, X) * stretch;
    const y = load<f32>(directions + at, Y) * stretch;
    if (f32.abs(x) >= reach || f32.abs(y) >= reach || stretch > 100) continue;
    const sum = filterPicture(picture, side, middle + x * perChord, middle + y * perChord, blur * perChord);
    const light = times(sum, gain / (blur * blur));
    store<f32>(color + at, load<f32>(color + at, RED) + first(light), RED);
    store<f32>(color + at, load<f32>(color + at, GREEN) + f32x4.extract_lane(light, 1), GREEN);
    store<f32>(color + at, load<f32>(color + at, BLUE) + f32x4.extract_lane(light, 2), BLUE);
  }
}

/** Blacks out all within the chord `radius`. */
export function hideBehindDisc(color: Colors, directions: Vectors, radius: f32, blur: f32): void {
  for (let at: usize = 0; at < planeBytes; at += 16) {
    const chord = sqrt(distanceSquared(directions + at, 0, 0, 1));
    const shown = saturate(plus(times(plus(chord, -radius), 1 / blur), 0.5));
    v128.store(color + at, mul(v128.load(color + at, RED), shown), RED);
    v128.store(color + at, mul(v128.load(color + at, GREEN), shown), GREEN);
    v128.store(color + at, mul(v128.load(color + at, BLUE), shown), BLUE);
  }
}

/**
 * Adds `gain` · (1 − c²/reach²)³ / (c² + core²)^1.5 of the lamp's light at the eye, where c is the chord from the lamp.
 * Unlike the others here, its `directions` are in the layer's frame, and its light has been through the air.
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
  const toward = lamp + LAMP_DIRECTION;
  const end = planeBytes;
  let at: usize = 0;
  do {
    const chord2 = distanceSquared(directions + at, load<f32>(toward), load<f32>(toward, 4), load<f32>(toward, 8));
    const window = max(oneMinus(times(chord2, 1 / (reach * reach))), splat(0));
    const ratio = div(window, sqrt(plus(chord2, core * core)));
    const rise = sub(v128.load(directions + at, Y), v128.load32_splat(air, AIR_HORIZON_SINE));
    const amount = mul(mul(square(ratio), ratio), saturate(plus(times(rise, 1 / sampleRad), 0.5)));
    addLight(color + at, amount, first(light), f32x4.extract_lane(light, 1), f32x4.extract_lane(light, 2));
  } while ((at += 16) < end);
}

const GALAXY_ROW_BYTES = 16 * GALAXY_COLUMNS;

function galaxyAt(map: Address, place: usize): v128 {
  const texel = map + load<usize>(place);
  const across = v128.load32_splat(place, 16);
  const lower = between(v128.load(texel), v128.load(texel, 16), across);
  const upper = between(v128.load(texel, GALAXY_ROW_BYTES), v128.load(texel, GALAXY_ROW_BYTES + 16), across);
  return between(lower, upper, v128.load32_splat(place, 32));
}

/** The map's first and last columns are the same meridian, and its first and last rows are black. */
export function addGalaxy(color: Colors, directions: Vectors, map: Address): void {
  const place = push(48);
  const one = splat(1);
  for (let at: usize = 0; at < planeBytes; at += 16) {
    const turns = turnsOf(v128.load(directions + at, X), v128.load(directions + at, Z));
    const column = clamp(times(plus(turns, 0.5), float(GALAXY_COLUMNS - 1)), 0, float(GALAXY_COLUMNS) - 1.001);
    const up = plus(times(v128.load(directions + at, Y), 0.5 / <f32>GALAXY_REACH), 0.5);
    const row = clamp(times(up, float(GALAXY_ROWS - 1)), 0, float(GALAXY_ROWS) - 1.001);
    v128.store(place, toInt(mad(f32x4.floor(row), splat(float(GALAXY_ROW_BYTES)), times(f32x4.floor(column), 16))));
    v128.store(place, fract(column), 16);
    v128.store(place, fract(row), 32);
    const a = galaxyAt(map, place);
    addRgbs(
      color + at,
      a,
      galaxyAt(map, place + 4),
      galaxyAt(map, place + 8),
      galaxyAt(map, place + 12),
      one,
      one,
      one,
    );
  }
  pop(place);
}
