/**
 * The colours that light each deck: the key light's, the sky's from above and the ground's from below. They start from
 * those of clear air, and then the decks dim them for each other, and pass on the light that they scatter.
 */
import { AIR_KEY, AIR_SUN, LAMP_BEARING } from '../../layers/sky/codes';
import { PALETTE_COLUMNS, PALETTE_ROWS, Slot } from '../../layers/weather/codes';
import { groundAmbient, keyLight, skyAmbient } from '../air/lighting';
import { Air, between } from '../air/medium';
import { pop, push } from '../block';
import { PI } from '../math';
import { Vectors, X, Z } from '../planes';
import { add, clamp, div, dot2, float, inverseOrZero, mad, max, min, mul, splat, sub, times } from '../simd';
import { Deck, deckCount, deckOf, GROUND_SHADED, GROUND_SUNLIT, isVeil, numberOf, SHADED_AIR, valueOf } from './deck';
import { Weather } from './deck';
import { heightAt, meanClearness } from './shelter';

export const KEY_COLOR: usize = 0;
export const SKY_COLOR: usize = 16;
export const GROUND_COLOR: usize = 32;
const ENTRY_BYTES = 48;
const ROW_BYTES = PALETTE_COLUMNS * ENTRY_BYTES;
/** From one column to the next, the sun's pitch changes by a fifth of a degree. */
const COLUMN_KM: f32 = 22;
const MIDDLE = (PALETTE_COLUMNS - 1) / 2;

function entryOf(deck: Deck, column: i32, row: i32): usize {
  return load<usize>(deck + 4 * Slot.Palette) + row * ROW_BYTES + column * ENTRY_BYTES;
}

function heightKm(deck: Deck, row: i32): f32 {
  return (numberOf(deck, Slot.Base) + (numberOf(deck, Slot.Thickness) * float(row)) / float(PALETTE_ROWS - 1)) / 1000;
}

/** The share of diffuse light that gets through a deck, by its gaps and through its clouds. */
function throughOf(deck: Deck): f32 {
  return 1 - numberOf(deck, Slot.Coverage) * (1 - numberOf(deck, Slot.Diffusion));
}

/** A setting sun lights a deck from below, but only through gaps, of which an overcast has none. */
function underlight(deck: Deck): f32 {
  const closed = isVeil(deck) ? <f32>0 : max<f32>(0, numberOf(deck, Slot.Coverage) * 5 - 4);
  return 1 - closed * min<f32>(1, max<f32>(0, 1 - numberOf(deck, Slot.LightY) * 50));
}

/** Water vapour, which the air's model leaves out, takes a little of the red on light's long way through a cloud. */
function pastVapour(): v128 {
  return f32x4(0.94, 1, 1.05, 0);
}

