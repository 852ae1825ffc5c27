/** Settles the geometry of a cube map by how its edges meet. The choice depends on the pixels alone. */
import type { Face } from '../geometry/cube.js';
import {
  borderOf,
  colorReaders,
  gridOfTexels,
  isGlaring,
  isInvisible,
  LEVEL,
  meets,
  Side,
  stretchesFor,
} from './borders.js';
import type { ColorReader, DecodedImage } from './borders.js';
import { cuttingsOf, type Cell } from './cells.js';
import { CONVENTIONS, rivalsOf, type ConventionName } from './conventions.js';
import { leadsBeyondChance, skySeams, totalStep, type Borders, type CubeSeam } from './cube-seams.js';
import { faceOf, formatPoses, parsePoses, type Pose } from './pose.js';
import { isFarBetter, mendFloor, mendSky } from './search.js';

export interface CubeRequest {
  readonly layout: ConventionName;
  /** The user gave the layout, so it is obeyed. Otherwise it is only what the names or the proportions suggest. */
  readonly stated: boolean;
  /** The poses of the six pictures, if the user gave them. */
  readonly faces?: string | undefined;
}

export interface CubeReading {
  /** The convention that it follows, or comes nearest to. */
  readonly layout: ConventionName;
  readonly faces: readonly (Cell & { readonly face: Face; readonly welded: boolean })[];
  /** Whether all the faces above the floor meet. */
  readonly meets: boolean;
  readonly warnings: readonly string[];
}

/** One way to read the files. */
interface Candidate {
  readonly layout: ConventionName;
  readonly cells: readonly Cell[];
  readonly pictures: readonly Borders[];
  readonly poses: readonly Pose[];
  readonly seams: readonly CubeSeam[];
  /** How much picture there is in the cells that it leaves out. */
  readonly waste: number;
}

const SIDES = [Side.Top, Side.Right, Side.Bottom, Side.Left];

const readerOf = (readers: readonly ColorReader[], { source, storedRows }: Cell): ColorReader =>
  storedRows === undefined ? readers[source]! : (x, y) => readers[source]!(x, Math.min(y, storedRows - 1));

/** The mean difference from the first colour, over the inner part of each cell. It is 0 for a plain background. */
function variationIn(read: ColorReader, cells: readonly Cell[]): number {
  const colors = cells.flatMap((cell) => gridOfTexels(cell, 16).map(([x, y]) => read(x, y)));
  const differences = colors.flatMap((color) => color.map((value, c) => Math.abs(value - colors[0]![c]!)));
  return differences.reduce((sum, difference) => sum + difference / differences.length, 0);
}

class Candidates {
  readonly #images: readonly DecodedImage[];
  readonly #borders = new Map<string, Borders>();
  readonly readers: readonly ColorReader[];

  constructor(images: readonly DecodedImage[]) {
    this.#images = images;
    this.readers = colorReaders(images);
  }

  /** The files under one convention, cut in whichever way meets best. */
  under(layout: ConventionName, stated?: readonly Pose[]): Candidate {
    const convention = CONVENTIONS[layout];
    const poses = stated ?? convention.poses.filter((pose) => pose !== undefined);
    const infos = this.#images.map(({ info }) => info);
    const candidates = cuttingsOf(convention, infos).map((all) => {
      const cells = all.filter((_, index) => convention.poses[index]);
      const stretches = stretchesFor(Math.min(...cells.flatMap(({ width, height }) => [width, height])));
      const pictures = cells.map((cell) => this.#bordersOf(cell, stretches));
      const unused = all.filter((_, index) => !convention.poses[index]);
      const waste = variationIn(this.readers[0]!, unused);
      return { layout, cells, pictures, poses, seams: skySeams(pictures, poses), waste };
    });
    return leastStep(candidates);
  }

  #bordersOf(cell: Cell, stretches: number): Borders {
    const key = JSON.stringify([cell, stretches]);
    const read = readerOf(this.readers, cell);
    if (!this.#borders.has(key))
      this.#borders.set(
        key,
        SIDES.map((side) => borderOf(read, cell, side, stretches)),
      );
    return this.#borders.get(key)!;
  }
}

/** The earliest of those that are as good as the best, to within a twentieth. */
function leastStep(candidates: readonly Candidate[]): Candidate {
  const least = Math.min(...candidates.map(({ seams }) => totalStep(seams)));
  return candidates.find(({ seams }) => totalStep(seams) <= 1.05 * least)!;
}

