/** The keys of the sections that a sky's `clouds` names. Each section is one deck of cloud. */
import { number, type Values } from '../../../definition/fields.js';
import { parts } from '../../../definition/parts.js';
import { SEED } from '../models/random.js';
import { withExample } from '../sky/with-example.js';

/** Further than this, a float no longer holds a place finely enough for the smallest wisps. */
const FURTHEST_DRIFT = 2_000_000;

const drift = withExample(
  number(0, -FURTHEST_DRIFT, FURTHEST_DRIFT),
  'It is in metres: a breeze goes 20000 in an hour.',
);

const keysOf = (coverage: number, altitude: number, thickness: number) => ({
  coverage: withExample(number(coverage, 0, 1), 'It is a share of the sky, such as 0.4.'),
  altitude: withExample(number(altitude, 0, 20_000), `It is the height of the base in metres, such as ${altitude}.`),
  thickness: withExample(number(thickness, 50, 15_000), `It is in metres, such as ${thickness}.`),
  scale: withExample(number(1, 0.1, 10), 'It is a factor: 2 makes the clouds twice as wide.'),
  density: withExample(number(1, 0, 10), 'It is a factor: 0.3 makes the clouds thin.'),
  seed: SEED,
  drift_x: drift,
  drift_z: drift,
});

const DECK_KEYS = {
  cumulus: keysOf(0.3, 1200, 1600),
  stratus: keysOf(0.8, 1000, 400),
  cirrus: keysOf(0.4, 8000, 1000),
};

export type DeckType = keyof typeof DECK_KEYS;
export type Deck = Values<ReturnType<typeof keysOf>> & { readonly type: DeckType };

/** Each deck is a march of its own, and up to 60 MB of grids. */
export const CLOUDS = parts<Deck>({ types: DECK_KEYS, most: 6 });
