/** Google's Photo Sphere metadata, GPano: which part of the sphere a photograph shows. */
import type { ImageTags, Panorama } from '../image.js';
import { xmpProperties } from './xmp.js';

const NAMESPACE = 'http://ns.google.com/photos/1.0/panorama/';

const PROPERTIES = {
  fullWidth: 'FullPanoWidthPixels',
  fullHeight: 'FullPanoHeightPixels',
  left: 'CroppedAreaLeftPixels',
  top: 'CroppedAreaTopPixels',
  width: 'CroppedAreaImageWidthPixels',
  height: 'CroppedAreaImageHeightPixels',
  posePitch: 'PosePitchDegrees',
  poseRoll: 'PoseRollDegrees',
} satisfies Record<keyof Panorama, string>;

const ignored = (reason: string): ImageTags => ({ warnings: [`its GPano metadata is ignored, because ${reason}`] });

/** `size` is the picture's own, which stands in for sizes that the packet leaves out. */
export function readGpano(packet: string | undefined, size: { width: number; height: number }): ImageTags {
  if (packet === undefined) return {};
  const property = xmpProperties(packet, NAMESPACE, 'GPano');
  const [projection] = property('ProjectionType');
  if (projection !== undefined && projection.toLowerCase() !== 'equirectangular') {
    return ignored(
      `its projection is ${/^[\w -]{1,32}$/.test(projection) ? projection : 'unknown'}, not equirectangular`,
    );
  }
  const stated = (key: keyof Panorama) => property(PROPERTIES[key]).map(Number)[0];
  if (projection === undefined && stated('fullWidth') === undefined) return {};

  const [width, height] = [stated('width') ?? size.width, stated('height') ?? size.height];
  const fullWidth = stated('fullWidth') ?? width;
  const fullHeight = stated('fullHeight') ?? Math.max(height, Math.round(fullWidth / 2));
  const panorama: Panorama = {
    fullWidth,
    fullHeight,
    left: stated('left') ?? Math.round((fullWidth - width) / 2),
    top: stated('top') ?? Math.round((fullHeight - height) / 2),
    width,
    height,
    posePitch: stated('posePitch') ?? 0,
    poseRoll: stated('poseRoll') ?? 0,
  };
  return isPossible(panorama) ? { panorama } : ignored('its numbers describe no part of a sphere');
}

/** A crop may run over the seam at the back, but not over a pole. Stitchers round, so a pixel too many is let through. */
function isPossible(panorama: Panorama): boolean {
  const { fullWidth, fullHeight, left, top, width, height } = panorama;
  const fits = width <= fullWidth + 1 && Math.abs(left) <= fullWidth && top >= -1 && top + height <= fullHeight + 1;
  return Object.values(panorama).every(Number.isFinite) && Math.min(width, height, fullWidth, fullHeight) >= 1 && fits;
}
