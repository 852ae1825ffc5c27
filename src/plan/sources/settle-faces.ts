/** Decides from their headers whether files that are named like faces are faces, and whether enough of them are there. */
import { basename } from 'node:path';
import type { Report, Settings } from '../../definition/layers.js';
import type { ImageInfo } from '../../formats/image.js';
import { sheetConvention } from '../../recognition/conventions.js';
import { FLOOR } from '../../recognition/face-names.js';
import { shown } from '../../report/explain.js';
import { missingFaces, type FoundFaces } from './find-cube.js';

/** The files that a layer's `bitmap` stands for. */
export interface BitmapFiles {
  readonly files: readonly string[];
  readonly settings: Settings;
  /** The set that `files` belong to, if they are named like the faces of a cube map. */
  readonly faces?: FoundFaces | undefined;
  /** The one among those faces that `bitmap` names, if it names one. */
  readonly file?: string | undefined;
}

export const lacksOnlyFloor = ({ count, found }: FoundFaces): boolean => count === 5 && !found[FLOOR];

export const cannotFind = (faces: FoundFaces): string =>
  `Cannot find ${missingFaces(faces)
    .map((path, index) => (index === 0 ? shown(path) : basename(path)))
    .join(', ')}.`;

/** The bitmap as it is to be read, or nothing after an error. */
export function settleFaces(
  bitmap: BitmapFiles,
  infoOf: (file: string) => ImageInfo,
  report: Report,
): BitmapFiles | undefined {
  const { faces, file, settings } = bitmap;
  if (!faces) return bitmap;
  const own = file === undefined ? undefined : infoOf(file);
  const isWholeCube = own && (own.faces === 6 || (sheetConvention(own) && (faces.count < 6 || faces.isSeries)));
  // A file that is the only one of its set may be named like a face by chance.
  if (file !== undefined && (isWholeCube || (faces.count === 1 && own!.width !== own!.height))) {
    return { files: [file], settings };
  }
  if (lacksOnlyFloor(faces)) {
    report.warn('bitmap', `There is no ${shown(missingFaces(faces)[0]!)}, so the floor is one plain colour.`);
  } else if (faces.count < 6) {
    report.error('bitmap', cannotFind(faces));
    return undefined;
  }
  return { ...bitmap, settings: { ...settings, named: faces.convention } };
}
