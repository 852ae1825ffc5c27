/** Google's Photo Sphere metadata, GPano: which part of the sphere a photograph shows. */
import type { ImageTags, Panorama } from '../image.js';
import { xmpProperties } from './xmp.js';

type Size = Pick<Panorama, 'width' | 'height'>;

const NAMESPACE = 'http://ns.google.com/photos/1.0/panorama/';

const PROPERTIES = {
  fullWidth: 'FullPanoWidthPixels',
  fullHeight: 'FullPanoHeightPixels',
  left: 'CroppedAreaLeftPixels',
  top: 'CroppedAreaTopPixels',
  width: 'CroppedAreaImageWidthPixels',
  height: 'CroppedAreaImageHeightPixels',
  poseHeading: 'PoseHeadingDegrees',
  posePitch: 'PosePitchDegrees',
  poseRoll: 'PoseRollDegrees',
} satisfies Record<keyof Panorama, string>;

const ignored = (reason: string): ImageTags => ({ warnings: [`its GPano metadata is ignored, because ${reason}`] });

/** `size` is the picture's own, which stands in for sizes that the packet leaves out. */
export function readGpano(packet: string | undefined, size: Size): ImageTags {
  if (!packet) return {};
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
  const poseHeading = stated('poseHeading');
  const panorama: Panorama = {
    fullWidth,
    fullHeight,
    left: stated('left') ?? Math.round((fullWidth - width) / 2),
    top: stated('top') ?? Math.round((fullHeight - height) / 2),
    width,
    height,
    ...(Number.isFinite(poseHeading) && { poseHeading }),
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

/** An XMP packet for a picture of this size. `true` stands for the whole sphere, level. */
export function writeGpano(panorama: Panorama | true, { width, height }: Size): string {
  const whole = { fullWidth: width, fullHeight: height, left: 0, top: 0, width, height };
  const attributes = Object.entries(panorama === true ? whole : panorama).map(
    ([key, value]) => `GPano:${PROPERTIES[key as keyof Panorama]}="${value}"`,
  );
  return [
    '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>',
    '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">',
    `<rdf:Description rdf:about="" xmlns:GPano="${NAMESPACE}"`,
    'GPano:ProjectionType="equirectangular" GPano:UsePanoramaViewer="True"',
    `${attributes.join(' ')}/>`,
    '</rdf:RDF></x:xmpmeta><?xpacket end="w"?>',
  ].join('\n');
}
