/**
 * What can be asked of a scene, and the graph of passes that answers it. The graph follows from the scene and the goal
 * alone, so a farm's worker derives the same one, and no pass needs a schema of its own.
 */
import type { Pass } from '../compositor/pass.js';
import type { Scene } from '../compositor/scene.js';
import type { View } from '../geometry/view.js';
import { blurredLayer } from './blur.js';
import { linkFinish, linkStack } from './link.js';
import { shadeStack } from './shade.js';
import type { LinkedStack } from './stack.js';

/** The finished pixels of a view. */
export interface Goal {
  readonly view: View;
  /** On each axis of a pixel. */
  readonly samples: number;
}

function linkScene(scene: Scene): LinkedStack {
  const sharp = linkStack(scene.layers, scene);
  if (scene.blur === 0) return linkFinish(sharp, sharp, scene);
  const blurred = linkStack([blurredLayer(sharp, scene.blur, scene.finish)], { ...scene, mirrored: false });
  return linkFinish(blurred, sharp, scene);
}

/** All the faces and mip levels of an output have one stack. */
const stacks = new WeakMap<Scene, LinkedStack>();

export function passFor(scene: Scene, { view, samples }: Goal): Pass {
  if (!stacks.has(scene)) stacks.set(scene, linkScene(scene));
  return shadeStack(stacks.get(scene)!, view, samples, scene.finish);
}
