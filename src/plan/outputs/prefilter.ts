/** Settles an output's prefiltering keys into the roughness of each level, and refuses those that cannot go together. */
import type { Report } from '../../definition/layers.js';
import type { Shape } from '../../definition/output-types.js';
import type { Output } from '../../definition/sky.js';
import type { WriteSupport } from '../../formats/image.js';
import { pixelAngleRad, projectionOf } from '../../geometry/view.js';

type Settings = Output['settings'];
type MapName = NonNullable<Settings['roughness_map']>;

/** The roughness of a mip level, which is `share` of the way down a chain that starts with faces of `size`. */
const ROUGHNESS_MAPS: Record<MapName, (share: number, level: number, size: number) => number> = {
  linear: (share) => share,
  filament: (share) => 1 - Math.sqrt(1 - share),
  // Babylon.js looks up level 0.8·log₂(size·α), where α is the roughness squared.
  babylon: (_, level, size) => (level === 0 ? 0 : Math.min(1, Math.sqrt(2 ** (level / 0.8) / size))),
};

/** Unless `levels` says otherwise, a chain ends at this height. Smaller faces show their texels on a rough ball. */
const SMALLEST_HEIGHT = 16;

const levelsIn = (side: number): number => 32 - Math.clz32(side);

function checkKeys(settings: Settings, report: Report): void {
  const { prefilter, roughness, alpha } = settings;
  for (const key of ['roughness', 'roughness_map', 'levels'] as const) {
    if (settings[key] === undefined) continue;
    if (prefilter !== 'ggx') report.error(key, `"${key}" needs prefilter=ggx.`);
    else if (key !== 'roughness' && roughness !== undefined)
      report.error(
        key,
        `"${key}" is for a chain of levels, but "roughness" asks for one image. Leave one of them out.`,
      );
  }
  if (alpha && prefilter !== 'none') report.error('alpha', 'A prefiltered map is light, and cannot have alpha.');
}

function chainOf(shape: Shape, settings: Settings, { onlyFullCubes }: WriteSupport, report: Report): number[] {
  const { width, height } = shape.kind === 'cube' ? { width: shape.size, height: shape.size } : shape.view;
  const most = levelsIn(Math.max(width, height));
  // The one format that needs every level is Babylon's own.
  const map = settings.roughness_map ?? (onlyFullCubes ? 'babylon' : 'linear');
  const usual = map === 'babylon' || onlyFullCubes ? most : levelsIn(height) - levelsIn(SMALLEST_HEIGHT) + 1;
  const levels = settings.levels ?? Math.max(2, usual);
  if (shape.kind === 'image' && projectionOf(shape.view).fixedSize) {
    report.error('prefilter', 'This projection has one size, so it has no chain of levels. Give a "roughness".');
  } else if (levels > most) {
    const key = settings.levels === undefined ? 'height' : 'levels';
    report.error(key, `${width}×${height} halves into ${most} level${most === 1 ? '' : 's'} at most, not ${levels}.`);
  }
  const size = shape.kind === 'cube' ? shape.size : 2 / pixelAngleRad(shape.view);
  return Array.from({ length: levels }, (_, level) => ROUGHNESS_MAPS[map](level / (levels - 1), level, size));
}

/** One for a single image, one for each level of a chain, and none if the output is not prefiltered. */
export function roughnessesOf({ shape, settings }: Output, support: WriteSupport, report: Report): number[] {
  checkKeys(settings, report);
  if (settings.prefilter !== 'ggx') return settings.prefilter === 'irradiance' ? [1] : [];
  return settings.roughness === undefined ? chainOf(shape, settings, support, report) : [settings.roughness];
}
