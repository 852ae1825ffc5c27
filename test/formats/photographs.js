/** Builds photographs and their metadata byte by byte from the specifications. sharp only compresses. */
import { crc32, deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { markAvifAsSrgb } from '../../dist/formats/metadata/avif.js';
import { bytes, f32, u16, u32, zeros } from './helpers.js';

export const be16 = (...values) => u16(...values).swap16();
export const be32 = (...values) => u32(...values).swap32();
export const [GREY, RGB, GREY_ALPHA, RGBA] = [0, 2, 4, 6];

/** One row of pixels, whatever size the header claims. `before` and `after` are more chunks, by name. */
export function png({ type, depth = 8, width = 1, height = 1, profile, before = {}, after = {} }, samples) {
  const chunk = ([name, data]) => bytes(be32(data.length), name, data, be32(crc32(bytes(name, data))));
  const chunks = {
    IHDR: bytes(be32(width, height), [depth, type, 0, 0, 0]),
    ...before,
    ...(profile && { iCCP: bytes('profile\0\0', deflateSync(profile)) }),
    IDAT: deflateSync(bytes([0], depth === 16 ? be16(...samples) : samples)),
    ...after,
    IEND: [],
  };
  return bytes('\x89PNG\r\n\x1a\n', ...Object.entries(chunks).map(chunk));
}

/** One uncompressed RGB pixel, unless `tags` say otherwise. A tag holds numbers of 16 bits, or a buffer. */
export function tiff(tags, pixels) {
  const all = { 256: 1, 257: 1, 258: 8, 262: 2, 273: 8, 277: 3, 279: pixels.length, ...tags };
  let body = bytes(pixels, zeros(pixels.length % 2));
  const entries = Object.entries(all).map(([tag, value]) => {
    const [type, data] = Buffer.isBuffer(value) ? [7, value] : [3, u16(...[value].flat())];
    const field = data.length <= 4 ? bytes(data, zeros(4 - data.length)) : u32(8 + body.length);
    if (data.length > 4) body = bytes(body, data);
    return bytes(u16(tag, type), u32(type === 3 ? data.length / 2 : data.length), field);
  });
  return bytes('II*\0', u32(8 + body.length), body, u16(entries.length), ...entries, u32(0));
}

export const floatTiff = (samples, tags) =>
  tiff({ 258: 32, 262: samples.length < 3 ? 1 : 2, 277: samples.length, 339: 3, ...tags }, f32(...samples));

/** A plain 8 × 8 picture of 16-bit `color`, whose colour box has these code points. */
export async function avif(color, { bitdepth = 10, primaries = 1, transfer = 13, fullRange = true }) {
  const pixels = Uint16Array.from({ length: 192 }, (_, index) => color[index % 3]);
  const image = sharp(pixels, { raw: { width: 8, height: 8, channels: 3 } }).toColourspace('rgb16');
  const file = bytes(...markAvifAsSrgb(await image.avif({ bitdepth, quality: 100, effort: 0 }).toBuffer()));
  const at = file.indexOf('nclx') + 4;
  file.set(be16(primaries, transfer), at);
  file[at + 6] = fullRange ? 0x80 : 0;
  return file;
}

const fixedPoint = (...values) => be32(...values.map((value) => Math.round(value * 65536)));

export const CURVES = {
  linear: bytes('curv', be32(0, 0)),
  gamma18: bytes('curv', be32(0, 1), be16(1.8 * 256, 0)),
  srgb: bytes('para', be32(0), be16(3, 0), fixedPoint(2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)),
};

/** XYZ under D50. */
export const COLORANTS = {
  srgb: { r: [0.43607, 0.22249, 0.01392], g: [0.38515, 0.71687, 0.09708], b: [0.14307, 0.06061, 0.7141] },
  p3: { r: [0.51512, 0.2412, -0.00105], g: [0.29198, 0.69225, 0.04189], b: [0.1571, 0.06657, 0.78407] },
};

/** A matrix and a curve. */
export function iccProfile({ name = 'a profile', colorants = COLORANTS.srgb, curve = CURVES.srgb, more = {} }) {
  const xyz = (values) => bytes('XYZ ', zeros(4), fixedPoint(...values));
  const d50 = [0.9642, 1, 0.8249];
  const tags = { cprt: bytes('text', zeros(4), name, zeros(4 - (name.length % 4))), wtpt: xyz(d50), ...more };
  for (const [channel, values] of Object.entries(colorants)) {
    Object.assign(tags, { [`${channel}XYZ`]: xyz(values), [`${channel}TRC`]: curve });
  }
  let end = 132 + 12 * Object.keys(tags).length;
  const table = Object.entries(tags).map(([tag, { length }]) => bytes(tag, be32((end += length) - length, length)));
  const header = bytes(be32(end, 0, 0x04000000), 'mntrRGB XYZ ', zeros(12), 'acsp', zeros(28), fixedPoint(...d50));
  return bytes(header, zeros(48), be32(table.length), ...table, ...Object.values(tags));
}

/** `properties` become attributes, and lists become elements. */
export function xmp(prefix, uri, properties) {
  const entries = Object.entries(properties).map(([name, value]) => [`${prefix}:${name}`, value]);
  const attributes = entries.flatMap(([name, value]) => (Array.isArray(value) ? [] : ` ${name}="${value}"`));
  const elements = entries.flatMap(([name, value]) => {
    if (!Array.isArray(value)) return [];
    const items = value.map((item) => `<rdf:li>${item}</rdf:li>`).join('\n');
    return `<${name}>${value.length === 1 ? value[0] : `<rdf:Seq>${items}</rdf:Seq>`}</${name}>`;
  });
  return `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
    <rdf:Description xmlns:${prefix}="${uri}"${attributes.join('')}>${elements.join('\n')}</rdf:Description>
    </rdf:RDF></x:xmpmeta>`;
}

export const gpano = (properties, prefix = 'GPano') =>
  xmp(prefix, 'http://ns.google.com/photos/1.0/panorama/', properties);
const hdrgm = (properties) => xmp('hdrgm', 'http://ns.adobe.com/hdr-gain-map/1.0/', { Version: '1.0', ...properties });

const segment = (marker, ...parts) => bytes([0xff, marker], be16(2 + bytes(...parts).length), ...parts);

export const SEGMENTS = {
  xmp: (packet) => segment(0xe1, 'http://ns.adobe.com/xap/1.0/\0', packet),
  hdrgm: (properties) => SEGMENTS.xmp(hdrgm(properties)),
  iso: (...parts) => segment(0xe2, 'urn:iso:std:iso:ts:21496:-1\0', ...parts),
  profile: (profile) => segment(0xe2, 'ICC_PROFILE\0\x01\x01', profile),
  orientation: (value) => segment(0xe1, 'Exif\0\0MM\0*', be32(8), be16(1, 0x112, 3, 0, 1, value, 0), be32(0)),
};

/** `at(x, y)` gives one sample for grey, or three. */
export async function jpeg(width, height, at, ...segments) {
  const pixels = Array.from({ length: width * height }, (_, index) => at(index % width, Math.floor(index / width)));
  const channels = pixels[0].length;
  const image = sharp(Buffer.from(pixels.flat()), { raw: { width, height, channels } });
  const file = await image
    .toColourspace(channels === 1 ? 'b-w' : 'srgb')
    .jpeg({ quality: 100, chromaSubsampling: '4:4:4' })
    .toBuffer();
  return bytes(file.subarray(0, 2), ...segments, file.subarray(2));
}

/** Joins two JPEGs under an index of the Multi-Picture Format. */
export function multiPicture(first, second) {
  const index = (firstBytes) => {
    const entries = be32(0x30000, firstBytes, 0, 0, 0, second.length, firstBytes - 10, 0);
    return segment(0xe2, 'MPF\0MM\0*', be32(8), be16(1, 0xb002, 7), be32(32, 26, 0), entries);
  };
  return bytes(first.subarray(0, 2), index(first.length + index(0).length), first.subarray(2), second);
}

export const srgbToLinear = (byte) => (byte <= 10 ? byte / 255 / 12.92 : ((byte / 255 + 0.055) / 1.055) ** 2.4);

/** A project whose two outputs, one of 8 bits and one HDR, read a grey of 128 with a gain of 8. */
export async function skyOfBothRanges() {
  const map = await jpeg(8, 8, () => [255], SEGMENTS.hdrgm({ GainMapMax: 3, OffsetSDR: 0, OffsetHDR: 0 }));
  const output = (format) => ({ type: 'sphere_map', height: 8, layers: 'photo', output_image_format: format });
  return {
    'photo.jpg': multiPicture(await jpeg(32, 16, () => [128, 128, 128]), map),
    'sky.ini': {
      project: { output: 'base,light' },
      base: output('png'),
      light: output('pfm'),
      photo: { type: 'sphere_map', bitmap: 'photo.jpg' },
    },
  };
}
