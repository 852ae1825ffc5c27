/** What kind of sky the input of `convert` is. Names and proportions suggest it, and where they can mislead, pixels decide. */
import { basename } from 'node:path';
import { LAYER_TYPES } from '../../compositor/layers/table.js';
import { OUTPUT_TYPE_NAMES, type OutputTypeName } from '../../definition/output-types.js';
import type { Size } from '../../geometry/view.js';
import type { DecodedImage } from '../../recognition/borders.js';
import { hasHalfSides } from '../../recognition/cells.js';
import { readCube } from '../../recognition/choose.js';
import { gridOf, fitsGrid, sheetConvention, type ConventionName } from '../../recognition/conventions.js';
import { FEWEST_FACES } from '../../recognition/face-names.js';
import { kindOfSquare, runsAcrossCells } from '../../recognition/photographs.js';
import type { PlannedOutput } from '../project.js';
import type { Probed } from '../scene.js';
import { lacksOnlyFloor, type BitmapFiles } from '../sources/settle-faces.js';

/** `cube_map` reads every cube, so Quake's needs no name of its own here. */
export type SourceType = Exclude<OutputTypeName, 'q3_cube_map'>;

/** Every other output type whose layer of the same name can tell a bitmap's resolution. */
export const SOURCE_TYPES = OUTPUT_TYPE_NAMES.filter(
  (name): name is SourceType => name !== 'q3_cube_map' && LAYER_TYPES[name]?.bitmap?.equator !== undefined,
);

export interface SourceFile extends Probed {
  readonly path: string;
}

/** Decodes some of the sources of `plan`, and lends their pixels to `use`. */
export type Inspect = <T>(
  plan: PlannedOutput,
  files: readonly SourceFile[],
  use: (images: DecodedImage[]) => T,
) => Promise<T>;

export interface Evidence {
  readonly bitmap: BitmapFiles;
  /** One for each of the bitmap's files. */
  readonly files: readonly SourceFile[];
  readonly from: SourceType | undefined;
  readonly layout: ConventionName | undefined;
  /** Whether the picture will be resampled. If not, it matters less what it is. */
  readonly reshaped: boolean;
  readonly look: <T>(files: readonly SourceFile[], use: (images: DecodedImage[]) => T) => Promise<T>;
}

export interface Sensed {
  readonly type: SourceType;
  /** The file that was named, or the front of a set that was named as a whole. */
  readonly file: SourceFile;
  /** It is one of several faces. */
  readonly inSet?: boolean;
  readonly layout?: ConventionName | undefined;
  /** It is a cube map of a kind that is unrolled even when no flag asks for that. Scripts rely on the rest being copied. */
  readonly unrolls?: boolean;
  readonly stereo?: boolean;
  readonly warning?: string | undefined;
}

/** With their exact proportions, these sheets are unrolled unasked. */
const UNROLLED_SHEETS: readonly ConventionName[] = ['strip', 'optifine', 'cross', 'vertical_cross'];

function isUnrolledSheet(layout: ConventionName, { width, height }: Size): boolean {
  const { columns, rows } = gridOf(layout)!;
  return UNROLLED_SHEETS.includes(layout) && width * rows === height * columns;
}

/** A name counts only if enough of its set are there, with the proportions of faces. */
function areFaces({ bitmap: { faces, file }, files, from, layout }: Evidence): boolean {
  if (!faces || (layout && gridOf(layout))) return false;
  if (file === undefined) return true;
  const infos = files.map(({ info }) => info);
  const own = files.find(({ path }) => path === file)!.info;
  if (own.faces === 6 || sheetConvention(own)) return false;
  if (from === 'cube_map' || layout) return true;
  const shaped = hasHalfSides(infos) ? infos : infos.filter((info) => fitsGrid(info, 1, 1));
  return shaped.includes(own) && shaped.length >= FEWEST_FACES && !faces.isSeries;
}

