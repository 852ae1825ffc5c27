/** Settles what the numbers from libvips mean. It applies ICC profiles, but knows no other colour tags. */
import { inCicpSpace, isHdrSignal } from '../color/cicp.js';
import { inWorkingSpace } from '../color/convert.js';
import { readProfile, type Profile } from '../color/icc.js';
import { nameOfPrimaries } from '../color/primaries.js';
import { fromYCbCr } from '../color/ycbcr.js';
import type { ByteSource, OpenImage, OpenOptions } from '../image.js';
import { readAvifTags } from '../metadata/avif.js';
import { readGpano } from '../metadata/gpano.js';
import { readPngTags } from '../metadata/png.js';
import { checkTiffSupport, readYCbCr } from '../metadata/tiff.js';
import { withTags } from '../tags.js';
import { openFile, type VipsFile } from './stored.js';

const warn = (image: OpenImage, warning: string) => withTags(image, { warnings: [warning] });

/** For numbers that libvips will not apply the profile to. Only one that is a matrix and a curve can be applied here. */
function inProfileSpace(image: OpenImage, profile: Profile | undefined): OpenImage {
  if (!profile) return image;
  if (!profile.space) return warn(image, 'its ICC profile is ignored, and sRGB is assumed');
  if (image.info.sample !== 'f32' || profile.space.transfer === 'linear') return inWorkingSpace(image, profile.space);
  const linear = inWorkingSpace(image, { ...profile.space, transfer: 'linear' });
  return warn(linear, "its floats are taken as linear light, and its ICC profile's curve is ignored");
}

function byProfile({ metadata, stored, managed }: VipsFile): OpenImage {
  if (!metadata.icc) return managed;
  const profile = readProfile(metadata.icc);
  if (!profile) return warn(managed, 'its ICC profile is damaged, so sRGB is assumed');
  if (stored.info.sample === 'f32') return inProfileSpace(stored, profile);
  // Applying an HDR profile in the usual way would squeeze its range into sRGB's.
  if (profile.cicp && isHdrSignal(profile.cicp)) return inCicpSpace(stored, profile.cicp, metadata.bitsPerSample);
  const gamut = profile.space && nameOfPrimaries(profile.space.primaries);
  return profile.isSrgb ? managed : withTags(managed, { colorSpace: `ICC profile${gamut ? ` (${gamut})` : ''}` });
}

function readPng(source: ByteSource, file: VipsFile): OpenImage {
  const { cicp, lateXmp, warnings } = readPngTags(source);
  const image = cicp ? inCicpSpace(file.stored, cicp) : byProfile(file);
  return withTags(image, { warnings }, file.metadata.xmp ? {} : readGpano(lateXmp, image.info));
}

/** Unlike in PNG, a profile outranks the code points, unless those say that the picture is HDR. */
function readAvif(source: ByteSource, file: VipsFile, { hdr }: OpenOptions): OpenImage {
  const { cicp, hasGainMap } = readAvifTags(source);
  const counts = cicp && (!file.metadata.icc || isHdrSignal(cicp));
  const image = counts ? inCicpSpace(file.stored, cicp, file.metadata.bitsPerSample) : byProfile(file);
  return hdr && hasGainMap ? warn(image, 'gain maps are not read from AVIF, so only its base picture is used') : image;
}

function readTiff(source: ByteSource, file: VipsFile): OpenImage {
  const yCbCr = readYCbCr(source);
  if (!yCbCr) return byProfile(file);
  return inProfileSpace(fromYCbCr(file.stored, yCbCr), file.metadata.icc && readProfile(file.metadata.icc));
}

const READERS: Partial<Record<string, typeof readAvif>> = { png: readPng, heif: readAvif, tiff: readTiff };

export async function open(source: ByteSource, options: OpenOptions = {}): Promise<OpenImage> {
  checkTiffSupport(source);
  const file = await openFile(source);
  const image = READERS[file.metadata.format]?.(source, file, options) ?? byProfile(file);
  return withTags(image, readGpano(file.metadata.xmp?.toString(), image.info));
}
