import { flag, number, type Values } from '../../definition/fields.js';
import { nest, turned } from '../../geometry/vector.js';
import type { Size } from '../../geometry/view.js';
import { Edges } from '../codes.js';
import { layerType } from '../layer-type.js';
import { wholeBitmap } from '../texture.js';
import { BITMAP_KEYS, filterOf, haveNoAlpha, SHIFT_KEYS } from './bitmap.js';
import { checkExtent, EXTENT_KEYS, extentOf, hasProportions, isWhole, warnOfPose, withTags } from './sphere-extent.js';

const keys = { ...BITMAP_KEYS, ...SHIFT_KEYS, ...EXTENT_KEYS, blend_seam: number(0, 0, 360), stereo: flag };

/** Of a stereo pair, the upper panorama is read. */
const eyeOf = ({ stereo }: Values<typeof keys>, { width, height }: Size): Size => ({
  width,
  height: stereo ? Math.max(1, height >> 1) : height,
});

function edgesOf(settings: Values<typeof keys>): Edges {
  const { width, top, bottom } = extentOf(settings);
  if (width < 360) return Edges.Clamp;
  if (top < 90) return bottom > -90 ? Edges.Cylinder : Edges.SouthCap;
  if (bottom > -90 || settings.vertical_angle === 90) return Edges.NorthCap;
  return settings.non_closed_vertically === false ? Edges.WeldedSphere : Edges.Sphere;
}

const rounded = (degrees: number): number => Number(degrees.toFixed(1));

export const sphereMap = layerType({
  keys,

  check: (settings, report) => checkExtent(settings, report),

  bitmap: {
    resolve(settings, [header], report, { pitch, roll }) {
      const { info, tags } = header!;
      if (tags.panorama && pitch === 0 && roll === 0) warnOfPose(tags.panorama, report);
      return withTags(settings, { ...info, ...eyeOf(settings, info) }, tags, report);
    },

    mayShrink: ({ stereo, non_closed_horizontally: across, non_closed_vertically: down }) =>
      !stereo && across !== false && down !== false,

    equator: (settings, [info]) => (info!.width * 360) / extentOf(settings).width,

    review(settings, [info], report) {
      const { width, height } = eyeOf(settings, info!);
      const extent = extentOf(settings);
      const ratio = 360 / settings.vertical_angle;
      const degrees = { width: extent.width, height: extent.top - extent.bottom };
      if (isWhole(extent) ? Math.abs(width - ratio * height) > 1 : !hasProportions({ width, height }, degrees)) {
        const wanted = isWhole(extent)
          ? `not ${ratio}:1`
          : `but covers ${rounded(degrees.width)}° × ${rounded(degrees.height)}°`;
        const hint = width === height ? ' If it is a stereo pair, stereo=1 reads the upper panorama.' : '';
        report.warn('bitmap', `This sphere map is ${width}×${height}, ${wanted}. It is stretched to fit.${hint}`);
      }
      if (settings.blend_seam > 0 && extent.width < 360)
        report.warn('blend_seam', '"blend_seam" has no effect on a map that does not go all the way round.');
    },

    mapping(settings, [info]) {
      // A welded map's last column is its first again.
      const width = settings.non_closed_horizontally === false ? Math.max(1, info!.width - 1) : info!.width;
      const blended = extentOf(settings).width === 360 ? Math.ceil((width * settings.blend_seam) / 720) : 0;
      return {
        edges: edgesOf(settings),
        patches: [wholeBitmap({ width, height: eyeOf(settings, info!).height })],
        endsShouldMeet: extentOf(settings).width === 360 && blended === 0,
        seamColumns: Math.min(blended, width >> 1),
      };
    },
  },

  covers: (settings, infos) => haveNoAlpha(infos) && isWhole(extentOf(settings)),

  prepare(settings, { kernels, rays, shifted, textures, planes, matrix }) {
    const { address, width, height, opaque } = textures[0]!;
    const extent = extentOf(settings);
    const folded = settings.vertical_angle === 90;
    const heightDeg = folded ? 90 : extent.top - extent.bottom;
    const placed = shifted((settings.x_shift * extent.width) / width, (settings.y_shift * heightDeg) / height);
    const orientation = matrix(extent.middle === 0 ? placed : nest(placed, turned(extent.middle, 0, 0)));
    const places = planes('Places');
    const uShift = settings.non_closed_horizontally === false ? 0.5 / width : 0;
    // Rows that lie on the poles reach half a texel past them.
    const overhang = settings.non_closed_vertically === false ? 0.5 / Math.max(1, height - 1) : 0;
    const [topV, bottomV] = [-extent.top / 180 - overhang, -extent.bottom / 180 + overhang];
    const isCropped = !isWhole(extent) || overhang > 0;
    const filter = filterOf(settings);
    return {
      opaque: opaque && isWhole(extent),
      ignoresBlock: true,
      paint(out) {
        kernels.placeOnSphere(places, rays, orientation, uShift, folded);
        if (isCropped) kernels.cropSphere(places, extent.width / 360, topV, bottomV);
        kernels.filterTexture(out, places, address, filter);
      },
    };
  },
});