/** The conventions that the files could also follow, those most like `named` first. */
function rivalsTo(named: Candidate, candidates: Candidates): Candidate[] {
  const differences = ({ poses }: Candidate): number =>
    poses.filter((pose, index) => formatPoses([pose]) !== formatPoses([named.poses[index]!])).length;
  return rivalsOf(named.layout)
    .map((layout) => candidates.under(layout))
    .filter(({ seams }) => seams.length === named.seams.length)
    .sort((a, b) => differences(a) - differences(b));
}

/** A cross whose edges are all black meets in any column, but only one reading leaves no picture out. */
const wastesLess = (rival: Candidate, named: Candidate): boolean => 4 * rival.waste + LEVEL / 100 < named.waste;

function bestConvention(named: Candidate, candidates: Candidates): Candidate {
  if (named.seams.every(isInvisible) && named.waste === 0) return named;
  const rivals = rivalsTo(named, candidates);
  const thriftier = rivals.filter((rival) => wastesLess(rival, named) && rival.seams.every(meets));
  if (thriftier.length > 0) return leastStep(thriftier);
  if (named.seams.every(isInvisible)) return named;
  const best = leastStep(rivals);
  if (!named.seams.some(isGlaring) && !leadsBeyondChance(best.seams, named.seams)) return named;
  // Plain skies tie, and noise must not break the tie. Without a fit, only a large lead counts.
  const isClearlyBetter = 1.25 * totalStep(best.seams) + LEVEL < totalStep(named.seams);
  return (best.seams.every(meets) ? isClearlyBetter : isFarBetter(best.seams, named.seams)) ? best : named;
}

function recognise(named: Candidate, candidates: Candidates): Candidate {
  const best = bestConvention(named, candidates);
  const poses = mendFloor(best.pictures, mendSky(best.pictures, best.poses));
  return { ...best, poses, seams: skySeams(best.pictures, poses) };
}

/** The keys that state a reading. */
function keysFor({ layout, poses }: Candidate): string {
  const { grid, poses: usual } = CONVENTIONS[layout];
  const faces = formatPoses(poses);
  if (faces === formatPoses(usual.filter((pose) => pose !== undefined))) return `layout=${layout}`;
  return `${grid ? `layout=${layout} and ` : ''}faces="${faces}"`;
}

/** A missing floor is plain: one texel from the bottom of the sides, whose colour is nearest to their mean. */
function plainFloor({ cells, poses }: Candidate, readers: readonly ColorReader[]): Cell {
  const texels = cells
    .filter((_, index) => !poses[index]!.name.endsWith('y'))
    .flatMap((cell) => {
      const lastRow = { ...cell, y: (cell.storedRows ?? cell.height) - 1, height: 1 };
      return gridOfTexels(lastRow, 16)
        .slice(0, 16)
        .map(([x, y]) => ({ source: cell.source, x, y, color: readers[cell.source]!(x, y) }));
    });
  const mean = [0, 1, 2].map((c) => texels.reduce((sum, { color }) => sum + color[c]!, 0) / texels.length);
  const distance = (color: readonly number[]): number => Math.hypot(...color.map((value, c) => value - mean[c]!));
  const { source, x, y } = texels.sort((a, b) => distance(a.color) - distance(b.color))[0]!;
  return { source, x, y, width: cells[0]!.width, height: cells[0]!.width, storedRows: 1, plain: true };
}

export function readCube(request: CubeRequest, images: readonly DecodedImage[]): CubeReading {
  const candidates = new Candidates(images);
  const named = candidates.under(request.layout, request.faces ? parsePoses(request.faces) : undefined);
  const best = recognise(named, candidates);
  const isStated = request.stated || request.faces !== undefined;
  const chosen = isStated ? named : best;
  const doMeet = chosen.seams.every(meets);

  const warnings: string[] = [];
  const [given, better] = [keysFor(named), keysFor(best)];
  if (isStated && better !== given && isFarBetter(best.seams, named.seams)) {
    warnings.push(`These faces are read with ${given}, as asked, but their edges meet far better with ${better}.`);
  } else if (!isStated && better !== given) {
    const hint = images.length > 1 ? 'their names suggest' : 'is usual for such a file';
    warnings.push(
      `The edges of these faces meet with ${better}, so they are read that way, not as ${hint} (${given}).`,
    );
  }
  if (!doMeet && !isStated) {
    warnings.push(
      `The edges of these faces do not meet, in any order or turn that was tried. They are read with ${keysFor(chosen)}.`,
    );
  }

  const cells = chosen.cells.length < 6 ? [...chosen.cells, plainFloor(chosen, candidates.readers)] : chosen.cells;
  const { welded = false } = CONVENTIONS[chosen.layout];
  const faces = cells.map((cell, index) => ({ ...cell, face: faceOf(chosen.poses[index]!), welded }));
  return { layout: chosen.layout, faces, meets: doMeet, warnings };
}
