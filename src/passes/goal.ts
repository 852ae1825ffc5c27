/**
 * What can be asked of a scene, and the graph of passes that answers it. The graph follows from the scene and the goal
 * alone, so a farm's worker derives the same one, and no pass needs a schema of its own.
 */
import { rawFinish } from '../compositor/develop.js';
import type { Pass } from '../compositor/pass.js';
import type { Finish, Scene, SceneLayer } from '../compositor/scene.js';
import type { View } from '../geometry/view.js';
import { blurredLayer } from './blur.js';
import { lightingOf, readLighting } from './lighting/measure.js';
import { ggxLayer, prefilter } from './lighting/prefilter.js';
import { missingSunOf } from './lighting/remove-sun.js';
import { linkFinish, linkStack } from './link.js';
import { shadeStack } from './shade.js';
import type { LinkedStack, StackLayer } from './stack.js';

interface Encoded {
  /** The output's files hold sRGB values. Layers that are blended as stored are then not light until they are decoded. */
  readonly srgb?: boolean | undefined;
}

/** The finished pixels of a view. */
export interface ViewGoal extends Encoded {
  readonly view: View;
  /** On each axis of a pixel. */
  readonly samples: number;
  /** Of the surface that mirrors the sky, if it is to be prefiltered. */
  readonly roughness?: number | undefined;
}

/** Numbers that describe the whole sphere. */
export interface MeasurementGoal extends Encoded {
  readonly measurement: MeasurementName;
}

export type Goal = ViewGoal | MeasurementGoal;

interface LinkedScene {
  /** The scene's own layers, linked. */
  readonly sharp: LinkedStack;
  /** What is seen, after any blur of the output: as layers, linked, and with what its finish reads. */
  readonly layers: readonly StackLayer[];
  readonly seen: LinkedStack;
  readonly finished: LinkedStack;
}

function linkAfresh(scene: Scene): LinkedScene {
  const sharp = linkStack(scene.layers, scene);
  const layers = scene.blur === 0 ? scene.layers : [blurredLayer(sharp, scene.blur, scene.finish)];
  const seen = scene.blur === 0 ? sharp : linkStack(layers, { ...scene, mirrored: false });
  return { sharp, layers, seen, finished: linkFinish(seen, sharp, scene) };
}

/** All the faces and mip levels of an output have one stack. */
const linked = new WeakMap<Scene, LinkedScene>();

function linkScene(scene: Scene): LinkedScene {
  if (!linked.has(scene)) linked.set(scene, linkAfresh(scene));
  return linked.get(scene)!;
}

function viewOf(scene: Scene, { view, samples, roughness }: ViewGoal, srgb: boolean): Pass {
  const { sharp, layers, seen, finished } = linkScene(scene);
  if (!roughness) return shadeStack(finished, view, samples, scene.finish);
  const top = ggxLayer(seen, { view, roughness, srgb }, scene.finish);
  const isOpaque = top.common.opacity === 1;
  const stack = linkStack(isOpaque ? [top] : [...layers, top], { ...scene, mirrored: seen.mirrored });
  const { settings, inputs } = shadeStack(linkFinish(stack, sharp, scene), view, isOpaque ? 1 : samples, scene.finish);
  return prefilter.of(settings, ...inputs);
}

/** Light has the output's exposure and grade, but not its tone curve or LUT, which prepare it for a screen. */
function lightOf(scene: Scene, seen: LinkedStack, srgb: boolean): Pass {
  const { layout } = rawFinish(scene.finish);
  const display = { tonemap: 'none', lut: '', toSrgb: false, dither: false, ceiling: undefined } as const;
  const finish: Finish = { ...scene.finish, ...display, alpha: false, layout };
  return lightingOf(linkFinish(seen, linkScene(scene).sharp, { ...scene, finish }), finish, srgb);
}

const withSun = (layer: SceneLayer): SceneLayer => ({
  ...layer,
  common: { ...layer.common, remove_sun: false },
  children: layer.children.map(withSun),
});

interface Measurement {
  /** Its result is one cell. With `srgb`, the scene's colours must be decoded to give light. */
  pass(scene: Scene, srgb: boolean): Pass;
  read(cell: Uint8Array): unknown;
}

/** A row here can be asked for with `batch/measure.ts`, on the pool or on a farm. */
export const MEASUREMENTS = {
  lighting: { pass: (scene, srgb) => lightOf(scene, linkScene(scene).seen, srgb), read: readLighting },

  /** As if no layer had `remove_sun`, but at the exposure that the output has with it. */
  lightingWithSun: {
    pass: (scene, srgb) => lightOf(scene, linkAfresh({ ...scene, layers: scene.layers.map(withSun) }).seen, srgb),
    read: readLighting,
  },

  /** Whether a layer with `remove_sun` has none. */
  missingSun: { pass: (scene) => missingSunOf(linkScene(scene).sharp), read: ([missing]) => missing === 1 },
} satisfies Record<string, Measurement>;

export type MeasurementName = keyof typeof MEASUREMENTS;
export const MEASUREMENT_NAMES = Object.keys(MEASUREMENTS) as MeasurementName[];

export function passFor(scene: Scene, goal: Goal): Pass {
  const srgb = goal.srgb === true && !scene.linear;
  return 'view' in goal ? viewOf(scene, goal, srgb) : MEASUREMENTS[goal.measurement].pass(scene, srgb);
}
