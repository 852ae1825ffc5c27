/** What a layer type consists of. Each is one module in `layers/`, and one row in the table there. */
import type { Fields, Values } from '../definition/fields.js';
import type { Layer, Report } from '../definition/layers.js';
import type { ImageInfo, ImageTags } from '../formats/image.js';
import type { CubeLayout } from '../geometry/cube.js';
import type { Cone, Orientation } from '../geometry/vector.js';
import type { Colors, Rays } from './address.js';
import type { Kernels, Machine } from './machine.js';
import type { Pass, PassResult } from './pass.js';
import type { Mapping, Texture } from './texture.js';
import type { Loans } from './workspace.js';

/** The kernels' directions are floats, and may stray this far from the exact ones. */
export const CONE_SLACK_RAD = 1e-4;

/** A layer that is ready to be drawn. Everything that does not depend on the direction has been decided. */
export interface Painter {
  /**
   * Writes the straight colour of each of the context's `rays`.
   * `block` is a cone that holds them all. It may be used to skip work, never to change a value.
   */
  paint(out: Colors, block: Cone): void;
  /** Its alpha is exactly 1 everywhere. */
  readonly opaque?: boolean;
  /** Its alpha is exactly 0 outside this. */
  readonly reach?: Cone | undefined;
  /** It has no `reach` and does not read `block`, so no cone need be worked out for each block. */
  readonly ignoresBlock?: boolean;
}

export interface PaintContext extends Loans {
  readonly machine: Machine;
  readonly kernels: Kernels;
  /** Of the block that is being painted. */
  readonly rays: Rays;
  /** The layer's orientation in the world. */
  readonly orientation: Orientation;
  /** The same, with more yaw and pitch. */
  readonly shifted: (yawDeg: number, pitchDeg: number) => Orientation;
  /** One for each patch of its mapping. */
  readonly textures: readonly Texture[];
  /** The result of each of its `passes`, by name. */
  readonly results: Readonly<Record<string, PassResult>>;
  /** The children of a layer that a pass has put in the place of another. */
  readonly parts: readonly Painter[];
  /** No two neighbouring samples are further apart than this. */
  readonly sampleRad: number;
  /** The output's width around the horizon. It is only given to a type that `usesEquator`. */
  readonly equator: number;
}

/** What is known of a file before its pixels are decoded. */
export interface Header {
  readonly info: ImageInfo;
  readonly tags: ImageTags;
}

export interface BitmapUse<S> {
  /**
   * Fills in the keys that the files' tags stand for. The rest of the layer, and a farm, see only these settings,
   * so whatever a tag can say, a definition can say too.
   */
  resolve?(settings: S, headers: readonly Header[], report: Report, common: Layer['common']): S;
  /** How many pixels there would be around the horizon at the files' own resolution, if that is not their width. */
  equator?(settings: S, infos: readonly ImageInfo[]): number;
  /** Whether a large file may be read at a smaller size. It needs `equator`, and no setting but a shift may count texels. */
  mayShrink?(settings: S, fileCount: number): boolean;
  /** `bitmap` may stand for the six files of a cube map, and these are the names to look for first. */
  readonly cube?: CubeLayout;
  /** Checks the files' headers. `mapping` is only asked about files that have passed. */
  review?(settings: S, infos: readonly ImageInfo[], report: Report, equator: number): void;
  mapping(settings: S, infos: readonly ImageInfo[]): Mapping;
}

export interface LayerType<Keys extends Fields = Fields, Implied extends Fields = Fields> {
  readonly keys: Keys;
  /** Settings that no definition writes: they follow from the names or the tags of its files. */
  readonly implied?: Implied;
  /** Checks between keys, once each is known to be good. */
  check?(settings: Values<Keys>, report: Report): void;
  readonly bitmap?: BitmapUse<Values<Keys & Implied>>;
  /** What it works out ahead, such as a lookup. Give each pass only the settings it needs, so that more can share it. */
  passes?(settings: Values<Keys & Implied>): Readonly<Record<string, Pass>>;
  /** Whether it is opaque all round, as far as its settings and its files' headers tell. Layers under it are a slip. */
  covers?(settings: Values<Keys & Implied>, infos: readonly ImageInfo[]): boolean;
  /** It gives physical light, so an output that uses it blends in linear space. */
  readonly simulated?: boolean;
  /** A value of 1 is 10,000 cd/m², so `exposure=auto` can tell night from day. */
  readonly photometric?: boolean;
  /** Whether its picture depends on the output's size. If not, outputs of all sizes share a pass that shades it. */
  usesEquator?(settings: Values<Keys & Implied>): boolean;
  prepare(settings: Values<Keys & Implied>, context: PaintContext): Painter;
}

/** Types `settings` by `keys` inside a layer's module, and lets the table hold types with different keys. */
export const layerType = <Keys extends Fields, Implied extends Fields = Keys>(
  type: LayerType<Keys, Implied>,
): LayerType => type;
