/** Reads KTX 2.0. A mip level holds all the faces of the first layer, then those of the next. */
import { damaged, readBytes } from '../../bytes.js';
import type { ByteSource, OpenImage } from '../../image.js';
import { orientationOf, readKeys, textOf, type Keys } from '../ktx-keys.js';
import { lookUp, swizzled, type Texels } from '../texels.js';
import { FACE_NAMES, TextureFile } from '../texture.js';
import { readDescriptor, withColorsOf } from './descriptor.js';
import { AT, HEADER_BYTES, IDENTIFIER, LEVEL_ENTRY_BYTES, TRANSFER, type Field } from './header.js';
import { openLevel, topLevel } from './level.js';
import { openUniversal, transcodedTexels } from './universal.js';
import { BY_VK_FORMAT, SRGB_FORMATS } from './vk-formats.js';

export function open(source: ByteSource): OpenImage {
  const bytes = readBytes(source, 0, HEADER_BYTES + LEVEL_ENTRY_BYTES);
  if (!IDENTIFIER.equals(bytes.subarray(0, IDENTIFIER.length))) throw damaged('it has no KTX2 header');
  const header = (field: Field) => bytes.readUInt32LE(AT[field]);
  const descriptor = readDescriptor(source, header('descriptorOffset'), header('descriptorBytes'));
  const keys = readKeys(source, header('keyOffset'), header('keyBytes'));

  const transcoded = transcodedTexels(descriptor);
  const texels = transcoded ?? lookUp('KTX2', BY_VK_FORMAT, header('vkFormat'), `Vulkan ${header('vkFormat')}`);
  const pictures = { stored: Math.max(1, header('layers')) * header('faces'), wanted: header('faces') };
  const someFaces = facesOfIncompleteCube(keys, pictures.stored);
  if (someFaces) pictures.wanted = someFaces.length;

  const warnings: string[] = [];
  const missing = someFaces ? FACE_NAMES.filter((name) => !someFaces.includes(name)) : [];
  if (missing.length > 0) warnings.push(`the cube map lacks some of its faces, which are clear: ${missing.join(', ')}`);
  const colors = withSwizzle(texels, keys, warnings);
  const texture = new TextureFile({
    width: header('width'),
    height: Math.max(1, header('height')),
    texels: missing.length > 0 ? swizzled(colors, colors.channels === 1 ? 'rrra' : 'rgba') : colors,
    faces: someFaces ? 6 : header('faces'),
    depth: header('depth'),
    layers: Math.floor(pictures.stored / pictures.wanted),
    premultiplied: descriptor.premultiplied,
    ...orientationOf(keys, warnings),
    warnings,
  });

  const level = topLevel(bytes);
  const unpack = transcoded
    ? openUniversal(source, level, descriptor, texture.info, pictures)
    : openLevel(source, level, texture.info, pictures.stored * texture.faceBytes());
  const starts = FACE_NAMES.slice(0, texture.info.faces).map((name) => {
    const index = (someFaces ?? FACE_NAMES).indexOf(name);
    return index < 0 ? undefined : (unpack ? 0 : level.offset) + index * texture.faceBytes();
  });
  const image = unpack ? texture.openPacked(unpack, { starts }) : texture.open(source, { starts });
  const transfer = SRGB_FORMATS.includes(header('vkFormat')) ? TRANSFER.srgb : descriptor.transfer;
  return withColorsOf(image, { ...descriptor, transfer }, keys);
}

/** Such a cube map is stored as an array of the faces that it has, and the key has a bit for each. */
function facesOfIncompleteCube(keys: Keys, storedPictures: number): string[] | undefined {
  const bits = keys.get('ktxcubemapincomplete')?.[0];
  if (bits === undefined) return undefined;
  const faces = FACE_NAMES.filter((_, face) => bits & (1 << face));
  if (faces.length === 0 || faces.length > storedPictures) throw damaged('its KTXcubemapIncomplete does not fit it');
  return faces;
}

function withSwizzle(texels: Texels, keys: Keys, warnings: string[]): Texels {
  const value = keys.get('ktxswizzle');
  if (!value) return texels;
  const swizzle = textOf(value);
  if (!/^[rgba01]{4}$/.test(swizzle)) {
    warnings.push('its KTXswizzle is not understood, and is ignored');
    return texels;
  }
  const isOpaque = swizzle.endsWith('1') || (swizzle.endsWith('a') && texels.channels < 4);
  return swizzled(texels, isOpaque ? swizzle.slice(0, 3) : swizzle);
}
