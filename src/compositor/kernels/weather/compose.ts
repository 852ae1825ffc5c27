/** Lays the decks over a clear sky: in order of depth, in colour, behind the air, and with their shadows in the haze. */
import { COLOR_BYTES, PLANE_BYTES } from '../../codes';
import { AIR_KEY, AIR_SUN } from '../../layers/sky/codes';
import { Slot } from '../../layers/weather/codes';
import { addRgbs } from '../air/look';
import { Air } from '../air/medium';
import { veil } from '../air/veil';
import { planeBytes, pop, push } from '../block';
import { fill } from '../color';
import { BLUE, Colors, Plane, Vectors } from '../planes';
import { above, add, div, inverseOrZero, mad, max, min, mix, mul, oneMinus, plus, saturate, select } from '../simd';
import { splat, sub, times } from '../simd';
import { crossCirrus } from './cirrus';
import { Deck, deckCount, deckOf, DISTANCE, GROUND, isVeil, KEY, numberOf, OPACITY, SHADED_AIR, Sight } from './deck';
import { SIGHT_BYTES, SKY, Weather } from './deck';
import { marchDeck } from './march';
import { colorAt, GROUND_COLOR, KEY_COLOR, paletteColumn, paletteRow, SKY_COLOR } from './palette';
import { traceHaze } from './shafts';
import { shelterAt, toGround } from './shelter';

/** The planes of the work. Decks are laid from the highest down. */
type Work = usize;
/** The share of each sample that shows what is beyond the present deck, and the share of the haze that those leave lit. */
const BEYOND: usize = 0;
const LIT: usize = PLANE_BYTES;
/** The share of the haze that the present deck leaves lit. */
const LIT_HERE: usize = 2 * PLANE_BYTES;
const METRES: usize = 3 * PLANE_BYTES;
const KILOMETRES: usize = 4 * PLANE_BYTES;
/** Colours: all the light of the clear air, what the air adds and lets through up to a distance, and a deck's own. */
const CLEAR_AIR: usize = 5 * PLANE_BYTES;
const VEIL: usize = CLEAR_AIR + COLOR_BYTES;
const THROUGH: usize = VEIL + COLOR_BYTES;
const CLOUD: usize = THROUGH + COLOR_BYTES;
const WORK_BYTES: usize = CLOUD + COLOR_BYTES;

function veilTo(work: Work, metres: Plane, directions: Vectors, air: Air): void {
  for (let at: usize = 0; at < planeBytes; at += 16)
    v128.store(work + at, times(v128.load(metres + at), 0.001), KILOMETRES);
  veil(work + VEIL, work + THROUGH, directions, work + KILOMETRES, air);
}

/** The light of the air up to the veil's distance, had it all been in shadow. `p` is in the plane of one `channel`. */
function shadedVeil(p: Work, weather: Weather, channel: usize, depth: v128): v128 {
  return mul(
    saturate(mul(oneMinus(v128.load(p, THROUGH)), depth)),
    v128.load32_splat(weather + (channel / PLANE_BYTES) * 4, SHADED_AIR),
  );
}

/** Swaps sunlit air for shaded air, as far as a deck's shadows reach, in front of all that is beyond it. */
function shadeHaze(
  out: Colors,
  work: Work,
  sight: Sight,
  directions: Vectors,
  weather: Weather,
  deck: Deck,
  air: Air,
): void {
  traceHaze(work + LIT_HERE, work + METRES, sight, directions, deck);
  veilTo(work, work + METRES, directions, air);
  for (let at: usize = 0; at < planeBytes; at += 16) {
    const p = work + at;
    const lit = mul(v128.load(p, LIT), v128.load(p, LIT_HERE));
    const share = mul(v128.load(p, BEYOND), sub(v128.load(p, LIT), lit));
    const lands = f32x4.ge(v128.load(p, METRES), toGround(deck, directions + at));
    v128.store(p, lit, LIT);
    for (let channel: usize = 0; channel <= BLUE; channel += PLANE_BYTES) {
      // The veil's table is the coarser, so it must not take away more than the clear air's gave.
      const all = v128.load(p + channel, CLEAR_AIR);
      const veiled = v128.load(p + channel, VEIL);
      const sunlit = select(lands, all, min(all, veiled));
      // Far ground has more air in front of it than the veil knows of, in proportion to its light.
      const depth = select(lands, mul(all, inverseOrZero(veiled)), splat(1));
      const change = sub(shadedVeil(p + channel, weather, channel, depth), sunlit);
      v128.store(out + at + channel, mad(change, share, v128.load(out + at + channel)));
    }
  }
}

/** `places` holds three vectors: the key's columns of the palette, the others' columns, and the rows. */
function colorOf(deck: Deck, sight: Sight, places: usize, lane: usize): v128 {
  const row = load<f32>(places + lane, 32);
  const column = load<f32>(places + lane, 16);
  const key = mul(colorAt(deck, KEY_COLOR, load<f32>(places + lane), row), v128.load32_splat(sight + lane, KEY));
  const sky = mad(colorAt(deck, SKY_COLOR, column, row), v128.load32_splat(sight + lane, SKY), key);
  return max(splat(0), mad(colorAt(deck, GROUND_COLOR, column, row), v128.load32_splat(sight + lane, GROUND), sky));
}

