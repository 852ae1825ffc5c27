/** A stack of layers as a pass holds it. `link.ts` makes one from a scene, and `shade.ts` paints it. */
import { Edges } from '../compositor/codes.js';
import type { Pass, TextureRequest } from '../compositor/pass.js';
import type { Scene, SceneLayer } from '../compositor/scene.js';
import { wholeBitmap, type Mapping } from '../compositor/texture.js';
import { LAYER_KEYS, type Settings } from '../definition/layers.js';
import { defaultsOf } from '../definition/section-reader.js';
import type { Orientation } from '../geometry/vector.js';

/** A layer of a scene, or one that stands in for others by showing a map that a pass has made of them. */
export interface StackLayer extends SceneLayer {
  readonly map?: { readonly pass: Pass; readonly mapping: Mapping };
  /** What it reads, by name, if its type does not say. */
  readonly passes?: Readonly<Record<string, Pass>>;
  readonly children: readonly StackLayer[];
  readonly mask?: StackLayer | undefined;
}

/** A plain layer of a type in `compositor/layers/painters.ts`. */
export const standIn = (type: string, settings: Settings = {}, passes: StackLayer['passes'] = {}): StackLayer => ({
  type,
  common: defaultsOf(LAYER_KEYS),
  settings,
  sources: [],
  children: [],
  passes,
});

/** A layer that shows a smooth sphere map, which `pass` makes as premultiplied floats. */
export const mapLayer = (pass: Pass): StackLayer => ({
  ...standIn('blurred map'),
  map: { pass, mapping: { edges: Edges.Sphere, patches: [wholeBitmap(pass.grid)], smooth: true } },
});

/** What a grade reads besides its keys. */
export interface LinkedGrade {
  /** Whether the colours that it grades are linear light. */
  readonly linear: boolean;
  /** The place of its LUT in the stack's `textures`. */
  readonly lut: number | undefined;
}

export interface LinkedLayer extends Pick<SceneLayer, 'type' | 'common' | 'settings'>, LinkedGrade {
  /** Its place in the stack's `textures`. */
  readonly texture: number | undefined;
  /** The place in the stack's `inputs` of each pass that its type asks for, by name. */
  readonly inputs: Readonly<Record<string, number>>;
  readonly children: readonly LinkedLayer[];
  readonly mask: LinkedLayer | undefined;
}

/** All that decides the colour of a direction. It names only the sources that it reads, so other stacks can equal it. */
export interface LinkedStack extends Pick<Scene, 'mirrored' | 'equator'> {
  readonly layers: readonly LinkedLayer[];
  readonly textures: readonly TextureRequest[];
  readonly inputs: readonly Pass[];
  /** See `BoundScene`. */
  readonly world?: Orientation;
  readonly byArea?: boolean;
  /** For an output's own grade. `meter` is a place in `inputs`. */
  readonly finishing?: LinkedGrade & { readonly meter: number | undefined };
}
