/** The light that the three balls reflect, from the same passes that `prefilter=` uses. The page wraps it around them. */
import type { Scene } from '../compositor/scene.js';
import { isAutomatic, stopsOf } from '../definition/exposure.js';
import type { BallMap } from './protocol/stream.js';
import { canvasFor } from './renditions.js';
import type { Shot } from './shot.js';

/** A white ball in the sun would be burnt out at the exposure that suits the sky. This one reflects half the light. */
const MATT_STOPS = -1;

/** Each map is as coarse as its blur allows. At a roughness of 1, the prefilter gives irradiance. */
const BALLS = [
  { finish: 'mirror', roughness: 0, height: 128, stops: 0 },
  { finish: 'rough', roughness: 0.45, height: 32, stops: 0 },
  { finish: 'matt', roughness: 1, height: 16, stops: MATT_STOPS },
] as const;

/** Only light has an albedo. A painted sky, whose colours are stored values, has no sun to burn anything out. */
function darkened(scene: Scene, stops: number): Scene {
  const { exposure } = scene.finish;
  const sum = stopsOf(exposure) + (scene.linear ? stops : 0);
  return { ...scene, finish: { ...scene.finish, exposure: isAutomatic(exposure) ? `auto${sum}` : sum } };
}

export async function* ballMaps(shot: Shot, signal: AbortSignal): AsyncGenerator<{ map: BallMap; pixels: Uint8Array }> {
  for (const { finish, roughness, height, stops } of BALLS) {
    const size = { width: 2 * height, height };
    const canvas = canvasFor(shot.plan, { projection: 'sphere', ...size }, 1, roughness);
    const { rendered } = await shot.render([canvas], signal, (scene) => darkened(scene, stops));
    if (!rendered) return;
    const linear = rendered.scene.linear && !rendered.scene.finish.toSrgb;
    yield { map: { finish, ...size, linear }, pixels: rendered.surfaces[0]! };
  }
}