function lightColumn(weather: Weather, air: Air, column: i32, reflected: usize): void {
  const km = float(column - MIDDLE) * COLUMN_KM;
  const keyX = km * load<f32>(air + AIR_KEY, LAMP_BEARING);
  const keyZ = km * load<f32>(air + AIR_KEY, LAMP_BEARING + 4);
  const x = km * load<f32>(air + AIR_SUN, LAMP_BEARING);
  const z = km * load<f32>(air + AIR_SUN, LAMP_BEARING + 4);
  const sine = max<f32>(0, numberOf(deckOf(weather, 0), Slot.LightY));
  const clearSky = skyAmbient(air, x, 0, z);

  let beam: f32 = 1;
  let open: f32 = 1;
  let scattered = splat(0);
  let overEye = clearSky;
  for (let i = 0; i < deckCount(weather); i++) {
    const deck = deckOf(weather, i);
    for (let row = 0; row < PALETTE_ROWS; row++) {
      const entry = entryOf(deck, column, row);
      v128.store(
        entry,
        times(mul(keyLight(air, keyX, heightKm(deck, row), keyZ), pastVapour()), underlight(deck)),
        KEY_COLOR,
      );
      v128.store(entry, mad(skyAmbient(air, x, heightKm(deck, row), z), splat(open), scattered), SKY_COLOR);
    }
    const top = entryOf(deck, column, PALETTE_ROWS - 1);
    // The clouds' sides catch some of a light that is level with them.
    const caught = times(v128.load(top, KEY_COLOR), (beam * (1 - numberOf(deck, Slot.Clearness)) * (sine + 0.02)) / PI);
    const stopped = mad(v128.load(top, SKY_COLOR), valueOf(deck, Slot.Coverage), caught);
    v128.store(reflected + 16 * i, times(stopped, 1 - numberOf(deck, Slot.Diffusion)));
    scattered = mad(caught, valueOf(deck, Slot.Diffusion), times(scattered, throughOf(deck)));
    open *= throughOf(deck);
    beam *= numberOf(deck, Slot.Clearness);
    overEye = between(overEye, mad(clearSky, splat(open), scattered), valueOf(deck, Slot.Overhead));
  }

  const direct = times(max(splat(0), keyLight(air, keyX, 0, keyZ)), sine / PI);
  const perClear = inverseOrZero(add(direct, max(splat(0), clearSky)));
  const shaded = mul(max(splat(0), mad(clearSky, splat(open), scattered)), perClear);
  let groundShare = mad(mul(direct, perClear), splat(beam), shaded);
  if (column === MIDDLE) {
    v128.store(weather, mul(direct, perClear), GROUND_SUNLIT);
    v128.store(weather, shaded, GROUND_SHADED);
    // Haze scatters mostly onwards, so along a level ray it shows the lower sky, which is darker than the mean.
    v128.store(
      weather,
      mad(mul(groundAmbient(air, 0, 0, 0), groundShare), splat(0.35), times(overEye, 0.45)),
      SHADED_AIR,
    );
  }

  scattered = splat(0);
  for (let i = deckCount(weather) - 1; i >= 0; i--) {
    const deck = deckOf(weather, i);
    for (let row = 0; row < PALETTE_ROWS; row++) {
      const light = mad(groundAmbient(air, x, heightKm(deck, row), z), groundShare, scattered);
      v128.store(entryOf(deck, column, row), light, GROUND_COLOR);
    }
    groundShare = times(groundShare, throughOf(deck));
    scattered = mad(scattered, splat(throughOf(deck)), v128.load(reflected + 16 * i));
  }
}

/** Fills in each deck's clearness and palette, and the weather's own colours. */
export function lightDecks(weather: Weather, air: Air): void {
  for (let i = 0; i < deckCount(weather); i++) {
    store<f32>(deckOf(weather, i) + 4 * Slot.Clearness, meanClearness(deckOf(weather, i)));
  }
  const reflected = push(16 * deckCount(weather));
  for (let column = 0; column < PALETTE_COLUMNS; column++) lightColumn(weather, air, column, reflected);
  pop(reflected);
}

/** The column of the place `t` metres along four rays. The key's colour goes by its own bearing, the others by the sun's. */
export function paletteColumn(lamp: usize, direction: Vectors, t: v128): v128 {
  const bearingX = v128.load32_splat(lamp, LAMP_BEARING);
  const towards = dot2(
    v128.load(direction, X),
    v128.load(direction, Z),
    bearingX,
    v128.load32_splat(lamp, LAMP_BEARING + 4),
  );
  return clamp(mad(mul(towards, t), splat(0.001 / COLUMN_KM), splat(float(MIDDLE))), 0, float(PALETTE_COLUMNS) - 1.001);
}

export function paletteRow(deck: Deck, direction: Vectors, t: v128): v128 {
  const share = div(sub(heightAt(deck, direction, t), valueOf(deck, Slot.Base)), valueOf(deck, Slot.Thickness));
  return clamp(times(share, float(PALETTE_ROWS - 1)), 0, float(PALETTE_ROWS) - 1.001);
}

export function colorAt(deck: Deck, color: usize, column: f32, row: f32): v128 {
  const entry = entryOf(deck, <i32>column, <i32>row) + color;
  const across = splat(column - f32.floor(column));
  const lower = between(v128.load(entry), v128.load(entry, ENTRY_BYTES), across);
  const upper = between(v128.load(entry, ROW_BYTES), v128.load(entry, ROW_BYTES + ENTRY_BYTES), across);
  return between(lower, upper, splat(row - f32.floor(row)));
}
