/** `convert` as a project of one layer and one output, whose keys are worked out from the source. */
import { basename, dirname, extname, resolve } from 'node:path';
import type { Header } from '../../compositor/layer-type.js';
import { LAYER_TYPES } from '../../compositor/layers/table.js';
import { isAutomatic } from '../../definition/exposure.js';
import type { Report } from '../../definition/layers.js';
import { OUTPUT_TYPES, type GivenKeys as Keys, type OutputTypeName } from '../../definition/output-types.js';
import { Problems, quote } from '../../definition/problem.js';
import { readSky } from '../../definition/sky.js';
import { applyOverrides, type Sections } from '../../definition/syntax.js';
import { isHdr, type CompressionName, type ImageInfo, type WriteSupport } from '../../formats/image.js';
import { formatByExtension } from '../../formats/table.js';
import { COMPRESSIONS, type Compression } from '../../formats/texture/compressions.js';
import type { CubeLayout } from '../../geometry/cube.js';
import { gridOf, type ConventionName } from '../../recognition/conventions.js';
import { confineTo } from '../../disk/paths.js';
import type { Emit } from '../../report/events.js';
import { SourceError } from '../../report/source-error.js';
import { explain, shown } from '../../report/explain.js';
import type { Member } from '../batch.js';
import { presetEquator, presetOf } from '../engines/conversion.js';
import { failedProject, planOutputs, type PlannedOutput, type Project } from '../project.js';
import { probe } from '../scene.js';
import { copiedCubeWarning, sense, type Inspect, type Sensed, type SourceFile, type SourceType } from './sense.js';
import { VOCABULARY } from '../vocabulary.js';

export interface Conversion {
  readonly input: string;
  readonly output: string;
  readonly from?: SourceType | undefined;
  readonly to?: OutputTypeName | undefined;
  readonly layout?: CubeLayout | undefined;
  /** The side of a face or a probe, or the width of a sphere map or a view. */
  readonly size?: number | undefined;
  /** More keys for the layer and for the output. */
  readonly layerKeys: Keys;
  readonly outputKeys: Keys;
}

function projectOf({ input, output }: Conversion, layer: Keys, keys: Keys): Project {
  const sections: Sections = new Map();
  const tables = {
    project: { output: 'output' },
    output: { layers: 'input', ...keys },
    input: { bitmap: resolve(input), ...layer },
  };
  for (const [section, table] of Object.entries<Keys>(tables)) {
    const overrides = Object.entries(given(table)).map(([key, value]) => ({ section, key, value: String(value) }));
    applyOverrides(sections, overrides);
  }
  const problems = new Problems();
  const outputs = readSky(sections, VOCABULARY, problems).map((read) => ({
    ...read,
    // A preset's companions keep their suffixes.
    name: basename(output, extname(output)) + read.name.slice(tables.project.output.length),
    // The extension keeps its letter case.
    settings: { ...read.settings, output_image_format: extname(output).slice(1) },
  }));
  const site = { folder: process.cwd(), out: dirname(resolve(output)), guard: confineTo(undefined) };
  return {
    file: resolve(input),
    outputs: planOutputs(outputs, site, problems),
    problems,
    cacheFile: undefined,
  };
}

const SILENT: Report = { error: () => undefined, warn: () => undefined };

/** The resolution of a file that is read as a layer of `type`. Whatever is wrong with it is reported later. */
function equatorOf(type: SourceType, header: Header, conversion: Conversion): number {
  const [layer] = projectOf(conversion, { type, ...conversion.layerKeys }, { type: 'sphere_map' }).outputs[0]!.output
    .layers;
  if (!layer) return header.info.width;
  const use = LAYER_TYPES[type]!.bitmap!;
  const settings = use.resolve?.(layer.settings, [header], SILENT, layer.common) ?? layer.settings;
  const pixels = Math.round(use.equator!(settings, [header.info]));
  // A sphere map is exactly 2:1 only if its width is even.
  return pixels === header.info.width ? pixels : pixels + (pixels % 2);
}

/** The source's resolution, in pixels around the horizon. */
function resolutionOf({ type, file, layout, inSet }: Sensed, conversion: Conversion): number {
  if (type !== 'cube_map') return equatorOf(type, file, conversion);
  const columns = inSet || !layout ? 1 : (gridOf(layout)?.columns ?? 1);
  return 4 * Math.floor(file.info.width / columns);
}