/** Turns what the rays saw of deck number `index` into colour, in the shadow of the higher ones. */
function colorDeck(color: Colors, sight: Sight, directions: Vectors, weather: Weather, index: i32, air: Air): void {
  const deck = deckOf(weather, index);
  const places = push(48);
  const one = splat(1);
  fill(color, 0, 0, 0, 0);
  for (let at: usize = 0; at < planeBytes; at += 16) {
    const p = sight + at;
    if (!v128.any_true(above(v128.load(p, OPACITY), 0))) continue;
    const t = v128.load(p, DISTANCE);
    for (let i = 0; i < index; i++)
      v128.store(p, mul(v128.load(p, KEY), shelterAt(deckOf(weather, i), directions + at, t)), KEY);
    v128.store(places, paletteColumn(air + AIR_KEY, directions + at, t));
    v128.store(places, paletteColumn(air + AIR_SUN, directions + at, t), 16);
    v128.store(places, paletteRow(deck, directions + at, t), 32);
    const first = colorOf(deck, p, places, 0);
    addRgbs(
      color + at,
      first,
      colorOf(deck, p, places, 4),
      colorOf(deck, p, places, 8),
      colorOf(deck, p, places, 12),
      one,
      one,
      one,
    );
  }
  pop(places);
}

/** The share of four samples that shows deck number `index`. Two decks at much the same distance blend. */
function shareOf(sights: Sight, index: i32, count: i32): v128 {
  const own = sights + index * SIGHT_BYTES;
  const distance = v128.load(own, DISTANCE);
  let share = v128.load(own, OPACITY);
  for (let other = sights; other < sights + count * SIGHT_BYTES; other += SIGHT_BYTES) {
    if (other === own) continue;
    const others = v128.load(other, DISTANCE);
    const inFront = saturate(plus(div(sub(distance, others), plus(times(add(distance, others), 0.04), 1)), 0.5));
    share = mul(share, oneMinus(mul(inFront, v128.load(other, OPACITY))));
  }
  return share;
}

function anyCloud(sight: Sight): bool {
  for (let at: usize = 0; at < planeBytes; at += 16)
    if (v128.any_true(above(v128.load(sight + at, OPACITY), 0))) return true;
  return false;
}

function layDeck(
  out: Colors,
  work: Work,
  sights: Sight,
  directions: Vectors,
  weather: Weather,
  index: i32,
  air: Air,
): void {
  const sight = sights + index * SIGHT_BYTES;
  colorDeck(work + CLOUD, sight, directions, weather, index, air);
  veilTo(work, sight + DISTANCE, directions, air);
  for (let at: usize = 0; at < planeBytes; at += 16) {
    const share = shareOf(sights + at, index, deckCount(weather));
    v128.store(work + at, add(v128.load(work + at, BEYOND), share), BEYOND);
    for (let channel: usize = 0; channel <= BLUE; channel += PLANE_BYTES) {
      const p = work + at + channel;
      const haze = mix(shadedVeil(p, weather, channel, splat(1)), v128.load(p, VEIL), v128.load(work + at, LIT));
      const light = mad(v128.load(p, CLOUD), v128.load(p, THROUGH), haze);
      v128.store(out + at + channel, add(v128.load(out + at + channel), v128.and(above(share, 0), mul(light, share))));
    }
  }
}

/** `out` comes with the clear air's light. `beyond` has the ground's, the sun's, the moon's and the stars'. */
export function addClouds(out: Colors, beyond: Colors, directions: Vectors, weather: Weather, air: Air): void {
  const count = deckCount(weather);
  const work = push(WORK_BYTES);
  const sights = push(count * SIGHT_BYTES);
  for (let i = 0; i < count; i++) {
    if (isVeil(deckOf(weather, i))) crossCirrus(sights + i * SIGHT_BYTES, directions, deckOf(weather, i));
    else marchDeck(sights + i * SIGHT_BYTES, directions, deckOf(weather, i));
  }
  memory.copy(work + CLEAR_AIR, out, COLOR_BYTES);
  for (let at: usize = 0; at < planeBytes; at += 16) {
    let clear = splat(1);
    for (let i = 0; i < count; i++) clear = mul(clear, oneMinus(v128.load(sights + i * SIGHT_BYTES + at, OPACITY)));
    v128.store(work + at, clear, BEYOND);
    v128.store(work + at, splat(1), LIT);
    for (let c = at; c <= at + BLUE; c += PLANE_BYTES)
      v128.store(out + c, mul(add(v128.load(out + c), v128.load(beyond + c)), clear));
  }
  for (let i = 0; i < count; i++) {
    if (numberOf(deckOf(weather, i), Slot.Overhead) > 0)
      shadeHaze(out, work, sights + i * SIGHT_BYTES, directions, weather, deckOf(weather, i), air);
    if (anyCloud(sights + i * SIGHT_BYTES)) layDeck(out, work, sights, directions, weather, i, air);
  }
  for (let at: usize = 0; at < planeBytes; at += 16) {
    for (let c = out + at; c <= out + at + BLUE; c += PLANE_BYTES) v128.store(c, max(v128.load(c), splat(0)));
  }
  pop(work);
}
