/** A planned output → the scene that the renderer is given, once the headers of its sources have been read. */
import { extname } from 'node:path';
import { MAX_TEXTURE_SIDE } from '../compositor/codes.js';
import type { BitmapUse, Header } from '../compositor/layer-type.js';
import { LAYER_TYPES } from '../compositor/layers/table.js';
import type { Scene } from '../compositor/scene.js';
import { pickValues } from '../definition/fields.js';
import { visibleLayers, type Report, type Settings } from '../definition/layers.js';
import { FINISH_KEYS, SCENE_KEYS } from '../definition/output-keys.js';
import { equatorPixels } from '../definition/output-types.js';
import type { Problems } from '../definition/problem.js';
import { LUT_EXTENSION } from '../formats/cube-lut.js';
import { isHdr, type Format, type ImageInfo, type OpenImage, type OpenOptions } from '../formats/image.js';
import { withImage } from '../tiles/image-file.js';
import { mapInLanes } from '../tiles/settle.js';
import { shown } from '../report/explain.js';
import { warnOfHiddenLayers } from './hidden-layers.js';
import { checkMemory, compactSources, type ProbedFile } from './sources/large-sources.js';
import { sourcesOf } from './sources/locate.js';
import type { PlannedOutput } from './project.js';
import { blameSource, lutHash, sceneLayers, type Hashes } from './build-key.js';
import { reportAt } from './report.js';
import { settleFaces } from './sources/settle-faces.js';

const FILES_AT_ONCE = 8;

/** The brightest value that rounds to 255 without being clipped. */
const WHITE = 255.5 / 255;

export interface Probed extends Header, ProbedFile {}

/** Only a source whose pixels depend on `hdr` is marked with it, so that other files are decoded once for all outputs. */
export function probe(path: string, { hdr }: OpenOptions = {}): Promise<Probed> {
  const describe = ({ info, tags = {}, format, threaded = false }: OpenImage & { format: Format }): Probed => ({
    info,
    tags,
    source: { extension: format.extensions[0]!, info, threaded, ...(hdr && tags.gainMap && { hdr }) },
  });
  return withImage(path, extname(path), describe, { hdr });
}

/** Probes each file once for its HDR outputs and once for the others, however many ask. */
export function sharedProbe(): typeof probe {
  const probes = new Map<string, Promise<Probed>>();
  return (path, options) => {
    const key = JSON.stringify([path, options?.hdr]);
    const pending = probes.get(key) ?? probe(path, options);
    probes.set(key, pending);
    return pending;
  };
}

/** Whether a layer can use files with these headers. */
export function reviewBitmap(
  use: BitmapUse<Settings>,
  settings: Settings,
  infos: readonly ImageInfo[],
  report: Report,
  equator: number,
): void {
  // A strip of six faces may be longer than a texture, and so may a file that is shrunk as it is read.
  const isSheet = use.cube && infos.length === 1;
  const mayBeLonger = isSheet || (settings.filter !== 'nearest' && use.mayShrink?.(settings, infos.length));
  if (!mayBeLonger && infos.some(({ width, height }) => Math.max(width, height) > MAX_TEXTURE_SIDE)) {
    report.error('bitmap', `This image is over the limit of ${MAX_TEXTURE_SIDE} pixels a side.`);
  } else if (infos[0]!.faces === 6 && !use.cube) {
    report.error('bitmap', 'This file is a cube map. Read it with type=cube_map.');
  } else {
    use.review?.(settings, infos, report, equator);
  }
}

const isLut = ({ source }: Probed): boolean => source.extension === LUT_EXTENSION;

/** Checks each layer against its files' headers, and returns the plan with the settings that their tags imply. */
function resolveBitmaps(plan: PlannedOutput, probed: ReadonlyMap<string, Probed>, problems: Problems): PlannedOutput {
  const bitmaps = new Map(plan.located.bitmaps);
  for (const [layer, found] of bitmaps) {
    if (!found.files.every((file) => probed.has(file))) continue;
    const report = reportAt(layer.origin, problems);
    const bitmap = settleFaces(found, (file) => probed.get(file)!.info, report);
    if (!bitmap) continue;
    const headers = bitmap.files.map((file) => probed.get(file)!);
    for (const file of bitmap.files) {
      for (const warning of probed.get(file)!.tags.warnings ?? []) report.warn('bitmap', `${shown(file)}: ${warning}.`);
    }
    if (headers.some(isLut)) {
      report.error('bitmap', 'This file is a LUT, not a picture. The key "lut" applies it.');
      continue;
    }
    if (plan.verbatim) continue;
    const use = LAYER_TYPES[layer.type]!.bitmap!;
    const settings = use.resolve?.(bitmap.settings, headers, report, layer.common) ?? bitmap.settings;
    const infos = headers.map(({ info }) => info);
    reviewBitmap(use, settings, infos, report, equatorPixels(plan.output.shape));
    bitmaps.set(layer, { ...bitmap, settings });
  }
  return { ...plan, located: { ...plan.located, bitmaps } };
}

/** Reports the sources whose headers cannot be read, and returns the rest. */
export async function probeSources(
  plan: PlannedOutput,
  problems: Problems,
  open = probe,
): Promise<Map<string, Probed>> {
  const byPath = new Map<string, Probed>();
  await mapInLanes(sourcesOf(plan.located), FILES_AT_ONCE, async (path) => {
    try {
      byPath.set(path, await open(path, { hdr: plan.encoding.options.hdr }));
    } catch (error) {
      blameSource(plan, path, error, problems);
    }
  });
  for (const [origin, path] of plan.located.luts) {
    const probed = byPath.get(path);
    if (probed && !isLut(probed)) reportAt(origin, problems).error('lut', `${shown(path)} holds a picture, not a LUT.`);
  }
  return byPath;
}

/** The scene is only good for rendering if `problems` has not failed. */
export async function resolveScene(
  plan: PlannedOutput,
  hashes: Hashes,
  problems: Problems,
  open = probe,
): Promise<Scene> {
  const byPath = await probeSources(plan, problems, open);
  const resolved = resolveBitmaps(plan, byPath, problems);
  if (!problems.failed) warnOfHiddenLayers(resolved, (path) => byPath.get(path)!.info, problems);

  const { settings, layers, shape } = plan.output;
  const { options, layout, ceiling } = plan.encoding;
  const holdsLight = (file: string): boolean => byPath.has(file) && isHdr(byPath.get(file)!.info);
  const physical = visibleLayers(layers).some(
    (layer) => LAYER_TYPES[layer.type]?.simulated === true || plan.located.bitmaps.get(layer)?.files.some(holdsLight),
  );
  const linear = settings.blend_space ? settings.blend_space === 'linear' : physical;
  const held = compactSources(resolved, byPath, hashes, linear, problems);
  checkMemory(plan, Object.values(held.sources), linear, problems);
  return {
    layers: sceneLayers(held.plan, hashes, linear),
    sources: held.sources,
    linear,
    mirrored: settings.flip,
    equator: equatorPixels(shape),
    ...pickValues(SCENE_KEYS, settings),
    finish: {
      ...pickValues(FINISH_KEYS, settings),
      lut: lutHash(plan, plan.output.origin, hashes),
      alpha: options.alpha,
      toSrgb: linear && !options.hdr,
      debug: settings.debug,
      ceiling: plan.watchesClipping ? WHITE : ceiling,
      layout,
    },
  };
}