/** Keeps the source's alpha and depth where the format holds them, and its meaning as light. */
function colorKeys(info: ImageInfo, write: WriteSupport, conversion: Conversion): Keys {
  const [{ from, outputKeys }, preset] = [conversion, presetOf(conversion)];
  const holds = (depths: readonly number[]): boolean => depths.includes(Number(outputKeys.bit_depth));
  const compression = COMPRESSIONS[outputKeys.compression as CompressionName] as Compression | undefined;
  // Floats under a low ceiling would lose most of a source's range, so they have to be asked for.
  const wantsFloats = preset ? preset.keys.hdr === 1 : write.ceiling === undefined;
  const suitsSource = isHdr(info) && write.floatDepths.length > 0 && wantsFloats;
  const floats =
    write.integerDepths.length === 0 ||
    (compression && compression.range !== 'either'
      ? compression.range === 'hdr'
      : !holds(write.integerDepths) && (holds(write.floatDepths) || suitsSource));
  const graded = outputKeys.exposure !== undefined || outputKeys.tonemap !== undefined;
  const blend_space = floats || graded ? 'linear' : undefined;
  // An engine's sky is opaque, and is no deeper than its preset says.
  if (preset)
    return { output_image_format: extname(conversion.output).toLowerCase(), hdr: Number(floats), blend_space };
  const holdsAlpha = (compression ?? write).alpha && (outputKeys.prefilter ?? 'none') === 'none';
  return {
    // A flat view leaves most of the sky clear.
    alpha: (info.channels === 4 || from === 'perspective') && holdsAlpha ? 1 : undefined,
    hdr: floats ? 1 : undefined,
    bit_depth: info.sample === 'u16' && write.integerDepths.includes(16) ? 16 : undefined,
    blend_space,
  };
}

/**
 * Unless more is said, a cube stays one in a file that holds it and is otherwise unrolled, a flat view is put in its
 * place on a sphere map, and the rest stay as they are.
 */
function targetType(conversion: Conversion, source: Sensed, write: WriteSupport): OutputTypeName {
  const [{ to, layout }, preset] = [conversion, presetOf(conversion)];
  if (to || layout || write.onlyFullCubes) return to ?? 'cube_map';
  if (preset) return preset.keys.type;
  if (source.type === 'perspective') return 'sphere_map';
  return source.type === 'cube_map' && !write.container ? 'sphere_map' : source.type;
}

const given = (keys: Keys): Keys => Object.fromEntries(Object.entries(keys).filter(([, value]) => value !== undefined));

function refuseFormat(output: string): Project | undefined {
  const extension = extname(output).slice(1).toLowerCase();
  if (VOCABULARY.outputFormats.includes(extension)) return undefined;
  const known = VOCABULARY.outputFormats.join(', ');
  return failedProject(resolve(output), `Skyloom cannot write ${quote(extension)} files. It writes ${known}.`);
}

/** The keys of an output that need the picture to be read as a sky. */
const SKY_KEYS = ['blur', 'fov', 'supersampling', 'prefilter', 'lighting_file', 'engine'];

/** Irradiance has no detail that faces of 32 pixels would lose. */
const IRRADIANCE_EQUATOR = 128;

/** Whether any flag asks for more than another format or other tones. */
const isReshaped = ({ to, layout, size, layerKeys, outputKeys }: Conversion): boolean =>
  [to, layout, size, ...SKY_KEYS.map((key) => outputKeys[key]), ...Object.values(layerKeys)].some(
    (value) => value !== undefined,
  );

/** Any image comes back unchanged as a sphere map on its own grid, a probe's corners and a dome's caps included. */
function copyOf(conversion: Conversion, source: Sensed, keys: Keys): Project {
  const { path, info, tags } = source.file;
  const grid = { type: 'sphere_map', width: info.width, height: info.height, non_closed_horizontally: 1 };
  const copy = projectOf(conversion, { type: 'sphere_map', bitmap: path }, { ...grid, ...keys });
  if (source.type === 'cube_map') copy.problems.warn(undefined, copiedCubeWarning(source));
  // The copy is called a panorama only if its source was one.
  const panorama = tags.panorama ?? (source.type === 'sphere_map' && info.width === 2 * info.height);
  const outputs = copy.outputs.map(({ encoding, ...plan }) => {
    return { ...plan, verbatim: true, encoding: { ...encoding, options: { ...encoding.options, panorama } } };
  });
  return { ...copy, outputs };
}

