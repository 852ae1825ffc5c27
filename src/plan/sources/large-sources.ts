/**
 * Decides which sources of an output are compacted as they are decoded, and refuses what still cannot fit.
 * Only the output and the files' headers count, never the memory budget or other outputs, so the pixels are always the same.
 */
import { MAX_TEXTURE_SIDE } from '../../compositor/codes.js';
import { compacted, compactedInfo, halved } from '../../compositor/compact.js';
import { LAYER_TYPES } from '../../compositor/layers/table.js';
import type { Compaction, Source } from '../../compositor/scene.js';
import { leastBytes, workingBytes } from '../../compositor/texture.js';
import { distinctLayers, visibleLayers, type Layer, type Settings } from '../../definition/layers.js';
import type { Problems } from '../../definition/problem.js';
import { needsWholePicture } from '../../formats/encode/band-writer.js';
import { decodedBytes, isHdr, type ImageInfo } from '../../formats/image.js';
import { MAX_WHOLE_BYTES } from '../../formats/limits.js';
import { pixelAngleRad } from '../../geometry/view.js';
import { shown } from '../../report/explain.js';
import { canvasBytes, placementsOf } from '../../tiles/canvas.js';
import { WORKING_MEMORY_BYTES } from '../../tiles/memory.js';
import { windowBytes } from '../../tiles/windows.js';
import type { Hashes } from '../build-key.js';
import type { PlannedOutput } from '../project.js';
import { reportAt } from '../report.js';

const GIB = 2 ** 30;

/** The files of a layer are left as they are while they take less than this, which any 8192 × 4096 image does. */
const SMALL_BYTES = GIB;
/** Above this, a source is halved once more if the output allows it, so that the default budget holds it. */
const ROOMY_BYTES = 2 * GIB;

/**
 * How many texels are kept for each of the output's widest pixels. A cube's corners have pixels of under half that
 * width, so the first figure loses nothing. With the second, the middle of a face still loses nothing.
 */
const AMPLE_TEXELS = 2.5;
const FEWEST_TEXELS = 1.25;

const INSPECTED_SIDE = 2048;

export interface ProbedFile {
  readonly source: Source;
}

/** How a file is used by an output: the worst case of all its layers. */
interface Use {
  /** How many of its texels fall across one pixel. It is absent if a layer needs the texels as they are. */
  readonly texelsAPixel: number | undefined;
  /** How many files the layer has. */
  readonly siblings: number;
}

/** By `nameOf` each file, so that copies of one file are held once. */
function usesOf(
  { located, images }: PlannedOutput,
  files: ReadonlyMap<string, ProbedFile>,
  nameOf: (path: string) => string,
): Map<string, Use> {
  const pixelRad = Math.min(
    ...images.flatMap(({ canvas }) => placementsOf(canvas)).map(({ view }) => pixelAngleRad(view)),
  );
  const uses = new Map<string, Use>();
  for (const [layer, { settings, files: paths }] of located.bitmaps) {
    const bitmap = LAYER_TYPES[layer.type]!.bitmap!;
    const mayShrink = settings.filter !== 'nearest' && bitmap.mayShrink?.(settings, paths.length);
    for (const path of paths.filter((candidate) => files.has(candidate))) {
      const equator = mayShrink ? bitmap.equator!(settings, [files.get(path)!.source.info]) : NaN;
      const { texelsAPixel: earlier = NaN, siblings } = uses.get(nameOf(path)) ?? {
        texelsAPixel: Infinity,
        siblings: 1,
      };
      const texels = Math.min(earlier, (equator * pixelRad) / (2 * Math.PI));
      uses.set(nameOf(path), {
        texelsAPixel: Number.isNaN(texels) ? undefined : texels,
        siblings: Math.max(siblings, paths.length),
      });
    }
  }
  return uses;
}

const longerSide = ({ width, height }: ImageInfo): number => Math.max(width, height);

function compactionFor(
  { source }: ProbedFile,
  { texelsAPixel, siblings }: Use,
  linear: boolean,
): Compaction | undefined {
  const from = source.info;
  const isSmall = siblings * workingBytes(from, linear) <= SMALL_BYTES && longerSide(from) <= MAX_TEXTURE_SIDE;
  if (isSmall || from.faces > 1) return undefined;
  const by = (halvings: number): Compaction => ({ from, halvings, linear: linear && !isHdr(from) });
  let halvings = 0;
  const isWorthHalving = (texels: number): boolean => {
    const isTight = siblings * workingBytes(compactedInfo(by(halvings)), linear) > ROOMY_BYTES;
    const { width, height } = halved(from, halvings);
    if (Math.max(width, height) > MAX_TEXTURE_SIDE) return true;
    return Math.min(width, height) > 1 && texels / 2 ** (halvings + 1) >= (isTight ? FEWEST_TEXELS : AMPLE_TEXELS);
  };
  while (texelsAPixel !== undefined && isWorthHalving(texelsAPixel)) halvings++;
  return halvings > 0 || decodedBytes(from) > MAX_WHOLE_BYTES ? by(halvings) : undefined;
}

