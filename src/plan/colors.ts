/** `srgb()` colours depend on the blend space. The compositor and the farm are given plain numbers. */
import { LAYER_TYPES } from '../compositor/layers/table.js';
import type { Settings } from '../definition/layers.js';

export function inBlendSpace(type: string, settings: Settings, linear: boolean): Settings {
  const settled = { ...settings };
  for (const [key, field] of Object.entries(LAYER_TYPES[type]?.keys ?? {})) {
    if (field.inBlendSpace && settings[key] !== undefined) settled[key] = field.inBlendSpace(settings[key], linear);
  }
  return settled;
}
