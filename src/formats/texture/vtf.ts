/** Valve Texture Format 7.0 to 7.5. Each mip level holds all its frames, and the smallest level comes first. */
import { damaged, readBytes } from '../bytes.js';
import { ImageError, type ByteSource, type OpenImage } from '../image.js';
import { checkRoom } from '../limits.js';
import { BGR, BGR555, BGR565, BGRA, BGRA4444, BGRA5551, makeOpaqueIfInvisible, RGB565 } from '../unpack.js';
import { BLOCKS } from './blocks.js';
import { levelBytes, lookUp, masked, plain, swizzled, withoutAlpha, type FormatTable } from './texels.js';
import { TextureFile, type Description } from './texture.js';
import { COMPRESSED_HDR, INTEGER_HDR, judgeAlpha } from './vtf-hdr.js';

/** Offsets of the fields in the file. `depth` came with 7.2, and the resources with 7.3. */
export const AT = {
  major: 4,
  minor: 8,
  headerBytes: 12,
  width: 16,
  height: 18,
  flags: 20,
  frames: 24,
  bumpScale: 48,
  format: 52,
  levels: 56,
  thumbnailFormat: 57,
  thumbnailWidth: 61,
  thumbnailHeight: 62,
  depth: 63,
  resourceCount: 68,
  resources: 80,
};

/** `alpha` has a bit for one bit of alpha, and one for eight. */
export const FLAGS = { clamped: 0xc, noMipmaps: 0x100, noLod: 0x200, alpha: 0x3000, alpha8: 0x2000, cube: 0x4000 };
const RESOURCE_BYTES = 8;
const IMAGE_RESOURCE = 0x30;
export const CODES = { bgr: 3, bgra: 12, bc1: 13, bc3: 15 };

const FORMATS: FormatTable = [
  [[0], plain('u8', 4)],
  [[1], swizzled(plain('u8', 4), 'abgr')],
  [[2], plain('u8', 3)],
  [[CODES.bgr], masked(3, BGR)],
  [[4], masked(2, RGB565)],
  [[5], plain('u8', 1)],
  [[6], swizzled(plain('u8', 2), 'rrrg')],
  [[11], swizzled(plain('u8', 4), 'gbar')],
  [[CODES.bgra], masked(4, BGRA)],
  [[CODES.bc1, 20], BLOCKS.bc1],
  [[14], BLOCKS.bc2],
  [[CODES.bc3], BLOCKS.bc3],
  [[16], masked(4, BGR)],
  [[17], masked(2, BGR565)],
  [[18], masked(2, BGR555)],
  [[19], masked(2, BGRA4444)],
  [[21], masked(2, BGRA5551)],
  [[24], plain('f16', 4)],
  [[25], INTEGER_HDR],
  [[27], plain('f32', 1)],
  [[28], plain('f32', 3)],
  [[29], plain('f32', 4)],
  [[7], 'palette'],
  [[8], 'alpha-only'],
  [[9, 10], 'bluescreen'],
  [[22, 23, 26], 'bump-map'],
];

export function open(source: ByteSource): OpenImage {
  const header = readBytes(source, 0, AT.depth);
  const signature = header.toString('latin1', 0, 4);
  if (signature === 'VTFX') throw new ImageError('the VTF of consoles is not supported');
  if (signature !== 'VTF\0') throw damaged('it has no VTF header');
  const [major, minor] = [header.readUInt32LE(AT.major), header.readUInt32LE(AT.minor)];
  if (major !== 7 || minor > 5) throw new ImageError(`VTF ${major}.${minor} is not supported; 7.0 to 7.5 are`);
  const flags = header.readUInt32LE(AT.flags);
  if (flags & FLAGS.cube) {
    throw new ImageError("a VTF environment map (a cube map in one file) is not supported; give the sky's six files");
  }

  const format = header.readInt32LE(AT.format);
  const texels = lookUp('VTF', FORMATS, format);
  const frames = Math.max(1, header.readUInt16LE(AT.frames));
  const description: Description = {
    width: header.readUInt16LE(AT.width),
    height: header.readUInt16LE(AT.height),
    // As in the engine, a texture is opaque unless a flag says that it has alpha.
    texels: flags & FLAGS.alpha ? texels : withoutAlpha(texels),
    faces: 1,
    depth: minor >= 2 ? readBytes(source, AT.depth, 2).readUInt16LE() : 1,
    layers: frames,
  };
  let texture = new TextureFile(description);
  const levelsAt = minor >= 3 ? imageResource(source) : header.readUInt32LE(AT.headerBytes) + thumbnailBytes(header);
  const start = levelsAt + frames * texture.smallerLevelBytes(header.readUInt8(AT.levels));
  checkRoom(texture.info, start + texture.faceBytes(), source.size);

  const alpha = format === CODES.bgra ? judgeAlpha(source, start, texture.info) : 'plain';
  if (alpha === 'scale') {
    const warnings = ["its alpha looks like a scale, so it is read as Source's compressed HDR"];
    texture = new TextureFile({ ...description, texels: COMPRESSED_HDR, warnings });
  } else if (alpha === 'unknown') {
    const warnings = [
      "its alpha does not look like the scale of Source's compressed HDR, so it is read as plain colour",
    ];
    texture = new TextureFile({ ...description, warnings });
  }
  const image = texture.open(source, { starts: [start] });
  return image.info.channels === 4 && image.info.sample === 'u8' ? opaqueIfInvisible(image) : image;
}

function thumbnailBytes(header: Buffer): number {
  const format = header.readInt32LE(AT.thumbnailFormat);
  const [width, height] = [header.readUInt8(AT.thumbnailWidth), header.readUInt8(AT.thumbnailHeight)];
  return format < 0 || width * height === 0 ? 0 : levelBytes(lookUp('VTF', FORMATS, format), width, height);
}

/** A resource is three bytes of type, one of flags, and an offset. */
function imageResource(source: ByteSource): number {
  const count = readBytes(source, AT.resourceCount, 4).readUInt32LE();
  const resources = readBytes(source, AT.resources, count * RESOURCE_BYTES);
  for (let at = 0; at < resources.length; at += RESOURCE_BYTES) {
    if (resources.readUIntLE(at, 3) === IMAGE_RESOURCE) return resources.readUInt32LE(at + 4);
  }
  throw damaged('it has no picture among its resources');
}

/** Source draws a sky without its alpha, so one that is zero everywhere goes unnoticed there. */
function opaqueIfInvisible(image: OpenImage): OpenImage {
  return {
    ...image,
    async decode(pixels) {
      await image.decode(pixels);
      makeOpaqueIfInvisible(pixels);
    },
    decodeRows: undefined,
  };
}
