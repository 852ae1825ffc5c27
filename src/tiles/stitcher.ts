/** Assembles the views of a file in shared memory, whole or a few bands at a time, and hands the finished pixels on. */
import type { Machine } from '../compositor/machine.js';
import type { Target } from '../compositor/pass.js';
import { shapeOf, surfacesIn, type BandPlace } from '../formats/encode/band-writer.js';
import { bytesPerPixel, type PixelLayout } from '../formats/image.js';
import type { Rect, Size } from '../geometry/view.js';
import { surfaceBytes, type Canvas, type Placement } from './canvas.js';
import type { FilledBand, Span } from './encode-tasks.js';
import { newOwner } from './memory.js';
import { settleAll } from './settle.js';
import { isReduced, pixelsIn } from './windows.js';

/** Fills a region of a view at `target`. The stitcher does not know where that is done. */
export type RenderView = (placement: Placement, target: Target, region: Rect) => Promise<void>;

/** Fills the mip levels at `levels` from the first, which has the given size. */
export type Reduce = (size: Size, levels: number[]) => Promise<void>;

export interface Stitching {
  readonly machine: Machine;
  readonly layout: PixelLayout;
  readonly render: RenderView;
  readonly reduce: Reduce;
}

/** The rows of a view that fall in a band. */
export interface Overlap {
  readonly placement: Placement;
  readonly region: Rect;
}

/** The band's highest row in the picture. */
const topOf = (canvas: Canvas, { face, level, top, height }: BandPlace, { bottomUp }: PixelLayout): number =>
  bottomUp ? canvas.surfaces[face]![level]!.height - top - height : top;

export function overlapsOf(canvas: Canvas, band: BandPlace, layout: PixelLayout): Overlap[] {
  const top = topOf(canvas, band, layout);
  return canvas.surfaces[band.face]![band.level]!.placements.flatMap((placement) => {
    const { view, y } = placement;
    const [first, end] = [Math.max(0, top - y), Math.min(view.height, top + band.height - y)];
    return first < end ? [{ placement, region: { x: 0, y: first, width: view.width, height: end - first } }] : [];
  });
}

/** Tiles are quantised straight into place. */
function fillBand({ machine, layout, render }: Stitching, canvas: Canvas, band: FilledBand): Promise<void>[] {
  const overlaps = overlapsOf(canvas, band, layout);
  const hasGaps = pixelsIn(overlaps.map(({ region }) => region)) < pixelsIn([band]);
  if (hasGaps && !(band.level > 0 && isReduced(canvas))) machine.bytes(band.address, band.bytes).fill(0);
  const rowBytes = band.bytes / band.height;
  const rowStep = layout.bottomUp ? -rowBytes : rowBytes;
  const highest = band.address + (layout.bottomUp ? band.bytes - rowBytes : 0);
  return overlaps.map(({ placement, region }) => {
    const origin =
      highest + (placement.y - topOf(canvas, band, layout)) * rowStep + placement.x * bytesPerPixel(layout);
    return render(placement, { origin, rowStep }, region);
  });
}

async function withFilled<T>(
  stitching: Stitching,
  canvas: Canvas,
  places: readonly BandPlace[],
  use: (bands: FilledBand[]) => Promise<T> | T,
): Promise<T> {
  const { machine, layout } = stitching;
  const owner = newOwner();
  try {
    const bands = places.map((place): FilledBand => {
      const bytes = surfaceBytes(place, layout);
      return { ...place, address: machine.allocate(owner, bytes), bytes };
    });
    await settleAll(bands.flatMap((band) => fillBand(stitching, canvas, band)));
    return await use(bands);
  } finally {
    machine.release(owner);
  }
}

/** Fills a whole canvas, and lends `deliver` its surfaces, by face and then by mip level. */
export function stitch<T>(
  stitching: Stitching,
  canvas: Canvas,
  deliver: (surfaces: FilledBand[][]) => Promise<T> | T,
): Promise<T> {
  const places = surfacesIn(shapeOf(canvas)).map(({ face, level }) => {
    const { width, height } = canvas.surfaces[face]![level]!;
    return { face, level, top: 0, width, height };
  });
  return withFilled(stitching, canvas, places, async (filled) => {
    const surfaces = canvas.surfaces.map((_, face) => filled.filter((surface) => surface.face === face));
    const { width, height } = canvas;
    const reduce = (mips: Span[]): Promise<void> =>
      stitching.reduce(
        { width, height },
        mips.map(({ address }) => address),
      );
    if (isReduced(canvas)) await settleAll(surfaces.map(reduce));
    return deliver(surfaces);
  });
}

/** The band at `place`, which lies within `whole`. */
export function cutBand(whole: FilledBand, place: BandPlace): FilledBand {
  const rowBytes = whole.bytes / whole.height;
  return { ...place, address: whole.address + (place.top - whole.top) * rowBytes, bytes: place.height * rowBytes };
}

/** Fills only the bands at `places`, and lends them to `use`. If the canvas is reduced, they are all of one face. */
export function stitchBands<T>(
  stitching: Stitching,
  canvas: Canvas,
  places: readonly BandPlace[],
  use: (bands: FilledBand[]) => Promise<T>,
): Promise<T> {
  if (isReduced(canvas)) {
    const face = { ...canvas, surfaces: [canvas.surfaces[places[0]!.face]!] };
    return stitch(stitching, face, ([mips]) => use(places.map((place) => cutBand(mips![place.level]!, place))));
  }
  // Bands that touch are rendered as one, which takes fewer tasks.
  const joined: BandPlace[] = [];
  const homes = places.map((place) => {
    const last = joined.at(-1);
    const touches = last?.face === place.face && last.level === place.level && last.top + last.height === place.top;
    return joined.push(touches ? { ...joined.pop()!, height: last.height + place.height } : place) - 1;
  });
  return withFilled(stitching, canvas, joined, (filled) =>
    use(places.map((place, i) => cutBand(filled[homes[i]!]!, place))),
  );
}