/** A shift counts pixels of the file. */
function withScaledShift(settings: Settings, { info, compaction }: Source): Settings {
  const { x_shift: x, y_shift: y } = settings;
  if (!compaction || typeof x !== 'number' || typeof y !== 'number') return settings;
  const { width, height } = compaction.from;
  return { ...settings, x_shift: (x * info.width) / width, y_shift: (y * info.height) / height };
}

/**
 * The files that masks read, as stored. Compacting decodes an integer file for the blend space, so a large one cannot
 * serve a mask and a linear picture at once. `shared` has the layers of masks that would need that.
 */
function maskFiles({ output, located }: PlannedOutput, nameOf: (path: string) => string) {
  const namesOf = (layer: Layer): string[] => located.bitmaps.get(layer)?.files.map(nameOf) ?? [];
  const layers = distinctLayers(distinctLayers(output.layers).flatMap(({ mask }) => mask ?? []));
  const pictures = new Set(visibleLayers(output.layers).flatMap(namesOf));
  return {
    alone: new Set(layers.flatMap(namesOf).filter((name) => !pictures.has(name))),
    shared: new Set(layers.filter((layer) => namesOf(layer).some((name) => pictures.has(name)))),
  };
}

/** Returns each source as it will be held, by its hash, and the plan with its settings made to suit. */
export function compactSources(
  plan: PlannedOutput,
  files: ReadonlyMap<string, ProbedFile>,
  hashes: Hashes,
  linear: boolean,
  problems: Problems,
): { plan: PlannedOutput; sources: Record<string, Source> } {
  const nameOf = (path: string): string => hashes.get(path)?.hash ?? path;
  const uses = usesOf(plan, files, nameOf);
  const sources = new Map<string, Source>();
  const masks = maskFiles(plan, nameOf);
  const blurred = new Set<string>();
  for (const [path, file] of files) {
    const use = uses.get(nameOf(path));
    const compaction = use && compactionFor(file, use, linear && !masks.alone.has(nameOf(path)));
    sources.set(nameOf(path), compaction ? compacted(file.source, compaction) : file.source);
    if (compaction?.halvings && use!.texelsAPixel! < 2 ** compaction.halvings) blurred.add(path);
  }
  const bitmaps = new Map(plan.located.bitmaps);
  for (const [layer, bitmap] of bitmaps) {
    const [path = ''] = bitmap.files;
    const source = sources.get(nameOf(path));
    if (source) bitmaps.set(layer, { ...bitmap, settings: withScaledShift(bitmap.settings, source) });
    if (source?.compaction?.linear && masks.shared.has(layer)) {
      const cause = 'is too large to be read both as a mask and as linear light. Give the mask a smaller copy';
      reportAt(layer.origin, problems).error('bitmap', `${shown(path)} ${cause}.`);
    }
    if (!blurred.has(path)) continue;
    const limit = `is over ${MAX_TEXTURE_SIDE} pixels a side, so it is read at half its size`;
    reportAt(layer.origin, problems).warn(
      'bitmap',
      `${shown(path)} ${limit}, which is less than this output could show.`,
    );
  }
  return { plan: { ...plan, located: { ...plan.located, bitmaps } }, sources: Object.fromEntries(sources) };
}

/** It refuses by a lower bound, so that nothing which could be built is turned away. */
export function checkMemory(
  plan: PlannedOutput,
  sources: readonly Source[],
  linear: boolean,
  problems: Problems,
): void {
  const sourceBytes = sources.reduce(
    (sum, { info, compaction }) => sum + (compaction ? workingBytes : leastBytes)(info, linear),
    0,
  );
  const [{ canvas }, { support, options, layout }] = [plan.images[0]!, plan.encoding];
  const pixelBytes = needsWholePicture(support, options) ? canvasBytes(canvas, layout) : windowBytes(canvas, 0, layout);
  const bytes = sourceBytes + pixelBytes;
  if (bytes <= WORKING_MEMORY_BYTES) return;
  const { name, line } = plan.output.origin;
  const advice = 'A smaller output takes less, and lets a large panorama be shrunk as it is read.';
  problems.error(
    line,
    `[${name}] and its sources take ${(bytes / GIB).toFixed(1)} GiB, over the limit of 4 GiB. ${advice}`,
  );
}

/** Recognising a picture takes few of its texels, so files that are large together are looked at small. */
export function forInspection(files: readonly ProbedFile[]): Source[] {
  const isLarge = files.reduce((sum, { source }) => sum + decodedBytes(source.info), 0) > MAX_WHOLE_BYTES;
  return files.map(({ source }) => {
    const from = source.info;
    const halvings = Math.ceil(Math.log2(Math.min(from.width, from.height) / INSPECTED_SIDE));
    return isLarge && halvings > 0 && from.faces === 1 ? compacted(source, { from, halvings, linear: false }) : source;
  });
}
