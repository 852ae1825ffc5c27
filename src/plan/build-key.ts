/** Everything that an output's bytes depend on, without opening an image. Names, lines and paths are no part of it. */
import type { SceneLayer } from '../compositor/scene.js';
import type { Layer } from '../definition/layers.js';
import type { Problems } from '../definition/problem.js';
import { RENDERER_VERSION } from '../version.js';
import type { BuildCache } from '../disk/cache.js';
import { hashOf, type Fingerprint } from '../disk/fingerprint.js';
import { explain, shown } from '../report/explain.js';
import { inBlendSpace } from './colors.js';
import { sourcesOf } from './locate.js';
import type { PlannedOutput } from './project.js';
import { reportAt } from './report.js';

/** Content hashes by path. */
export type Hashes = ReadonlyMap<string, Fingerprint>;

/** Reports a source that cannot be read at each line that names it. */
export function blameSource(plan: PlannedOutput, path: string, error: unknown, problems: Problems): void {
  for (const [layer, { files }] of plan.located.bitmaps) {
    if (files.includes(path))
      reportAt(layer.origin, problems).error('bitmap', `Cannot read ${shown(path)}: ${explain(error)}.`);
  }
}

export async function hashSources(
  plans: readonly PlannedOutput[],
  cache: BuildCache,
  problems: Problems,
): Promise<Hashes> {
  const hashes = new Map<string, Fingerprint>();
  for (const plan of plans) {
    for (const path of sourcesOf(plan.located)) {
      try {
        if (!hashes.has(path)) hashes.set(path, await cache.hashSource(path));
      } catch (error) {
        blameSource(plan, path, error, problems);
      }
    }
  }
  return hashes;
}

/** Without `linear`, `srgb()` colours stay as they were written, which is good for a key but not for rendering. */
export function sceneLayers({ output, located }: PlannedOutput, hashes: Hashes, linear?: boolean): SceneLayer[] {
  const done = new Map<Layer, SceneLayer>();
  const convert = (layer: Layer): SceneLayer => {
    const bitmap = located.bitmaps.get(layer);
    const settings = bitmap ? { ...bitmap.settings, bitmap: '' } : layer.settings;
    const converted = done.get(layer) ?? {
      type: layer.type,
      common: layer.common,
      settings: linear === undefined ? settings : inBlendSpace(layer.type, settings, linear),
      sources: bitmap?.files.map((file) => hashes.get(file)?.hash ?? file) ?? [],
      children: layer.children.map(convert),
    };
    done.set(layer, converted);
    return converted;
  };
  return output.layers.map(convert);
}

/** Two builds with one key write the same bytes. */
export function buildKey(plan: PlannedOutput, hashes: Hashes): string {
  const settings = { ...plan.output.settings, input_path: '', output_path: '' };
  const texts = plan.texts.map(({ text }) => text);
  // Which faces there are, and what their names suggest, decide how they are read.
  const names = [...plan.located.bitmaps.values()].map(({ faces }) => faces && [faces.convention, faces.found]);
  return hashOf([RENDERER_VERSION, plan.output.shape, settings, texts, names, sceneLayers(plan, hashes)]);
}
