/** The keys that grade colours. Layers and outputs share them, and `compositor/grade.ts` applies them. */
import { choice, number, path, withFlag, type Values } from './fields.js';

export const TONEMAPS = ['none', 'reinhard', 'aces', 'agx', 'neutral'] as const;

export const NEUTRAL_KELVINS = 6500;

/** In the order in which they are applied, after `exposure`. */
export const GRADE_KEYS = {
  temperature: withFlag(number(NEUTRAL_KELVINS, 1000, 40000), 'kelvins', 'tint: lower is warmer, and 6500 is neutral'),
  hue: withFlag(number(0), 'degrees', 'turn the colours: 120 takes red to green'),
  saturation: withFlag(number(1, 0, 100), 'factor', '0 is grey, and 1 is neutral'),
  contrast: withFlag(number(1, 0, 10), 'factor', 'about middle grey; 1 is neutral'),
  tonemap: withFlag(choice(TONEMAPS), 'curve', 'compress highlights'),
  /** In a scene, the file's content hash stands in for its path. */
  lut: withFlag(path, 'file', 'a .cube lookup table, applied to display values'),
};

export type Grade = Values<typeof GRADE_KEYS>;
