/** A planned output → the scene that the renderer is given, once the headers of its sources have been read. */
import { extname } from 'node:path';
import { MAX_TEXTURE_SIDE } from '../../compositor/codes.js';
import type { BitmapUse } from '../../compositor/layer-type.js';
import { LAYER_TYPES } from '../../compositor/layers/table.js';
import type { Scene, Source } from '../../compositor/scene.js';
import { distinctLayers, type Report, type Settings } from '../../definition/layers.js';
import { equatorPixels } from '../../definition/output-types.js';
import type { Problems } from '../../definition/problem.js';
import { decodedBytes, isHdr, type ImageInfo } from '../../formats/image.js';
import { canvasBytes } from '../../tiles/canvas.js';
import { withImage } from '../../tiles/image-file.js';
import { WORKING_MEMORY_BYTES } from '../../tiles/memory.js';
import { mapInLanes } from '../../tiles/settle.js';
import { sourcesOf } from './locate.js';
import type { PlannedOutput } from './project.js';
import { blameSource, sceneLayers, type Hashes } from './recipe.js';
import { reportAt } from './report.js';

const FILES_AT_ONCE = 8;

export const probe = (path: string): Promise<Source> =>
  withImage(path, extname(path), ({ info, format, threaded = false }) => ({
    extension: format.extensions[0]!,
    info,
    threaded,
  }));

/** Probes each file once, however many outputs ask. */
export function sharedProbe(): typeof probe {
  const probes = new Map<string, Promise<Source>>();
  return (path) => {
    const pending = probes.get(path) ?? probe(path);
    probes.set(path, pending);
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
  // A strip of six faces may be wider than a texture.
  const widest = use.fileSets && infos.length === 1 ? 2 * MAX_TEXTURE_SIDE : MAX_TEXTURE_SIDE;
  if (infos.some(({ width, height }) => width > widest || height > MAX_TEXTURE_SIDE)) {
    report.error('bitmap', `This image is over the limit of ${MAX_TEXTURE_SIDE} pixels a side.`);
  } else if (infos[0]!.faces === 6 && !use.fileSets) {
    report.error('bitmap', 'This file is a cube map. Read it with type=cube_map.');
  } else {
    use.review?.(settings, infos, report, equator);
  }
}

function reviewBitmaps(plan: PlannedOutput, sources: ReadonlyMap<string, Source>, problems: Problems): void {
  for (const [layer, { files, settings }] of plan.located.bitmaps) {
    const infos = files.flatMap((file) => sources.get(file)?.info ?? []);
    if (infos.length < files.length) continue;
    const use = LAYER_TYPES[layer.type]!.bitmap!;
    reviewBitmap(use, settings, infos, reportAt(layer.origin, problems), equatorPixels(plan.output.shape));
  }
}

/** A lower bound, which takes every alpha channel to be full and so dropped. */
function checkMemory(plan: PlannedOutput, sources: readonly Source[], problems: Problems): void {
  const sourceBytes = sources.reduce((sum, { info }) => sum + decodedBytes({ ...info, channels: 3 }), 0);
  const bytes = sourceBytes + canvasBytes(plan.images[0]!.canvas, plan.encoding.layout);
  if (bytes <= WORKING_MEMORY_BYTES) return;
  const { name, line } = plan.output.origin;
  problems.error(line, `[${name}] and its sources take ${(bytes / 2 ** 30).toFixed(1)} GiB, over the limit of 4 GiB.`);
}

/** Reports the sources whose headers cannot be read, and returns the rest. */
export async function probeSources(
  plan: PlannedOutput,
  problems: Problems,
  open = probe,
): Promise<Map<string, Source>> {
  const byPath = new Map<string, Source>();
  await mapInLanes(sourcesOf(plan.located), FILES_AT_ONCE, async (path) => {
    try {
      byPath.set(path, await open(path));
    } catch (error) {
      blameSource(plan, path, error, problems);
    }
  });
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
  if (!plan.verbatim) reviewBitmaps(plan, byPath, problems);
  const sources = Object.fromEntries([...byPath].map(([path, source]) => [hashes.get(path) ?? path, source]));
  checkMemory(plan, Object.values(sources), problems);

  const { settings, layers, shape } = plan.output;
  const { options, layout } = plan.encoding;
  const physical =
    Object.values(sources).some(({ info }) => isHdr(info)) ||
    distinctLayers(layers).some(({ type }) => LAYER_TYPES[type]?.simulated);
  const linear = settings.blend_space ? settings.blend_space === 'linear' : physical;
  const { exposure, tonemap, dither, debug } = settings;
  return {
    layers: sceneLayers(plan, hashes),
    sources,
    linear,
    mirrored: settings.flip,
    equator: equatorPixels(shape),
    blurDeg: settings.blur,
    finish: { alpha: options.alpha, exposure, tonemap, toSrgb: linear && !options.hdr, dither, debug, layout },
  };
}
