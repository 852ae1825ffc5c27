/** The clouds of one sky: the passes that they need, and the record of them that the kernels read. */
import { clamp, type Vec3 } from '../../../geometry/vector.js';
import type { Pointer } from '../../address.js';
import type { PaintContext } from '../../layer-type.js';
import type { Pass } from '../../pass.js';
import { eyeKm, type Air } from '../sky/air.js';
import { DECK_COUNT, FIRST_DECK, LOWEST_LIGHT, MARGIN, PALETTE_FLOATS, Slot } from './codes.js';
import { BILLOWS, formOf, WISPS } from './forms.js';
import type { Deck } from './keys.js';
import { cloudOpenness, cloudShadow, cloudShafts, levelsIn } from './passes.js';

export type Weather = Pointer<'Weather'>;

/** Steps lengthen with the samples' spacing up to this. With longer ones, a small probe would see through an overcast. */
const COARSEST_RAD = 0.012;

/** The decks that have any cloud, highest first. */
export const decksOf = (clouds: readonly Deck[]): Deck[] =>
  clouds.filter(({ coverage, density }) => coverage > 0 && density > 0).sort((a, b) => b.altitude - a.altitude);

/** `altitude` is the eye's, and the vector points at the key light. */
export function weatherPasses(decks: readonly Deck[], altitude: number, [x, y, z]: Vec3): Record<string, Pass> {
  const passes: Record<string, Pass> = {};
  decks.forEach((deck, index) => {
    const { cell, extinction, volume } = formOf(deck);
    passes.wisps = WISPS;
    if (!volume) return;
    passes.billows = BILLOWS;
    passes[`shape${index}`] = volume.shape;
    passes[`openness${index}`] = cloudOpenness.of(null, volume.shape);
    const shadow = cloudShadow.of({ towards: [x, y * volume.squash, z] }, volume.shape);
    const climb = Math.max(0, (deck.altitude - 1000 * eyeKm(altitude)) / cell - MARGIN) / Math.max(y, LOWEST_LIGHT);
    const source = { x: climb * x - deck.drift_x / cell, z: climb * z - deck.drift_z / cell };
    passes[`shadow${index}`] = shadow;
    passes[`shafts${index}`] = cloudShafts.of({ ...source, extinction }, shadow);
  });
  return passes;
}

function storeDeck(address: number, deck: Deck, index: number, eye: number, light: Vec3, context: PaintContext): void {
  const { machine, results } = context;
  const { cell, extinction, glow, diffusion, volume, veil } = formOf(deck);
  const [floats, words] = [machine.floats(address, Slot.Count).fill(0), machine.ints(address, Slot.Count)];
  words[Slot.Wisps] = results.wisps!.address;
  words[Slot.Palette] = context.floats(PALETTE_FLOATS);
  floats[Slot.Cell] = cell;
  floats[Slot.EyeX] = -deck.drift_x / cell;
  floats[Slot.EyeZ] = -deck.drift_z / cell;
  floats[Slot.Altitude] = eye / cell;
  floats[Slot.Spread] = Math.min(context.sampleRad, COARSEST_RAD);
  floats.set(light, Slot.LightX);
  floats[Slot.Extinction] = extinction;
  floats[Slot.Glow] = glow;
  floats[Slot.Base] = deck.altitude;
  floats[Slot.Thickness] = deck.thickness;
  floats[Slot.Coverage] = deck.coverage;
  floats[Slot.Overhead] = clamp((deck.altitude - eye) / (0.5 * deck.thickness) + 1, 0, 1);
  floats[Slot.Diffusion] = diffusion;
  if (veil) {
    floats[Slot.Threshold] = veil.threshold;
    floats[Slot.Variant] = veil.variant;
  }
  if (volume) {
    words[Slot.Shape] = results[`shape${index}`]!.address;
    words[Slot.Shadow] = results[`shadow${index}`]!.address;
    words[Slot.Shafts] = results[`shafts${index}`]!.address;
    words[Slot.Openness] = results[`openness${index}`]!.address;
    words[Slot.Billows] = results.billows!.address;
    words[Slot.Levels] = levelsIn(volume.shape.grid);
    floats[Slot.Squash] = volume.squash;
    floats[Slot.EyeHeight] = (eye - deck.altitude) / cell + MARGIN / volume.squash;
    floats[Slot.Relief] = volume.relief;
    floats[Slot.Softness] = volume.softness;
    floats[Slot.Frost] = volume.frost;
    floats[Slot.Limb] = volume.limb * floats[Slot.Overhead];
    floats[Slot.Floor] = volume.floor;
    floats[Slot.Raggedness] = volume.raggedness;
  }
}

/** The context's results are those of `weatherPasses`. */
export function storeWeather(
  decks: readonly Deck[],
  altitude: number,
  light: Vec3,
  air: Air,
  context: PaintContext,
): Weather {
  const address: number = context.floats(FIRST_DECK / 4 + decks.length * Slot.Count);
  context.machine.ints(address + DECK_COUNT, 1)[0] = decks.length;
  const eye = 1000 * eyeKm(altitude);
  decks.forEach((deck, index) =>
    storeDeck(address + FIRST_DECK + 4 * index * Slot.Count, deck, index, eye, light, context),
  );
  context.kernels.lightDecks(address as Weather, air);
  return address as Weather;
}
