/** Cuts an output into panels, and settles how large they are in the draft and in the full picture. */
import { projectionOf, type View } from '../geometry/view.js';
import type { PlannedOutput } from '../plan/project.js';
import { canvasesOf, levelSuffix, shapeAtLevel, type Canvas } from '../tiles/canvas.js';
import type { Panel, Picture, Wish } from './protocol.js';

/** Six faces of 209, or a sphere map of 724×362: a few tens of milliseconds for a dozen layers. */
const DRAFT_PIXELS = 2 ** 18;
/** A sphere map of 8192×4096, which takes 256 MiB in a tab and as much again on its GPU. */
const MOST_PIXELS = 2 ** 25;

const FILES_A_ROW = 3;
/** Between files in the flat view, as a share of their height. It leaves room for their names. */
const GAP = 0.12;

type Layout = Pick<Picture, 'panels' | 'files' | 'trueSize'>;

export interface Pass extends Pick<Picture, 'quality' | 'panels'> {
  /** One for each panel. */
  readonly canvases: readonly Canvas[];
}

/** An entry in the page's menu: an output, or one level of its prefiltered chain. */
export interface Subject {
  readonly name: string;
  readonly plan: PlannedOutput;
  readonly level: number;
}

export const subjectsOf = (plan: PlannedOutput): Subject[] =>
  Array.from({ length: Math.max(1, plan.roughnesses.length) }, (_, level) => {
    return { name: plan.output.name + (level === 0 ? '' : levelSuffix(level)), plan, level };
  });

/** A cube map in one DDS or KTX2 file is laid out as its six faces. */
export function layOut({ name, plan, level }: Subject): Layout {
  const canvases = canvasesOf(shapeAtLevel(plan.output.shape, level), { samples: 1, container: false, mipmaps: false });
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

/** An output that is as quick as its draft has none. */
export function passesFor(layout: Layout, { plan, level }: Subject, { maxSide }: Pick<Wish, 'maxSide'>): Pass[] {
  const { supersampling } = plan.output.settings;
  const light = { roughnesses: plan.roughnesses.slice(level, level + 1), srgb: !plan.encoding.options.hdr };
  const { width, height } = layout.trueSize;
  const pass = (quality: Pass['quality'], mostPixels: number, samples: number): Pass => {
    const byArea = Math.sqrt(mostPixels / (layout.panels.length * width * height));
    const factor = Math.min(1, byArea, maxSide / Math.max(width, height));
    const panels = layout.panels.map(({ view, place }) => ({ view: shrink(view, factor), place }));
    const options = { samples, container: false, mipmaps: false, ...light };
    return { quality, panels, canvases: panels.flatMap(({ view }) => canvasesOf({ kind: 'image', view }, options)) };
  };
  const [draft, full] = [pass('draft', DRAFT_PIXELS, 1), pass('full', MOST_PIXELS, supersampling)];
  return supersampling === 1 && draft.canvases[0]!.width === full.canvases[0]!.width ? [full] : [draft, full];
}
