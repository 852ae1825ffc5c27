import { CAMERA_KEYS } from '../../definition/output-types.js';
import { toRadians } from '../../geometry/vector.js';
import { Edges } from '../codes.js';
import { layerType } from '../layer-type.js';
import { wholeBitmap } from '../texture.js';
import { BITMAP_KEYS, filterOf } from './bitmap.js';

/** Of the picture, where it stands one unit from the eye. */
const widthAt = (fovDeg: number): number => 2 * Math.tan(toRadians(fovDeg) / 2);

/** A photograph, or a `perspective` output: with the same `fov` and turn it lands where it was taken. */
export const perspective = layerType({
  keys: { ...BITMAP_KEYS, ...CAMERA_KEYS },

  bitmap: {
    mayShrink: () => true,
    equator: ({ fov }, [info]) => (info!.width * 2 * Math.PI) / widthAt(fov),
    mapping: (_, [info]) => ({ edges: Edges.Clamp, patches: [wholeBitmap(info!)] }),
  },

  prepare(settings, { kernels, rays, orientation, textures, sampleRad, planes, matrix }) {
    const texture = textures[0]!;
    const width = widthAt(settings.fov);
    const height = (width * texture.height) / texture.width;
    const reachRad = Math.min(Math.atan(Math.hypot(width, height) / 2) + sampleRad, Math.PI / 2);
    const reach = Math.tan(reachRad);
    const [axes, places] = [matrix(orientation), planes('Places')];
    const filter = filterOf(settings);
    return {
      reach: { axis: orientation[2], radiusRad: reachRad },
      paint(out) {
        kernels.placeOnPlane(places, rays, axes, width, height, reach);
        kernels.filterTexture(out, places, texture.address, filter);
      },
    };
  },
});
