/** A sky's measured light, in an engine's axes and units. */
import type { EngineName } from '../../definition/engines.js';
import type { Shape } from '../../definition/output-types.js';
import type { Harmonics } from '../../formats/image.js';
import { harmonicsIn } from '../../geometry/harmonics.js';
import { scale, toLocal } from '../../geometry/vector.js';
import type { Lighting } from '../../passes/lighting/measure.js';
import type { EngineSun } from './preset.js';
import { PRESETS } from './table.js';

export interface EngineLight {
  readonly name: EngineName;
  readonly sh: Harmonics;
  readonly sun: EngineSun | null;
}

/** Nothing, if it is not known which way the engine turns a sky of this shape. */
export function lightIn(name: EngineName, { kind }: Shape): ((lighting: Lighting) => EngineLight) | undefined {
  const {
    axes,
    sunlight = (irradiance: number) => irradiance,
    harmonics = (radiance: Harmonics) => radiance,
  } = PRESETS[name];
  const orientation = axes[kind];
  if (!orientation) return undefined;
  return ({ sh, sun }) => {
    const [red = 0, green = 0, blue = 0] = sun?.irradiance.map((channel) => sunlight(Math.max(channel, 0))) ?? [];
    const intensity = Math.max(red, green, blue);
    const color = scale([red, green, blue], 1 / intensity);
    return {
      name,
      sh: harmonics(harmonicsIn(orientation, sh)),
      sun: sun && intensity > 0 ? { direction: toLocal(orientation, sun.direction), color, intensity } : null,
    };
  };
}
