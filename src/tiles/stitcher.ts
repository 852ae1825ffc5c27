/** Assembles the views of a file in shared memory, and hands the finished pixels on. */
import type { Machine } from '../compositor/machine.js';
import type { Target } from '../compositor/pass.js';
import { bytesPerPixel, type PixelLayout } from '../formats/image.js';
import type { Size } from '../geometry/view.js';
import { surfaceBytes, type Canvas, type Placement, type Surface } from './canvas.js';
import { newOwner } from './memory.js';
import { settleAll } from './settle.js';
import type { Span } from './tasks.js';

/** Fills a view's pixels at `target`. The stitcher does not know where that is done. */
export type RenderView = (placement: Placement, target: Target) => Promise<void>;

/** Fills the mip levels at `levels` from the first, which has the given size. */
export type Reduce = (size: Size, levels: number[]) => Promise<void>;

/** Where the pixel at (`x`, `y`) of a surface lies, and the step to the one below it. */
function targetIn(span: Span, { width, height }: Surface, layout: PixelLayout, x: number, y: number): Target {
  const rowBytes = width * bytesPerPixel(layout);
  const row = layout.bottomUp ? height - 1 - y : y;
  return {
    origin: span.address + row * rowBytes + x * bytesPerPixel(layout),
    rowStep: layout.bottomUp ? -rowBytes : rowBytes,
  };
}

const hasGaps = ({ width, height, placements }: Surface): boolean =>
  placements.length > 0 && placements.reduce((sum, { view }) => sum + view.width * view.height, 0) < width * height;

/** Tiles are quantised straight into place. The memory lasts until `deliver` has settled. */
export async function stitch<T>(
  machine: Machine,
  canvas: Canvas,
  layout: PixelLayout,
  { render, reduce }: { render: RenderView; reduce: Reduce },
  deliver: (surfaces: Span[][]) => Promise<T> | T,
): Promise<T> {
  const owner = newOwner();
  try {
    const spans = canvas.surfaces.map((mips) =>
      mips.map((surface): Span => {
        const bytes = surfaceBytes(surface, layout);
        const address = machine.allocate(owner, bytes);
        if (hasGaps(surface)) machine.bytes(address, bytes).fill(0);
        return { address, bytes };
      }),
    );
    const flatSpans = spans.flat();
    const renders = canvas.surfaces.flat().flatMap((surface, index) => {
      return surface.placements.map((place) =>
        render(place, targetIn(flatSpans[index]!, surface, layout, place.x, place.y)),
      );
    });
    await settleAll(renders);
    const { width, height } = canvas;
    if (canvas.surfaces[0]![1]?.placements.length === 0)
      await settleAll(
        spans.map((mips) =>
          reduce(
            { width, height },
            mips.map(({ address }) => address),
          ),
        ),
      );
    return await deliver(spans);
  } finally {
    machine.release(owner);
  }
}
