/** The keys that grade colours. Layers and outputs share them. */
import { choice, number, withFlag, type Values } from './fields.js';

export const TONEMAPS = ['none', 'reinhard', 'aces'] as const;

/** In the order in which they are applied. */
export const GRADE_KEYS = {
  exposure: withFlag(number(0, -100, 100), 'stops', 'brighten or darken'),
  tonemap: withFlag(choice(TONEMAPS), 'curve', 'compress highlights'),
};

export type Grade = Values<typeof GRADE_KEYS>;
