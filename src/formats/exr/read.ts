/** Reads an OpenEXR file, a block at a time. The picture is its display window. */
import { bandsOf } from '../bands.js';
import { ImageError, type ByteSource, type ImageInfo, type OpenImage, type Rows } from '../image.js';
import { checkLimits } from '../limits.js';
import { withTags } from '../tags.js';
import { unb44 } from './b44.js';
import { blockSizeOf, chunksIn, rawBytes, readChunkTable } from './blocks.js';
import { Canvas, overlap } from './canvas.js';
import { colourSpaceOf } from './chromaticities.js';
import { chooseColour } from './colour.js';
import { isLayerOrderAmbiguous } from './dwa-rules.js';
import { undwa } from './dwa.js';
import { readHeader, readParts, type Compression, type Size } from './header.js';
import { unpiz } from './piz.js';
import { uncompressed, type Decompress } from './planes.js';
import { badBlock, withWorkspace } from './workspace.js';
import { unpxr24, unrle, unzip } from './zip.js';

/** Empty frame costs no bytes in the file, so only this stops a damaged header from asking for gigabytes of it. */
const MAX_FRAME_TO_DATA = 4096;

/** As tall as the tallest band of scanlines. A taller tile is decoded more than once. */
const MOST_STREAMED_ROWS = 256;

const DECOMPRESS: Record<Compression['name'], Decompress> = {
  none: () => {
    throw badBlock();
  },
  RLE: unrle,
  ZIPS: unzip,
  ZIP: unzip,
  PIZ: unpiz,
  PXR24: unpxr24,
  B44: unb44,
  B44A: unb44,
  DWAA: undwa,
  DWAB: undwa,
};

const AMBIGUOUS_LAYERS =
  'versions of OpenEXR disagree on the order of its DWA layers, so the wrong one may be read; ZIP or PIZ is safe';

const area = ({ width, height }: Size) => width * height;

export function open(source: ByteSource): OpenImage {
  const { part, colour, warning } = chooseColour(readParts(source));
  const header = readHeader(source, part);
  const { dataWindow, displayWindow } = header;
  const hasGaps = area(overlap(dataWindow, displayWindow)) < area(displayWindow);
  const channels = colour.hasAlpha || hasGaps ? 4 : 3;
  const describe = ({ width, height }: Size): ImageInfo =>
    checkLimits(
      { width, height, faces: 1, channels, sample: 'f32', premultiplied: channels === 4 },
      { canStream: true },
    );

  const info = describe(displayWindow);
  const table = readChunkTable(source, header, describe(dataWindow));
  if (area(displayWindow) > MAX_FRAME_TO_DATA * area(dataWindow)) {
    throw new ImageError(`its display window is over the limit of ${MAX_FRAME_TO_DATA} times its data window`);
  }
  const colourSpace = colourSpaceOf(header, colour);
  const decompress = DECOMPRESS[header.compression.name];
  const isAmbiguous = decompress === undwa && isLayerOrderAmbiguous(part.channels, colour.channels[0]!);
  const warnings = [warning, colourSpace.warning, isAmbiguous && AMBIGUOUS_LAYERS].flatMap((text) => text || []);

  const pixelBytes = 4 * channels;
  const rowBytes = info.width * pixelBytes;
  const bandRows = blockSizeOf(header).height;

  /** `pixels` holds just these rows. */
  function decodeBand(pixels: Uint8Array, { first, end }: Rows): void {
    const window = { ...displayWindow, y: displayWindow.y + first, height: end - first };
    if (hasGaps) pixels.fill(0);
    const rows = { first: Canvas.firstRowFor(window.y, colour), end: window.y + window.height };
    withWorkspace((space) => {
      const canvas = new Canvas(space, { pixels, window, pixelBytes }, colour, colourSpace, blockSizeOf(header).width);
      for (const { block, offset, bytes } of chunksIn(source, header, table, rows)) {
        space.scoped(() => {
          const packed = { address: space.allocate(bytes), bytes };
          source.readInto(space.view(packed), offset);
          // A block that compression would not shrink is stored as it is.
          const unpack = bytes === rawBytes(block) ? uncompressed : decompress;
          canvas.draw(block, unpack(space, packed, block, colour.channels));
        });
      }
    });
  }

  function decodeRows(all: Uint8Array, rows: Rows): boolean {
    decodeBand(all.subarray(rows.first * rowBytes, rows.end * rowBytes), rows);
    return true;
  }

  function stream(rows: Rows, take: (band: Uint8Array) => void): void {
    const room = new Uint8Array(Math.min(bandRows, MOST_STREAMED_ROWS) * rowBytes);
    for (const band of bandsOf(rows, room.length / rowBytes)) {
      const pixels = room.subarray(0, (band.end - band.first) * rowBytes);
      decodeBand(pixels, band);
      take(pixels);
    }
  }

  const image: OpenImage = {
    info,
    decode: (pixels) => void decodeRows(pixels, { first: 0, end: info.height }),
    decodeRows,
    bandRows,
    stream,
    isHalf: colour.model !== 'chroma' && !colourSpace.matrix && colour.channels.every(({ type }) => type === 'half'),
    bitDepth: colour.channels[0]!.type === 'half' ? 16 : undefined,
  };
  return withTags(image, { envmap: header.envmap, colorSpace: colourSpace.name, warnings });
}
