import { choice, optional } from '../../definition/fields.js';
import type { ImageInfo } from '../../formats/image.js';
import { cells, CUBE_LAYOUT_NAMES, CUBE_LAYOUTS, faceFrame, gridSize, isOneSheet } from '../../geometry/cube.js';
import { layoutOfSheet, STANDARD_FACES, type CubeLayout, type Sheet } from '../../geometry/cube.js';
import { angleBetween, nest } from '../../geometry/vector.js';
import { Edges } from '../codes.js';
import { CONE_SLACK_RAD, layerType, type FileSet } from '../layer-type.js';
import type { Patch } from '../texture.js';
import { BITMAP_KEYS, filterOf } from './bitmap.js';

/** From a face's centre to its corner. */
const FACE_RADIUS_RAD = Math.acos(1 / Math.sqrt(3));

const CONTAINER: Sheet = { suffix: '', grid: STANDARD_FACES.map((face) => [face]) };

/** How the faces lie in each file, if the files can be a cube map at all. */
function sheetsOf(layout: CubeLayout | undefined, infos: readonly ImageInfo[]): readonly Sheet[] | undefined {
  const { width, height, faces } = infos[0]!;
  if (infos.length === 1 && faces === 6) return [CONTAINER];
  const found = layout ?? layoutOfSheet(width, height);
  return found && CUBE_LAYOUTS[found].length === infos.length ? CUBE_LAYOUTS[found] : undefined;
}

function patchesOf(sheet: Sheet, info: ImageInfo, source: number): Patch[] {
  const { columns, rows } = gridSize(sheet);
  const width = Math.floor(info.width / columns);
  const height = sheet === CONTAINER ? info.height : Math.floor(info.height / rows);
  return cells(sheet).map(({ face, column, row }) => {
    return { source, x: column * width, y: row * height, width, height, face: faceFrame(face) };
  });
}

/** A cube map whose files are looked for under the names of `usual` first. */
export const cubeMap = (usual: CubeLayout) =>
  layerType({
    keys: { ...BITMAP_KEYS, layout: optional(choice(CUBE_LAYOUT_NAMES)) },

    bitmap: {
      fileSets({ layout }) {
        const oneFile: FileSet = { suffixes: [''] };
        const sixFiles = (name: CubeLayout): FileSet => ({
          suffixes: CUBE_LAYOUTS[name].map(({ suffix }) => suffix),
          implies: { layout: name },
        });
        if (layout) return isOneSheet(layout) ? [oneFile] : [sixFiles(layout), oneFile];
        const others = CUBE_LAYOUT_NAMES.filter((name) => name !== usual && !isOneSheet(name));
        return [oneFile, ...[usual, ...others].map(sixFiles)];
      },

      review({ layout }, infos, report) {
        const { width, height } = infos[0]!;
        const [sheet] = sheetsOf(layout, infos) ?? [];
        if (!sheet) {
          const sheets = 'a cross is 4:3 or 3:4, a strip 6:1 and an OptiFine sheet 3:2';
          report.error(
            'bitmap',
            `This ${width}×${height} image is no cube map${layout ? ` in the ${layout} layout` : `: ${sheets}`}.`,
          );
          return;
        }
        const { columns, rows } = gridSize(sheet);
        if (sheet === CONTAINER || columns * rows === 1 || width * rows === height * columns) {
          if (width < columns) report.error('bitmap', 'This sheet is too small to hold six faces.');
        } else if (width % columns === 0 && height % rows === 0) {
          report.warn(
            'bitmap',
            `The faces of this ${width}×${height} sheet are not square. Is its layout ${layout ?? ''}?`,
          );
        } else {
          report.error('bitmap', `This ${width}×${height} sheet does not divide into ${columns}×${rows} faces.`);
        }
      },

      mapping: ({ layout }, infos) => ({
        edges: Edges.Cube,
        patches: sheetsOf(layout, infos)!.flatMap((sheet, source) => patchesOf(sheet, infos[source]!, source)),
      }),
    },

    prepare(settings, { machine, kernels, frame, textures }) {
      const faces = textures.map(({ address, face }) => ({ address, frame: nest(frame, face!) }));
      const filter = filterOf(settings);
      return {
        opaque: textures.every(({ opaque }) => opaque),
        paint(out, block) {
          for (const face of faces) {
            if (angleBetween(face.frame[2], block.axis) > FACE_RADIUS_RAD + block.radiusRad + CONE_SLACK_RAD) continue;
            machine.aim(face.frame);
            if (kernels.placeOnFace()) kernels.sample(face.address, filter, out);
          }
        },
      };
    },
  });
