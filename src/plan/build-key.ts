/** Everything that an output's bytes depend on, without opening an image. Names, lines and paths are no part of it. */
import type { SceneLayer } from '../compositor/scene.js';
import type { Layer } from '../definition/layers.js';
import type { Problems } from '../definition/problem.js';
import type { Origin } from '../definition/section-reader.js';
import { RENDERER_VERSION } from '../version.js';
import type { BuildCache } from '../disk/cache.js';
import { hashOf, type Fingerprint } from '../disk/fingerprint.js';
import { LutError } from '../formats/cube-lut.js';
import { explain, shown } from '../report/explain.js';
import { inBlendSpace } from './colors.js';
import { sourcesOf } from './sources/locate.js';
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
  for (const [origin, file] of plan.located.luts) {
    if (file !== path) continue;
    if (error instanceof LutError) {
      problems.error({ file, number: error.line }, `Cannot read the LUT of [${origin.name}]: ${error.message}.`);
    } else {
      reportAt(origin, problems).error('lut', `Cannot read ${shown(path)}: ${explain(error)}.`);
    }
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

/** What stands in a scene for the `lut` of a section. */
export function lutHash({ located }: PlannedOutput, origin: Origin, hashes: Hashes): string {
  const file = located.luts.get(origin) ?? '';
  return hashes.get(file)?.hash ?? file;
}

/** Without `linear`, `srgb()` colours stay as they were written, which is good for a key but not for rendering. */
export function sceneLayers(plan: PlannedOutput, hashes: Hashes, linear?: boolean): SceneLayer[] {
  function converterFor(isLinear: boolean | undefined): (layer: Layer) => SceneLayer {
    const done = new Map<Layer, SceneLayer>();
    return function convert(layer: Layer): SceneLayer {
      const bitmap = plan.located.bitmaps.get(layer);
      const settings = bitmap ? { ...bitmap.settings, bitmap: '' } : layer.settings;
      const converted = done.get(layer) ?? {
        type: layer.type,
        common: { ...layer.common, lut: lutHash(plan, layer.origin, hashes) },
        settings: isLinear === undefined ? settings : inBlendSpace(layer.type, settings, isLinear),
        sources: bitmap?.files.map((file) => hashes.get(file)?.hash ?? file) ?? [],
        children: layer.children.map(convert),
        mask: layer.mask && convertMask(layer.mask),
      };
      done.set(layer, converted);
      return converted;
    };
  }
  // A mask is made of stored values in either blend space.
  const convertMask = converterFor(false);
  return plan.output.layers.map(converterFor(linear));
}

/** Two builds with one key write the same bytes. */
export function buildKey(plan: PlannedOutput, hashes: Hashes): string {
  const settings = {
    ...plan.output.settings,
    input_path: '',
    output_path: '',
    lut: lutHash(plan, plan.output.origin, hashes),
  };
  const texts = plan.texts.map(({ text }) => text);
  // Which faces there are, and what their names suggest, decide how they are read.
  const names = [...plan.located.bitmaps.values()].map(({ faces }) => faces && [faces.convention, faces.found]);
  return hashOf([RENDERER_VERSION, plan.output.shape, settings, texts, names, sceneLayers(plan, hashes)]);
}
