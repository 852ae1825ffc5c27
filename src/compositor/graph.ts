/** Walks the layer graph for one block of directions. */
import { BLEND_MODES } from '../definition/layers.js';
import { angleBetween, mirror, nest, turned, type Cone, type Frame } from '../geometry/vector.js';
import { nextColors, type Colors } from './address.js';
import type { Blend } from './codes.js';
import { CONE_SLACK_RAD, type PaintContext, type Painter } from './layer-type.js';
import { LAYER_TYPES } from './layers/table.js';
import type { Kernels } from './machine.js';
import type { SceneLayer } from './scene.js';
import type { Texture } from './texture.js';
import type { Workspace } from './workspace.js';

/** A layer whose textures and passes are in memory. */
export interface BoundLayer extends Omit<SceneLayer, 'children' | 'sources'> {
  readonly textures: readonly Texture[];
  readonly results: PaintContext['results'];
  readonly children: readonly BoundLayer[];
}

export interface Node {
  readonly mode: Blend;
  readonly opacity: number;
  readonly gain: number;
  /** Nothing beneath it shows. */
  readonly hides: boolean;
  /** A group has none, but has children. */
  readonly painter: Painter | undefined;
  readonly children: readonly Node[];
}

export interface GraphContext extends Pick<PaintContext, 'machine' | 'kernels' | 'sampleRad' | 'equator'> {
  readonly workspace: Workspace;
}

function compileLayer(layer: BoundLayer, outer: Frame, context: GraphContext): Node {
  const { yaw, pitch, roll, flip, opacity, exposure } = layer.common;
  const shifted = (yawDeg: number, pitchDeg: number): Frame => {
    const frame = turned(yaw + yawDeg, pitch + pitchDeg, roll);
    return nest(outer, flip ? mirror(frame) : frame);
  };
  const frame = shifted(0, 0);
  const { textures, results } = layer;
  const { workspace, ...shared } = context;
  const painter = LAYER_TYPES[layer.type]?.prepare(layer.settings, {
    ...shared,
    ...workspace.lend(),
    rays: workspace.rays,
    frame,
    shifted,
    textures,
    results,
  });
  const children = compileStack(layer.children, frame, context);
  const mode = BLEND_MODES.indexOf(layer.common.mode);
  const opaque = painter ? painter.opaque === true : children[0]?.hides === true;
  return {
    mode,
    opacity,
    gain: 2 ** exposure,
    hides: opaque && layer.common.mode === 'normal' && opacity >= 1,
    painter,
    children,
  };
}

function compileStack(layers: readonly BoundLayer[], frame: Frame, context: GraphContext): Node[] {
  const nodes = layers.filter(({ common }) => common.opacity !== 0).map((layer) => compileLayer(layer, frame, context));
  const lastOpaque = nodes.findLastIndex(({ hides }) => hides);
  return nodes.slice(Math.max(0, lastOpaque));
}

/** The layers that can show, ready to paint. `world` is the world's frame, in the axes that the rays are cast in. */
export function compileGraph(layers: readonly BoundLayer[], world: Frame, context: GraphContext): Node[] {
  return compileStack(layers, world, context);
}

/** The part of `stack` that can touch the directions in `cone`. */
export function cull(stack: readonly Node[], cone: Cone): Node[] {
  const kept: Node[] = [];
  for (const node of stack) {
    if (node.painter) {
      const { reach } = node.painter;
      if (!reach || angleBetween(reach.axis, cone.axis) < reach.radiusRad + cone.radiusRad + CONE_SLACK_RAD)
        kept.push(node);
    } else {
      const children = cull(node.children, cone);
      if (children.length > 0) kept.push({ ...node, children });
    }
  }
  return kept;
}

function paintNode(kernels: Kernels, node: Node, color: Colors, block: Cone): void {
  if (node.painter) {
    node.painter.paint(color, block);
  } else {
    composite(kernels, node.children, color, block);
    if (!node.hides) kernels.unpremultiply(color);
  }
  if (node.gain !== 1) kernels.brighten(color, node.gain);
}

/** Writes the premultiplied colour of `stack` to `color`. Each level of groups works in the next colours. */
export function composite(kernels: Kernels, stack: readonly Node[], color: Colors, block: Cone): void {
  if (!stack[0]?.hides) kernels.fill(color, 0, 0, 0, 0);
  for (const node of stack) {
    if (node.hides) {
      paintNode(kernels, node, color, block);
    } else {
      paintNode(kernels, node, nextColors(color), block);
      kernels.blend(node.mode, color, nextColors(color), node.opacity);
    }
  }
}
