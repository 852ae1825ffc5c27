/** ZSoft PCX, the sky format of Quake II. */
import { Cursor, damaged, readBytes } from './bytes.js';
import { ImageError, type ByteSource, type OpenImage } from './image.js';
import { checkLimits, checkRoom } from './limits.js';
import { packedIndex, rowOf, unpackPalette, type Unpack } from './unpack.js';

const HEADER_BYTES = 128;
const SIGNATURE = 10;
const VERSIONS_WITHOUT_PALETTE = [0, 3];
const PALETTE_MARKER = 12;
const PALETTE_BYTES = 768;
/** A byte with both top bits set counts a run in the rest. */
const RUN = 0xc0;
const MAX_RUN = 0x3f;

const BLACK_AND_WHITE = Uint8Array.of(0, 0, 0, 255, 255, 255);
const GREYS = Uint8Array.from({ length: PALETTE_BYTES }, (_, i) => i / 3);
const EGA = Buffer.from(
  '000000 0000aa 00aa00 00aaaa aa0000 aa00aa aa5500 aaaaaa 555555 5555ff 55ff55 55ffff ff5555 ff55ff ffff55 ffffff'
    .split(' ')
    .join(''),
  'hex',
);

type Header = ReturnType<typeof readHeader>;

function readHeader(source: ByteSource) {
  const bytes = readBytes(source, 0, HEADER_BYTES);
  if (bytes[0] !== SIGNATURE) throw damaged('it has no PCX header');
  return {
    compressed: bytes[2] !== 0,
    bits: bytes.readUInt8(3),
    width: bytes.readUInt16LE(8) - bytes.readUInt16LE(4) + 1,
    height: bytes.readUInt16LE(10) - bytes.readUInt16LE(6) + 1,
    smallPalette: VERSIONS_WITHOUT_PALETTE.includes(bytes.readUInt8(1)) ? EGA : bytes.subarray(16, 64),
    planes: bytes.readUInt8(65),
    planeBytes: bytes.readUInt16LE(66),
  };
}

export function open(source: ByteSource): OpenImage {
  const header = readHeader(source);
  const { compressed, bits, width, height, planes, planeBytes } = header;
  const trueColour = bits === 8 && (planes === 3 || planes === 4);
  const indexed = planes === 1 ? [1, 2, 4, 8].includes(bits) : planes > 1 && bits > 0 && bits * planes <= 4;
  if (!trueColour && !indexed) throw new ImageError(`PCX with ${planes} planes of ${bits} bits is not supported`);
  const channels = trueColour ? planes : 3;
  const info = checkLimits({ width, height, faces: 1, channels, sample: 'u8', premultiplied: false });

  if (planeBytes * 8 < width * bits) throw damaged('its rows are shorter than its width');
  const rowBytes = planes * planeBytes;
  checkRoom(info, HEADER_BYTES + height * rowBytes * (compressed ? 2 / MAX_RUN : 1), source.size);

  return {
    info,
    decode(pixels) {
      const unpack = trueColour ? interleavePlanes(header) : lookUpPlanes(header, readPalette(source, header));
      const cursor = new Cursor(source, HEADER_BYTES);
      const nextRow = compressed ? runLengthRows(cursor, rowBytes) : () => cursor.take(rowBytes);
      for (let y = 0; y < height; y++) unpack(nextRow(), rowOf(pixels, y, width * channels));
    },
  };
}

function readPalette(source: ByteSource, { bits, planes, smallPalette }: Header): Uint8Array {
  if (bits * planes === 1) return BLACK_AND_WHITE;
  if (bits < 8) return smallPalette;
  const offset = source.size - PALETTE_BYTES - 1;
  if (offset < HEADER_BYTES) return GREYS;
  const tail = readBytes(source, offset, PALETTE_BYTES + 1);
  return tail[0] === PALETTE_MARKER ? tail.subarray(1) : GREYS;
}

function interleavePlanes({ width, planes, planeBytes }: Header): Unpack {
  return (packed, row) => {
    for (let plane = 0; plane < planes; plane++) {
      for (let x = 0; x < width; x++) row[x * planes + plane] = packed[plane * planeBytes + x]!;
    }
  };
}

/** Each plane holds some bits of the index, the lowest first. */
function lookUpPlanes({ width, bits, planes, planeBytes }: Header, palette: Uint8Array): Unpack {
  const indices = new Uint8Array(width);
  const lookUp = unpackPalette(8, palette, 3);
  return (packed, row) => {
    indices.fill(0);
    for (let plane = 0; plane < planes; plane++) {
      const planeRow = rowOf(packed, plane, planeBytes);
      for (let x = 0; x < width; x++) indices[x]! |= packedIndex(planeRow, x, bits) << (plane * bits);
    }
    lookUp(indices, row);
  };
}

/** Some writers let a run continue into the next row. */
function runLengthRows(cursor: Cursor, rowBytes: number): () => Uint8Array {
  const row = new Uint8Array(rowBytes);
  let value = 0;
  let left = 0;
  return () => {
    for (let i = 0; i < rowBytes; i++, left--) {
      while (left === 0) {
        const byte = cursor.byte();
        left = byte >= RUN ? byte - RUN : 1;
        value = byte >= RUN ? cursor.byte() : byte;
      }
      row[i] = value;
    }
    return row;
  };
}