/** The outer texels of OpenEXR's `envmap=latlong` lie on the seam and the poles, unless flags place it elsewhere. */
function weldKeys({ type, file }: Sensed, { layerKeys }: Conversion): Keys {
  const isPlaced = ['left', 'right', 'top', 'bottom'].some((side) => layerKeys[side] !== undefined);
  const isWelded = type === 'sphere_map' && file.tags.envmap === 'latlong' && !isPlaced;
  return isWelded ? { non_closed_horizontally: 0, non_closed_vertically: 0 } : {};
}

function projectFor(conversion: Conversion, source: Sensed, emit: Emit): Project {
  const { output, from, layout, size, layerKeys, outputKeys } = conversion;
  const write = formatByExtension(extname(output))!.write!;
  const keys = { ...colorKeys(source.file.info, write, conversion), ...given(outputKeys) };
  const isUnrolled = source.unrolls === true || from === 'cube_map' || from === 'perspective';
  if (!isReshaped(conversion) && !isUnrolled && !write.onlyFullCubes) return copyOf(conversion, source, keys);

  const type = targetType(conversion, source, write);
  emit({
    event: 'source.recognised',
    file: shown(source.file.path),
    type: source.type,
    layout: source.layout,
    to: type,
  });
  const layer = {
    type: source.type,
    ...weldKeys(source, conversion),
    ...layerKeys,
    ...(source.stereo && { stereo: 1 }),
    ...(!source.inSet && { bitmap: source.file.path }),
  };
  const resolution = outputKeys.prefilter === 'irradiance' ? IRRADIANCE_EQUATOR : resolutionOf(source, conversion);
  const preset = type.endsWith('cube_map') ? presetOf(conversion) : undefined;
  const fitted = write.onlyPowersOfTwo ? 2 ** Math.round(Math.log2(resolution)) : resolution;
  const equator = preset ? presetEquator(preset, resolution) : fitted;
  const sizes = OUTPUT_TYPES[type].sizeKeys({ size, equator, keys: outputKeys });
  const project = projectOf(conversion, layer, { type, layout, ...sizes, ...keys });
  if (type === 'gzdoom_sky' && size !== undefined) project.problems.warn(undefined, 'A GZDoom sky is always 1024×512.');
  return project;
}

function watchingClipping(plan: PlannedOutput): PlannedOutput {
  const { exposure, tonemap } = plan.output.settings;
  return { ...plan, watchesClipping: !plan.encoding.options.hdr && tonemap === 'none' && !isAutomatic(exposure) };
}

/** `trial` has found the input's files, and nothing more is known of them. */
async function planConversion(conversion: Conversion, trial: Project, inspect: Inspect, emit: Emit): Promise<Project> {
  const [plan] = trial.outputs;
  const [bitmap] = plan?.located.bitmaps.values() ?? [];
  if (!plan || !bitmap) return trial;
  let reading = bitmap.files[0]!;
  try {
    const files: SourceFile[] = [];
    for (reading of bitmap.files) files.push({ ...(await probe(reading)), path: reading });
    const source = await sense({
      bitmap,
      files,
      from: conversion.from,
      layout: conversion.layerKeys.layout as ConventionName | undefined,
      reshaped: isReshaped(conversion),
      look: (some, use) => inspect(plan, some, use),
    });
    const project = projectFor(conversion, source, emit);
    if (source.warning !== undefined) project.problems.warn(undefined, source.warning);
    return isHdr(source.file.info) ? { ...project, outputs: project.outputs.map(watchingClipping) } : project;
  } catch (error) {
    const path = error instanceof SourceError ? (error.path ?? reading) : reading;
    return failedProject(resolve(conversion.input), `Cannot read ${shown(path)}: ${explain(error)}.`);
  }
}

/** `emit` is told how the source was understood, which may have been a guess. */
export function conversionMember(conversion: Conversion, emit: Emit): Member {
  // A cube map's search also finds any single file.
  const layer = { type: conversion.from ?? 'cube_map', layout: conversion.layerKeys.layout };
  const trial = refuseFormat(conversion.output) ?? projectOf(conversion, layer, { type: 'sphere_map' });
  return { ...trial, refine: (inspect) => planConversion(conversion, trial, inspect, emit) };
}
