import { choice, optional, type Values } from '../../definition/fields.js';
import type { Report } from '../../definition/layers.js';
import type { ImageInfo } from '../../formats/image.js';
import type { CubeLayout } from '../../geometry/cube.js';
import { angleBetween, nest } from '../../geometry/vector.js';
import { hasHalfSides } from '../../recognition/cells.js';
import { CONVENTION_NAMES, gridOf, fitsGrid, sheetConvention } from '../../recognition/conventions.js';
import type { ConventionName } from '../../recognition/conventions.js';
import { posesField } from '../../recognition/pose.js';
import { Edges } from '../codes.js';
import { CONE_SLACK_RAD, layerType } from '../layer-type.js';
import { BITMAP_KEYS, filterOf, haveNoAlpha } from './bitmap.js';

/** From a face's centre to its corner. */
const FACE_RADIUS_RAD = Math.acos(1 / Math.sqrt(3));

const keys = { ...BITMAP_KEYS, layout: optional(choice(CONVENTION_NAMES)), faces: optional(posesField) };

/** `named` is the convention that the files' names or tags suggest. */
const implied = { named: optional(choice(CONVENTION_NAMES)) };

type Settings = Values<typeof keys & typeof implied>;

/** The convention to start from, if the files can be a cube map at all. */
function conventionFor({ layout, named }: Settings, infos: readonly ImageInfo[]): ConventionName | undefined {
  // A container's faces are decoded one below another.
  if (infos.length === 1 && infos[0]!.faces === 6) return 'vertical_strip';
  const found = layout ?? named ?? sheetConvention(infos[0]!);
  return found && (gridOf(found) ? infos.length === 1 : infos.length > 1) ? found : undefined;
}

function reviewSheet(layout: ConventionName, info: ImageInfo, report: Report): void {
  const { width, height } = info;
  const { columns, rows } = gridOf(layout)!;
  if (width < columns || height < rows) {
    report.error('bitmap', 'This sheet is too small to hold six faces.');
  } else if (fitsGrid(info, columns, rows)) {
    return;
  } else if (width % columns === 0 && height % rows === 0) {
    report.warn('bitmap', `The faces of this ${width}×${height} sheet are not square. Is its layout ${layout}?`);
  } else {
    report.error('bitmap', `This ${width}×${height} sheet does not divide into ${columns}×${rows} faces.`);
  }
}

function reviewFaces(infos: readonly ImageInfo[], report: Report): void {
  const odd = hasHalfSides(infos) ? undefined : infos.find((info) => !fitsGrid(info, 1, 1));
  if (infos.some(({ faces }) => faces === 6)) report.error('bitmap', 'One of these faces is a whole cube map.');
  else if (odd) report.warn('bitmap', `A face is ${odd.width}×${odd.height}. It is stretched to be square.`);
}

/** A cube map whose files are looked for under the names of `usual` first. */
export const cubeMap = (usual: CubeLayout) =>
  layerType({
    keys,
    implied,

    bitmap: {
      cube: usual,

      // The faces of a sheet would bleed into each other.
      mayShrink: (_, fileCount) => fileCount > 1,
      equator: (_, [face]) => 4 * face!.width,

      resolve: (settings, [first]) =>
        first!.tags.envmap === 'cube' ? { ...settings, named: 'openexr' as const } : settings,

      review(settings, infos, report) {
        const { width, height, faces } = infos[0]!;
        const layout = conventionFor(settings, infos);
        if (!layout) {
          const why = settings.layout
            ? ` in the ${settings.layout} layout`
            : ': a cross is 4:3 or 3:4, a strip 6:1 or 1:6, and a grid 3:2 or 2:3';
          report.error('bitmap', `This ${width}×${height} image is no cube map${why}.`);
        } else if (infos.length > 1) reviewFaces(infos, report);
        else if (faces === 1) reviewSheet(layout, infos[0]!, report);
      },

      mapping: (settings, infos) => ({
        edges: Edges.Cube,
        patches: [],
        cube: { layout: conventionFor(settings, infos)!, stated: settings.layout !== undefined, faces: settings.faces },
      }),
    },

    // A set of five faces has no floor.
    covers: (_, infos) => haveNoAlpha(infos) && infos.length !== 5,

    prepare(settings, { kernels, rays, orientation, textures, planes, matrix }) {
      const faces = textures.map(({ address, face }) => {
        const axes = nest(orientation, face!);
        return { address, centre: axes[2], axes: matrix(axes) };
      });
      const places = planes('Places');
      const filter = filterOf(settings);
      return {
        opaque: textures.every(({ opaque }) => opaque),
        paint(out, block) {
          for (const face of faces) {
            if (angleBetween(face.centre, block.axis) > FACE_RADIUS_RAD + block.radiusRad + CONE_SLACK_RAD) continue;
            if (kernels.placeOnFace(places, rays, face.axes, face.address))
              kernels.filterTexture(out, places, face.address, filter);
          }
        },
      };
    },
  });
