/** `convert` as a project of one layer and one output, whose keys are worked out from the source. */
import { basename, dirname, extname, resolve } from 'node:path';
import type { OutputTypeName } from '../../definition/output-types.js';
import { Problems, quote } from '../../definition/problem.js';
import { readSky } from '../../definition/sky.js';
import { applyOverrides, type Sections } from '../../definition/syntax.js';
import { isHdr, type ImageInfo } from '../../formats/image.js';
import { formatByExtension } from '../../formats/table.js';
import { CUBE_LAYOUTS, gridSize, isOneSheet, layoutOfSheet, type CubeLayout } from '../../geometry/cube.js';
import { DOME_TEXTURE } from '../../geometry/dome.js';
import { confineTo } from '../disk/paths.js';
import { explain, shown } from '../explain.js';
import { sourcesOf } from './locate.js';
import { failedProject, planOutputs, type Project } from './project.js';
import { probe } from './scene.js';
import { VOCABULARY } from './vocabulary.js';

type Keys = Readonly<Record<string, string | number | undefined>>;

export const SOURCE_TYPES = ['sphere_map', 'cube_map', 'angular_map', 'gzdoom_sky'] as const;
type SourceType = (typeof SOURCE_TYPES)[number];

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

interface Sensed {
  readonly type: SourceType;
  readonly layout?: CubeLayout | undefined;
  readonly info: ImageInfo;
  /** Its resolution, in pixels around the horizon. */
  readonly equator: number;
}

function projectOf({ input, output }: Conversion, layer: Keys, keys: Keys): Project {
  const sections: Sections = new Map();
  const tables = {
    project: { output: 'output' },
    output: { layers: 'input', ...keys },
    input: { bitmap: resolve(input), ...layer },
  };
  for (const [section, table] of Object.entries<Keys>(tables)) {
    const given = Object.entries(table).filter(([, value]) => value !== undefined);
    applyOverrides(
      sections,
      given.map(([key, value]) => ({ section, key, value: String(value) })),
    );
  }
  const problems = new Problems();
  const outputs = readSky(sections, VOCABULARY, problems).map((read) => ({
    ...read,
    name: basename(output, extname(output)),
  }));
  const site = { folder: process.cwd(), out: dirname(resolve(output)), guard: confineTo(undefined) };
  return {
    file: resolve(input),
    outputs: planOutputs(outputs, site, undefined, problems),
    problems,
    cacheFile: undefined,
  };
}

/** The projection shows in the number of files and in their proportions. */
function sense(info: ImageInfo, sixFiles: CubeLayout | undefined, { from, layerKeys }: Conversion): Sensed {
  const { width, height, faces } = info;
  const named = layerKeys.layout as CubeLayout | undefined;
  const layout = sixFiles ?? (faces === 6 ? 'faces' : (named ?? layoutOfSheet(width, height)));
  const type = from ?? (layout ? 'cube_map' : width === height ? 'angular_map' : 'sphere_map');
  if (type !== 'cube_map')
    return { type, info, equator: type === 'gzdoom_sky' ? Math.max(width, DOME_TEXTURE.width) : width };
  const columns = layout && isOneSheet(layout) ? gridSize(CUBE_LAYOUTS[layout][0]!).columns : 1;
  return { type, layout, info, equator: 4 * Math.floor(width / columns) };
}

/** The keys that give an output the source's resolution, unless a size is asked for. */
function sizeKeys(type: OutputTypeName, source: Sensed, size: number | undefined): Keys {
  const { equator, info } = source;
  switch (type) {
    case 'sphere_map': {
      const sameGrid = size === undefined && source.type === 'sphere_map' && info.width !== 4 * info.height;
      return { width: size ?? equator, height: sameGrid ? info.height : undefined, non_closed_horizontally: 1 };
    }
    case 'cube_map':
    case 'q3_cube_map':
      return { height: size ?? Math.max(1, Math.round(equator / 4)) };
    case 'angular_map':
      return { height: size ?? equator };
    default:
      return { width: size };
  }
}

export async function planConversion(conversion: Conversion): Promise<Project> {
  const { input, output, from, layout, size, layerKeys } = conversion;
  const extension = extname(output).slice(1).toLowerCase();
  if (!VOCABULARY.outputFormats.includes(extension)) {
    return failedProject(
      resolve(output),
      `Skyloom cannot write ${quote(extension)} files. It writes ${VOCABULARY.outputFormats.join(', ')}.`,
    );
  }

  // A cube map's search also finds any single file.
  const trial = projectOf(conversion, { type: from ?? 'cube_map', layout: layerKeys.layout }, { type: 'sphere_map' });
  const { located } = trial.outputs[0]!;
  const [bitmap] = located.bitmaps.values();
  if (!bitmap) return trial;
  const first = sourcesOf(located)[0]!;
  let info: ImageInfo;
  try {
    ({ info } = await probe(first));
  } catch (error) {
    return failedProject(resolve(input), `Cannot read ${shown(first)}: ${explain(error)}.`);
  }

  const source = sense(
    info,
    bitmap.files.length === 6 ? (bitmap.settings.layout as CubeLayout) : undefined,
    conversion,
  );
  // Six files in and one name out asks for a panorama. Otherwise only the format changes unless more is said.
  const type = conversion.to ?? (layout ? 'cube_map' : source.type === 'cube_map' ? 'sphere_map' : source.type);
  const keepsDepth = info.sample === 'u16' && ['png', 'tif', 'tiff'].includes(extension);
  const { write } = formatByExtension(extension)!;
  const floats = isHdr(info) && write!.floatDepths.length > 0 && conversion.outputKeys.bit_depth !== '8';
  return projectOf(
    conversion,
    { type: source.type, ...layerKeys, ...(bitmap.files.length === 1 && { bitmap: first }) },
    {
      type,
      layout,
      output_image_format: extension,
      alpha: info.channels === 4 && write!.alpha ? 1 : undefined,
      hdr: floats ? 1 : undefined,
      // Float files hold linear light, so display colours are decoded on their way into one.
      blend_space: write!.integerDepths.length === 0 ? 'linear' : undefined,
      ...sizeKeys(type, source, size),
      bit_depth: keepsDepth ? 16 : undefined,
      ...Object.fromEntries(Object.entries(conversion.outputKeys).filter(([, value]) => value !== undefined)),
    },
  );
}
