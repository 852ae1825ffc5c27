/** Applies a gain map in full, which gives the light of the scene as the camera judged it. */
import { inWorkingSpace, type ColorSpace } from '../color/convert.js';
import { readProfile } from '../color/icc.js';
import { PRIMARIES } from '../color/primaries.js';
import type { Gains } from '../color/strips.js';
import { decodedBytes, type ByteSource, type OpenImage } from '../image.js';
import { openFile, type VipsFile } from '../libvips/stored.js';
import { withTags } from '../tags.js';
import type { GainMap } from './gain-map.js';
import { orientationOf, profileOf, type Segment } from './segments.js';

const SRGB: ColorSpace = { primaries: PRIMARIES.sRGB, transfer: 'srgb' };

/** By EXIF orientation, from 1: where a place in the upright picture is stored. */
const STORED_PLACES: readonly Gains['placeOf'][] = [
  (x, y) => [x, y],
  (x, y) => [1 - x, y],
  (x, y) => [1 - x, 1 - y],
  (x, y) => [x, 1 - y],
  (x, y) => [y, x],
  (x, y) => [y, 1 - x],
  (x, y) => [1 - y, 1 - x],
  (x, y) => [1 - y, x],
];

/** The map is stored the same way up as its picture. If it has an orientation of its own, libvips has applied that. */
async function loadGains(map: GainMap, { metadata, stored }: VipsFile, orientation: number): Promise<Gains> {
  const rgb = new Uint8Array(decodedBytes(stored.info));
  await stored.decode(rgb);
  const { min, max, gamma } = map;
  return {
    rgb,
    width: stored.info.width,
    height: stored.info.height,
    placeOf: STORED_PLACES[(metadata.orientation ?? 1) === 1 ? orientation - 1 : 0]!,
    gainOf: (byte, channel) =>
      2 ** (min[channel]! + (byte / 255) ** (1 / gamma[channel]!) * (max[channel]! - min[channel]!)),
    before: map.offsetSdr,
    after: map.offsetHdr,
  };
}

/** The gains are for light in the picture's own primaries, so its profile is applied after them, and not by libvips. */
export async function withGainMap(base: ByteSource, segments: readonly Segment[], map: GainMap): Promise<OpenImage> {
  const [{ stored }, mapFile] = [await openFile(base), await openFile(map.file)];
  const profile = profileOf(segments);
  const space = profile ? readProfile(profile)?.space : SRGB;
  const image = inWorkingSpace(stored, space ?? SRGB, () => loadGains(map, mapFile, orientationOf(segments)));
  const warnings = space ? [] : ['its ICC profile is ignored, and sRGB is assumed'];
  if (map.forOtherPrimaries && mapFile.metadata.channels > 1) {
    warnings.push("its gain map is applied in the picture's own primaries, though it was made for others");
  }
  return withTags(image, { warnings });
}