async function senseFaces(evidence: Evidence, file: SourceFile): Promise<Sensed> {
  const { bitmap, files, layout: stated, reshaped, look } = evidence;
  const faces = bitmap.faces!;
  const unrolls = bitmap.file === undefined || (faces.count === 6 && faces.writtenAs !== undefined);
  const sensed = { type: 'cube_map', file, inSet: true, unrolls, layout: stated ?? faces.convention } as const;
  const willBeRead = (reshaped || unrolls) && (faces.count === 6 || lacksOnlyFloor(faces));
  if (stated || !willBeRead) return sensed;
  const { layout } = await look(files, (images) => readCube({ layout: faces.convention, stated: false }, images));
  return { ...sensed, layout };
}

async function senseSheet(
  { from, reshaped, look }: Evidence,
  file: SourceFile,
  usual: ConventionName,
): Promise<Sensed> {
  const unrolls = isUnrolledSheet(usual, file.info);
  const { layout, isPhotograph } = await look([file], (images) => {
    const reading = readCube({ layout: usual, stated: false }, images);
    return { ...reading, isPhotograph: !reading.meets && runsAcrossCells(images[0]!, usual) };
  });
  if (from === 'cube_map' || !isPhotograph) return { type: 'cube_map', file, layout, unrolls };
  const warning =
    'This picture has the proportions of a sheet of cube faces, but its cells do not meet as faces do. ' +
    'It is read as a sphere map. --from cube_map says otherwise.';
  return { type: 'sphere_map', file, warning: reshaped || unrolls ? warning : undefined };
}

async function senseSquare({ look }: Evidence, file: SourceFile): Promise<Sensed> {
  const kind = await look([file], ([image]) => kindOfSquare(image!));
  if (kind === 'probe') return { type: 'angular_map', file };
  if (kind === 'stereo') {
    const warning = 'This square looks like a stereo pair, so its upper panorama is read. --from says otherwise.';
    return { type: 'sphere_map', file, stereo: true, warning };
  }
  const doubt =
    kind === 'cross'
      ? 'This square seems to hold a cross of cube faces. To read that, crop or resize it until its faces are square.'
      : 'This square has picture in its corners, so it may be a flat photograph (--from perspective), ' +
        'an octahedral map (--from octahedral), one face of a cube map, or a stereo pair (--stereo).';
  const warning = `${doubt} It is read as a light probe, which --from angular_map confirms.`;
  return { type: 'angular_map', file, warning };
}

export async function sense(evidence: Evidence): Promise<Sensed> {
  const { bitmap, files, from, layout, reshaped } = evidence;
  const named = bitmap.faces ? bitmap.file : bitmap.files[0];
  const file = files.find(({ path }) => path === named) ?? files[0]!;
  const { info, tags } = file;
  if (from !== undefined && from !== 'cube_map') return { type: from, file };
  if (areFaces(evidence)) return senseFaces(evidence, file);
  if (info.faces === 6) return { type: 'cube_map', file, layout: 'faces', unrolls: true };
  if (layout) return { type: 'cube_map', file, layout };
  if (tags.envmap === 'cube') return { type: 'cube_map', file, layout: 'openexr' };
  if (from === undefined && (tags.panorama || tags.envmap)) return { type: 'sphere_map', file };
  const usual = sheetConvention(info);
  if (usual) return senseSheet(evidence, file, usual);
  if (from === 'cube_map') return { type: from, file };
  if (!fitsGrid(info, 1, 1)) return { type: 'sphere_map', file };
  return reshaped ? senseSquare(evidence, file) : { type: 'angular_map', file };
}

/** What to say when a cube map, or one face of it, is only copied. */
export const copiedCubeWarning = ({ file, inSet }: Sensed): string =>
  `${basename(file.path)} looks like ${inSet ? 'one face of a' : 'a'} cube map, but is copied as it is. ` +
  'To read the cube, add --to sphere_map, or --layout with a layout to write.';
