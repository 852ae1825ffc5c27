/** Joins a stack of layers to the textures and the other passes that its layers read. */
import { Edges } from '../compositor/codes.js';
import { LAYER_TYPES } from '../compositor/layers/table.js';
import type { Pass, TextureRequest } from '../compositor/pass.js';
import type { Finish, Scene, SceneLayer } from '../compositor/scene.js';
import { wholeBitmap } from '../compositor/texture.js';
import { isAutomatic } from '../definition/exposure.js';
import { LAYER_KEYS } from '../definition/layers.js';
import { defaultsOf } from '../definition/section-reader.js';
import { isHdr } from '../formats/image.js';
import { blurredLayer } from './blur.js';
import { sunlessLayer } from './lighting/remove-sun.js';
import { meterFor } from './meter.js';
import type { LinkedLayer, LinkedStack, StackLayer } from './stack.js';

export interface LinkContext extends Pick<Scene, 'sources' | 'linear' | 'mirrored' | 'equator'> {
  readonly finish: Pick<Finish, 'debug'>;
}

function bitmapRequest(
  { type, settings, sources: hashes }: SceneLayer,
  scene: LinkContext,
): TextureRequest | undefined {
  const sources = hashes.map((hash) => ({ hash, ...scene.sources[hash]! }));
  const infos = sources.map(({ info }) => info);
  const mapping = LAYER_TYPES[type]?.bitmap?.mapping(settings, infos);
  return mapping && { layerType: type, sources, mapping, linear: scene.linear && !infos.every(isHdr) };
}

function lutRequest(hash: string, scene: LinkContext): TextureRequest {
  const source = { hash, ...scene.sources[hash]! };
  const mapping = { edges: Edges.Clamp, patches: [wholeBitmap(source.info)] };
  return { layerType: 'lut', sources: [source], mapping, linear: false };
}

/**
 * Puts a map that `filter` makes of a layer's picture in the layer's place. The picture is taken unturned and ungraded,
 * and the map is turned, graded and masked instead, so those keys can change between frames at no cost to the pass.
 */
function filtered(
  layer: StackLayer,
  scene: LinkContext,
  filter: (picture: LinkedStack, unlinked: StackLayer) => StackLayer,
): StackLayer {
  const { common, settings, mask } = layer;
  const plain = defaultsOf(LAYER_KEYS);
  // A shift adds to the yaw and the pitch, which is not the same as one turn after another.
  const isShifted = Boolean(settings.x_shift) || Boolean(settings.y_shift);
  const turnOf = ({ yaw, pitch, roll, flip }: typeof common) => (isShifted ? { yaw, pitch, roll, flip } : {});
  const picture = { ...layer, common: { ...plain, ...turnOf(common) }, mask: undefined };
  const shown = filter(linkStack([picture], { ...scene, mirrored: false }), picture);
  return { ...shown, common: { ...common, ...turnOf(plain) }, mask };
}

/** The keys of a layer that need the whole of its picture, in their order. */
function withFilters(given: StackLayer, scene: LinkContext): StackLayer {
  let layer = given;
  const { remove_sun: removesSun, blur } = given.common;
  if (removesSun) layer = filtered(layer, scene, (picture, unlinked) => sunlessLayer(picture, unlinked, scene.finish));
  if (blur > 0)
    layer = filtered(layer, scene, (picture) => blurredLayer(picture, blur, { ...scene.finish, alpha: true }));
  return layer;
}

export function linkStack(stack: readonly StackLayer[], scene: LinkContext): LinkedStack {
  const [textures, inputs] = [new Array<TextureRequest>(), new Array<Pass>()];
  const addInput = (pass: Pass): number => inputs.push(pass) - 1;
  const addTexture = (request: TextureRequest): number => textures.push(request) - 1;

  /** A layer that several others share is linked once. */
  function linkerFor(context: LinkContext): (layer: StackLayer) => LinkedLayer {
    const linked = new Map<StackLayer, LinkedLayer>();
    return function link(given: StackLayer): LinkedLayer {
      const known = linked.get(given);
      if (known) return known;
      const layer = withFilters(given, context);
      const { type, common, settings, map, mask } = layer;
      const request = map ? { input: addInput(map.pass), mapping: map.mapping } : bitmapRequest(layer, context);
      const passes = Object.entries(layer.passes ?? LAYER_TYPES[type]?.passes?.(settings) ?? {});
      const made = {
        type,
        common,
        settings,
        linear: context.linear,
        texture: request && addTexture(request),
        lut: common.lut === '' ? undefined : addTexture(lutRequest(common.lut, context)),
        inputs: Object.fromEntries(passes.map(([name, pass]) => [name, addInput(pass)])),
        children: layer.children.map(link),
        mask: mask && linkMask(mask),
      };
      linked.set(given, made);
      return made;
    };
  }

  // A mask holds shares and not light, so its integer bitmaps are read as stored.
  const linkMask = linkerFor({ ...scene, linear: false });
  return { layers: stack.map(linkerFor(scene)), textures, inputs, mirrored: scene.mirrored, equator: scene.equator };
}

/** Adds what the scene's own exposure and grade read to `stack`, which shows `sharp` or a filtered copy of it. */
export function linkFinish(stack: LinkedStack, sharp: LinkedStack, scene: Scene): LinkedStack {
  const { exposure, lut } = scene.finish;
  const [textures, inputs] = [[...stack.textures], [...stack.inputs]];
  const finishing = {
    linear: scene.linear,
    lut: lut === '' ? undefined : textures.push(lutRequest(lut, scene)) - 1,
    meter: isAutomatic(exposure) ? inputs.push(meterFor(sharp, scene)) - 1 : undefined,
  };
  return { ...stack, textures, inputs, finishing };
}
