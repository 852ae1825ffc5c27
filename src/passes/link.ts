/** Joins a stack of layers to the textures and the other passes that its layers read. */
import { LAYER_TYPES } from '../compositor/layers/table.js';
import type { Pass, TextureRequest } from '../compositor/pass.js';
import type { Scene, SceneLayer } from '../compositor/scene.js';
import type { Mapping } from '../compositor/texture.js';
import { isHdr } from '../formats/image.js';
import type { Frame } from '../geometry/vector.js';

/** A layer of a scene, or one that stands in for others by showing a map that a pass has made of them. */
export interface StackLayer extends SceneLayer {
  readonly map?: { readonly pass: Pass; readonly mapping: Mapping };
  readonly children: readonly StackLayer[];
}

export interface LinkedLayer extends Pick<SceneLayer, 'type' | 'common' | 'settings'> {
  /** Its place in the stack's `textures`. */
  readonly texture: number | undefined;
  /** The place in the stack's `inputs` of each pass that its type asks for, by name. */
  readonly inputs: Readonly<Record<string, number>>;
  readonly children: readonly LinkedLayer[];
}

/** All that decides the colour of a direction. It names only the sources that it reads, so other stacks can equal it. */
export interface LinkedStack extends Pick<Scene, 'mirrored' | 'equator'> {
  readonly layers: readonly LinkedLayer[];
  readonly textures: readonly TextureRequest[];
  readonly inputs: readonly Pass[];
  /** See `BoundScene`. */
  readonly world?: Frame;
}

export type LinkContext = Pick<Scene, 'sources' | 'linear' | 'mirrored' | 'equator'>;

function bitmapRequest(
  { type, settings, sources: hashes }: SceneLayer,
  scene: LinkContext,
): TextureRequest | undefined {
  const sources = hashes.map((hash) => ({ hash, ...scene.sources[hash]! }));
  const infos = sources.map(({ info }) => info);
  const mapping = LAYER_TYPES[type]?.bitmap?.mapping(settings, infos);
  return mapping && { layerType: type, sources, mapping, linear: scene.linear && !infos.every(isHdr) };
}

export function linkStack(stack: readonly StackLayer[], scene: LinkContext): LinkedStack {
  const [textures, inputs] = [new Array<TextureRequest>(), new Array<Pass>()];
  const linked = new Map<StackLayer, LinkedLayer>();
  const addInput = (pass: Pass): number => inputs.push(pass) - 1;

  function linkAfresh(layer: StackLayer): LinkedLayer {
    const { type, common, settings, map } = layer;
    const request = map ? { input: addInput(map.pass), mapping: map.mapping } : bitmapRequest(layer, scene);
    const passes = Object.entries(LAYER_TYPES[type]?.passes?.(settings) ?? {});
    return {
      type,
      common,
      settings,
      texture: request && textures.push(request) - 1,
      inputs: Object.fromEntries(passes.map(([name, pass]) => [name, addInput(pass)])),
      children: layer.children.map(link),
    };
  }

  /** A layer that several groups share is linked once. */
  function link(layer: StackLayer): LinkedLayer {
    if (!linked.has(layer)) linked.set(layer, linkAfresh(layer));
    return linked.get(layer)!;
  }

  return { layers: stack.map(link), textures, inputs, mirrored: scene.mirrored, equator: scene.equator };
}
