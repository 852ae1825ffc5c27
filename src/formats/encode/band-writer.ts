/**
 * Writers that take a picture in bands of rows. The bands follow from the picture's size alone, and each is encoded
 * without the others. So threads can share a file, it need never be in memory whole, and its bytes are always the same.
 */
import type { Size } from '../../geometry/view.js';
import { bandsOf } from '../bands.js';
import type { EncodeOptions, Picture, Writer, WriteSupport } from '../image.js';

/** All that is known of a file before its pixels are. */
export interface ImageFile extends Size {
  readonly faces: number;
  readonly levels: number;
  readonly options: EncodeOptions;
}

export interface SurfaceIndex {
  readonly face: number;
  readonly level: number;
}

/** Whole rows of a surface. They are counted as they are stored, which in some layouts is from the bottom. */
export interface BandPlace extends SurfaceIndex, Size {
  readonly top: number;
}

/** Its pixels are as a `Picture` has them. */
export interface PixelBand extends BandPlace {
  readonly pixels: Uint8Array;
}

/** What is kept of a band once it has been written. */
export interface WrittenBand<Note> {
  readonly bytes: number;
  readonly note: Note;
}

/** A stretch of a file: some bytes of the writer's own, or the bands of a surface. */
export type FilePart = Uint8Array | SurfaceIndex;

/** A `Note` and a `Survey` are plain data, which passes between threads. */
export interface BandWriter<Note = unknown, Survey = unknown> {
  /** Looks at a sample of the rows before any band is encoded. */
  readonly survey?: {
    places(file: ImageFile): BandPlace[];
    read(bands: readonly PixelBand[], file: ImageFile): Survey;
  };
  /** Without this, pixels are stored as they are. What it returns lasts until the thread's next call. */
  encodeBand?(band: PixelBand, file: ImageFile, survey: Survey): { data: Uint8Array; note?: Note };
  /** What so many pixels take in the file. Without this, a file has one surface, whose bands are written in order. */
  bytesOf?(size: Size, file: ImageFile): number;
  /**
   * The file from start to end. It is asked for twice, first with no bands written, and the parts that come before a
   * surface must have the same lengths both times.
   */
  parts(file: ImageFile, written: readonly WrittenBand<Note>[], survey: Survey): FilePart[];
}

/** libvips takes nothing less, Zstandard packs a level as one frame, and ETC1S has one codebook for the whole file. */
export const needsWholePicture = ({ threaded }: WriteSupport, { zstd, compression }: EncodeOptions): boolean =>
  threaded || zstd === true || compression === 'etc1s';

export const ONLY_SURFACE: SurfaceIndex = { face: 0, level: 0 };

/** A few milliseconds of encoding: far more than a task costs, and little for other threads to wait for at the end. */
export const BAND_PIXELS = 2 ** 19;

/** A band holds whole chunks of OpenEXR, and whole blocks of JPEG and of GPU textures. */
const ROW_STEP = 16;

export const bandRowsOf = (width: number): number => ROW_STEP * Math.max(1, Math.floor(BAND_PIXELS / width / ROW_STEP));

export const sizeOfLevel = ({ width, height }: Size, level: number): Size => ({
  width: Math.max(1, width >> level),
  height: Math.max(1, height >> level),
});

type Shape = Omit<ImageFile, 'options'>;

export const shapeOf = ({ width, height, surfaces }: Size & { surfaces: readonly (readonly unknown[])[] }): Shape => ({
  width,
  height,
  faces: surfaces.length,
  levels: surfaces[0]!.length,
});

/** By face, then by mip level. */
export const surfacesIn = ({ faces, levels }: Shape): SurfaceIndex[] =>
  Array.from({ length: faces * levels }, (_, i) => ({ face: Math.floor(i / levels), level: i % levels }));

export function bandsOfSurface(file: Size, { face, level }: SurfaceIndex): BandPlace[] {
  const { width, height } = sizeOfLevel(file, level);
  const bands = [...bandsOf({ first: 0, end: height }, bandRowsOf(width))];
  return bands.map(({ first, end }) => ({ face, level, width, top: first, height: end - first }));
}

export const bandsIn = (shape: Shape): BandPlace[] =>
  surfacesIn(shape).flatMap((surface) => bandsOfSurface(shape, surface));

/** Cuts a band out of a picture, whose rows are rows of blocks if it is compressed. */
function bandAt(picture: Picture, place: BandPlace, { compression }: EncodeOptions): PixelBand {
  const surface = picture.surfaces[place.face]![place.level]!;
  const storedRows = (rows: number): number => Math.ceil(rows / (compression ? 4 : 1));
  const rowBytes = surface.length / storedRows(sizeOfLevel(picture, place.level).height);
  const pixels = surface.subarray(storedRows(place.top) * rowBytes, storedRows(place.top + place.height) * rowBytes);
  return { ...place, pixels };
}

/** Encodes every band on this thread. */
export function encodeWhole(writer: BandWriter, picture: Picture, options: EncodeOptions): Uint8Array[] {
  const file = { ...shapeOf(picture), options };
  const cut = (place: BandPlace): PixelBand => bandAt(picture, place, options);
  const survey = writer.survey?.read(writer.survey.places(file).map(cut), file);
  const written: WrittenBand<unknown>[] = [];
  const encoded = picture.surfaces.map((mips, face) =>
    mips.map((pixels, level) => {
      if (!writer.encodeBand) return [pixels];
      return bandsOfSurface(file, { face, level }).map((place) => {
        const band = cut(place);
        const { data, note } = writer.encodeBand!(band, file, survey);
        written.push({ bytes: data.length, note });
        return data === band.pixels ? data : Buffer.from(data);
      });
    }),
  );
  return writer
    .parts(file, written, survey)
    .flatMap((part) => ('face' in part ? encoded[part.face]![part.level]! : [part]));
}

export const inBands = <Note, Survey>(bands: BandWriter<Note, Survey>): Writer & { bands: BandWriter } => ({
  bands,
  encode: (picture, options) => encodeWhole(bands, picture, options),
});
