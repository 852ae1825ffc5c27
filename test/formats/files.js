/** Builds files byte by byte from the formats' specifications, with no help from the codecs. */
import { bytes, f32, u16, u32, zeros } from './helpers.js';

export function tga({ type = 2, width, height, depth = 24, descriptor = 0x20, id = '', palette }, body) {
  const { first = 0, length = 0, depth: entryDepth = 0, entries = [] } = palette ?? {};
  const header = [[id.length, palette ? 1 : 0, type], u16(first, length), [entryDepth], u16(0, 0, width, height)];
  return bytes(...header, [depth, descriptor], id, entries, body);
}

export function bmp({ width, height, depth, compression = 0, size = 40, extra = [], palette = [] }, body) {
  const fields =
    size === 12
      ? bytes(u32(size), u16(width, height, 1, depth))
      : bytes(u32(size, width, height), u16(1, depth), u32(compression), zeros(20), extra);
  const header = bytes(fields, zeros(Math.max(0, size - fields.length)), palette);
  return bytes('BM', u32(14 + header.length + body.length, 0, 14 + header.length), header, body);
}

export function pcx({ width, height, bits, planes, planeBytes, version = 5, palette = [] }, body) {
  const window = u16(1, 1, width, height, 72, 72);
  const colours = bytes(palette, zeros(48 - palette.length));
  return bytes([10, version, 1, bits], window, colours, [0, planes], u16(planeBytes), zeros(60), body);
}

export const radiance = (resolution, body, header = '#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n') =>
  bytes(`${header}\n${resolution}\n`, body);

export function dds(
  { width, height, levels = 0, fourCC, bits = 0, masks = [0, 0, 0, 0], flags, caps2 = 0, dx10 },
  body,
) {
  const code = dx10 ? 'DX10' : fourCC;
  const format = bytes(u32(32, code ? 4 : flags), code ?? u32(0), u32(bits, ...masks));
  const size = u32(124, 0x1007, height, width, 0, 0, levels);
  return bytes('DDS ', size, zeros(44), format, u32(0x1000, caps2, 0, 0, 0), dx10 ? u32(...dx10) : [], body);
}

export const [UINT, HALF, FLOAT] = [0, 1, 2];

const attribute = (name, type, value) => bytes(`${name}\0${type}\0`, u32(value.length), value);

/** `channels` maps names to a type, or to a type and a sampling. `attributes` are more, each a name, type and value. */
function exrHeader({ channels, window, display = window, compression = 0, tile, attributes = [] }) {
  const list = Object.entries(channels).map(([name, kind]) => {
    const [type, sampling = 1] = [kind].flat();
    return bytes(`${name}\0`, u32(type, 0, sampling, sampling));
  });
  return bytes(
    attribute('channels', 'chlist', bytes(...list, [0])),
    attribute('compression', 'compression', [compression]),
    attribute('dataWindow', 'box2i', u32(...window)),
    attribute('displayWindow', 'box2i', u32(...display)),
    attribute('pixelAspectRatio', 'float', f32(1)),
    tile ? attribute('tiles', 'tiledesc', bytes(u32(...tile), [0])) : [],
    ...attributes.map((fields) => attribute(...fields)),
    [0],
  );
}

function exrFile(flags, headers, chunks) {
  const header = bytes(u32(20000630, 2 | flags), headers);
  const stored = chunks.map(([address, data]) => bytes(u32(...address, data.length), data));
  // Last chunk first, so that only a reader that follows the table gets the picture.
  let offset = header.length + 8 * stored.length + bytes(...stored).length;
  const table = stored.map((chunk) => u32((offset -= chunk.length), 0));
  return bytes(header, ...table, ...stored.toReversed());
}

/** A chunk is its address and its data. */
export const exr = (header, chunks) => exrFile(header.tile ? 0x200 : 0, exrHeader(header), chunks);

/** Each part is a header, which may give a `type`, and its chunks. */
export function multiPartExr(...parts) {
  const headers = parts.map(([{ type = 'scanlineimage', ...header }, chunks]) => {
    const attributes = [
      ['type', 'string', type],
      ['chunkCount', 'int', u32(chunks.length)],
    ];
    return exrHeader({ ...header, attributes });
  });
  const chunks = parts.flatMap(([, own], part) => own.map(([address, data]) => [[part, ...address], data]));
  return exrFile(0x1000, bytes(...headers, [0]), chunks);
}
