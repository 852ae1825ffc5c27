/** Points out layers that lie wholly under an opaque one, which mostly means that a list is upside down. */
import { LAYER_TYPES } from '../compositor/layers/table.js';
import { isRange } from '../definition/frames.js';
import { distinctLayers, type Layer } from '../definition/layers.js';
import type { Problems } from '../definition/problem.js';
import type { Origin } from '../definition/section-reader.js';
import type { ImageInfo } from '../formats/image.js';
import type { PlannedOutput } from './project.js';
import { reportAt } from './report.js';

/** Such a layer may be opaque in one frame and not in the next, as in a cross-fade. */
const fades = ({ entries }: Origin): boolean =>
  [...entries].some(([key, { value }]) => /opacity|color|stops/.test(key) && isRange(value));

export function warnOfHiddenLayers(
  { output, located }: PlannedOutput,
  infoOf: (path: string) => ImageInfo,
  problems: Problems,
): void {
  const covers = (layer: Layer): boolean => {
    const { type, common, origin, children } = layer;
    if (common.mode !== 'normal' || common.opacity < 1 || origin.entries.get('mask')?.value || fades(origin))
      return false;
    const bitmap = located.bitmaps.get(layer);
    const infos = bitmap?.files.map(infoOf) ?? [];
    return LAYER_TYPES[type]?.covers?.(bitmap?.settings ?? layer.settings, infos) ?? children.some(covers);
  };
  const groups = distinctLayers(output.layers).map(({ origin, children }) => ({ origin, layers: children }));
  for (const { origin, layers } of [output, ...groups]) {
    const top = layers.findLastIndex(covers);
    if (top < 1) continue;
    const hidden = [...new Set(layers.slice(0, top).map((layer) => `[${layer.origin.name}]`))];
    const list = hidden.slice(0, 3).join(', ') + (hidden.length > 3 ? ` and ${hidden.length - 3} more` : '');
    const cover = `[${layers[top]!.origin.name}]`;
    reportAt(origin, problems).warn(
      'layers',
      `${cover} is opaque, and wholly hides ${list}. Layers are listed from the bottom up.`,
    );
  }
}
