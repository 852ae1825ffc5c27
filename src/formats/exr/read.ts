/** Reads an OpenEXR file, a block at a time. The picture is its display window. */
import { bandsOf } from '../bands.js';
import { bytesPerPixel, ImageError, type ByteSource, type ImageInfo, type OpenImage, type Rows } from '../image.js';
import { checkLimits } from '../limits.js';
import { withTags } from '../tags.js';
import { unb44 } from './b44.js';
import { blockSizeOf, chunksIn, rawBytes, readChunkTable } from './blocks.js';
import { LineWriter, overlap } from './line-writer.js';
import { colourSpaceOf } from './chromaticities.js';
import { chooseColour } from './colour.js';
import { isLayerOrderAmbiguous } from './dwa-rules.js';
import { undwa } from './dwa.js';
import { readHeader, readParts, type Channel, type Compression, type Size } from './header.js';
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

/** Whether every compression gives it as one half for each pixel. */
const isPlainHalf = ({ type, xSampling, ySampling, perceptuallyLinear }: Channel): boolean =>
  type === 'half' && xSampling * ySampling === 1 && !perceptuallyLinear;

export function open(source: ByteSource): OpenImage {
  const { part, colour, warning } = chooseColour(readParts(source));
  const header = readHeader(source, part);
  const { dataWindow, displayWindow } = header;
  const hasGaps = area(overlap(dataWindow, displayWindow)) < area(displayWindow);
  const channels = colour.hasAlpha || hasGaps ? 4 : 3;
  const colourSpace = colourSpaceOf(header, colour);
  const sample = colour.model !== 'chroma' && !colourSpace.matrix && colour.channels.every(isPlainHalf) ? 'f16' : 'f32';
  const describe = ({ width, height }: Size): ImageInfo =>
    checkLimits({ width, height, faces: 1, channels, sample, premultiplied: channels === 4 }, { canStream: true });

  const info = describe(displayWindow);
  const table = readChunkTable(source, header, describe(dataWindow));
  if (area(displayWindow) > MAX_FRAME_TO_DATA * area(dataWindow)) {
    throw new ImageError(`its display window is over the limit of ${MAX_FRAME_TO_DATA} times its data window`);
  }
  const decompress = DECOMPRESS[header.compression.name];
  const isAmbiguous = decompress === undwa && isLayerOrderAmbiguous(part.channels, colour.channels[0]!);
  const warnings = [warning, colourSpace.warning, isAmbiguous && AMBIGUOUS_LAYERS].flatMap((text) => text || []);

  const bandRows = blockSizeOf(header).height;
  const rowBytesOf = (held: 3 | 4): number => info.width * bytesPerPixel({ sample, channels: held });

  /** `pixels` holds just these rows, in `held` channels. It gives up, and says so, at an alpha that those cannot hold. */
  function decodeBand(pixels: Uint8Array, { first, end }: Rows, held: 3 | 4): boolean {
    const window = { ...displayWindow, y: displayWindow.y + first, height: end - first };
    if (hasGaps) pixels.fill(0);
    const rows = { first: LineWriter.firstRowFor(window.y, colour), end: window.y + window.height };
    return withWorkspace((space) => {
      const target = { pixels, window, sample, channels: held } as const;
      const lines = new LineWriter(space, target, colour, colourSpace, blockSizeOf(header).width);
      for (const { block, offset, bytes } of chunksIn(source, header, table, rows)) {
        space.scoped(() => {
          const packed = { address: space.allocate(bytes), bytes };
          source.readInto(space.view(packed), offset);
          // A block that compression would not shrink is stored as it is.
          const unpack = bytes === rawBytes(block) ? uncompressed : decompress;
          lines.draw(block, unpack(space, packed, block, colour.channels));
        });
        if (lines.hasLostAlpha) return false;
      }
      return true;
    });
  }

  const decodeRows = (all: Uint8Array, rows: Rows, held: 3 | 4 = channels): boolean =>
    decodeBand(all.subarray(rows.first * rowBytesOf(held), rows.end * rowBytesOf(held)), rows, held);

  function stream(rows: Rows, take: (band: Uint8Array) => void): void {
    const rowBytes = rowBytesOf(channels);
    const room = new Uint8Array(Math.min(bandRows, MOST_STREAMED_ROWS) * rowBytes);
    for (const band of bandsOf(rows, room.length / rowBytes)) {
      const pixels = room.subarray(0, (band.end - band.first) * rowBytes);
      decodeBand(pixels, band, channels);
      take(pixels);
    }
  }

  const image: OpenImage = {
    info,
    decode: (pixels) => void decodeRows(pixels, { first: 0, end: info.height }),
    decodeRows,
    decodeOpaqueRows: colour.hasAlpha && !hasGaps ? (pixels, rows) => decodeRows(pixels, rows, 3) : undefined,
    bandRows,
    stream,
    bitDepth: colour.channels[0]!.type === 'half' ? 16 : undefined,
  };
  return withTags(image, { envmap: header.envmap, colorSpace: colourSpace.name, warnings });
}
