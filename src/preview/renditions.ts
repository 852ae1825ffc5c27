/** Cuts an output into panels, and settles how large they are in the draft and in the full picture. */
import { projectionOf, type View } from '../geometry/view.js';
import type { PlannedOutput } from '../plan/project.js';
import { canvasesOf, levelSuffix, shapeAtLevel, type Canvas } from '../tiles/canvas.js';
import type { Panel, Picture, PreviewRequest } from './protocol/stream.js';

/** A sphere map of 8192×4096, which takes 256 MiB in a tab and as much again on its GPU. */
const MOST_PIXELS = 2 ** 25;

const FILES_A_ROW = 3;
/** Between files in the flat view, as a share of their height. It leaves room for their names. */
const GAP = 0.12;

type Layout = Pick<Picture, 'panels' | 'files' | 'trueSize'>;

/** An output at one size and quality. */
export interface Rendition extends Layout, Pick<Picture, 'quality'> {
  /** One for each panel. */
  readonly canvases: readonly Canvas[];
}

/** A cube map in one DDS or KTX2 file is laid out as its six faces. */
function layOut({ output, roughnesses }: PlannedOutput, level: number): Layout {
  const name = output.name + (roughnesses.length > 1 ? levelSuffix(level) : '');
  const canvases = canvasesOf(shapeAtLevel(output.shape, level), { samples: 1, container: false, mipmaps: false });
  const files = canvases.map(({ suffix, width, height }, index) => {
    const x = (index % FILES_A_ROW) * (width + GAP * height);
    const y = Math.floor(index / FILES_A_ROW) * (height + GAP * height);
    return { name: name + suffix, place: { x, y, width, height } };
  });
  const panels = canvases.flatMap(({ surfaces }, index) => {
    const file = files[index]!.place;
    return surfaces[0]![0]!.placements.map(({ view, x, y }): Panel => {
      return { view, place: { x: file.x + x, y: file.y + y, width: view.width, height: view.height } };
    });
  });
  const { width, height } = panels[0]!.view;
  return { panels, files, trueSize: { width, height } };
}

function shrink(view: View, factor: number): View {
  if (projectionOf(view).fixedSize) return view;
  const side = (pixels: number): number => Math.max(1, Math.round(pixels * factor));
  return { ...view, width: side(view.width), height: side(view.height) };
}

/** The canvas for one view of an output, prefiltered if `roughness` is above 0. */
export function canvasFor(plan: PlannedOutput, view: View, samples: number, roughness = 0): Canvas {
  const light = { roughnesses: [roughness], srgb: !plan.encoding.options.hdr };
  return canvasesOf({ kind: 'image', view }, { samples, container: false, mipmaps: false, ...light })[0]!;
}

/** The level of a prefiltered chain that a tab gets. Any other output has only level 0. */
const levelOf = ({ roughnesses }: PlannedOutput, { level = 0 }: PreviewRequest): number =>
  Math.min(level, Math.max(0, roughnesses.length - 1));

/** The draft, of about `draftPixels`, and then the full picture. An output that is as quick as its draft has none. */
export function renditionsOf(plan: PlannedOutput, request: PreviewRequest, draftPixels = MOST_PIXELS): Rendition[] {
  const level = levelOf(plan, request);
  const [layout, { supersampling }] = [layOut(plan, level), plan.output.settings];
  const { width, height } = layout.trueSize;
  const rendition = (quality: Rendition['quality'], mostPixels: number, samples: number): Rendition => {
    const byArea = Math.sqrt(mostPixels / (layout.panels.length * width * height));
    const factor = Math.min(1, byArea, request.maxSide / Math.max(width, height));
    const panels = layout.panels.map(({ view, place }) => ({ view: shrink(view, factor), place }));
    const canvases = panels.map(({ view }) => canvasFor(plan, view, samples, plan.roughnesses[level]));
    return { ...layout, quality, panels, canvases };
  };
  const [draft, full] = [rendition('draft', draftPixels, 1), rendition('full', MOST_PIXELS, supersampling)];
  return supersampling === 1 && draft.canvases[0]!.width === full.canvases[0]!.width ? [full] : [draft, full];
}
