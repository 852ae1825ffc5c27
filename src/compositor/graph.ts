/** Walks the layer graph for one block of directions. */
import { angleBetween, mirror, nest, turned, type Cone, type Orientation } from '../geometry/vector.js';
import { nextColors, type Colors } from './address.js';
import { BLENDS } from './blends.js';
import type { Blend } from './codes.js';
import { graderFor, type GradeContext, type Grader } from './grade.js';
import { CONE_SLACK_RAD, type PaintContext, type Painter } from './layer-type.js';
import { PAINTERS } from './layers/painters.js';
import type { Kernels } from './machine.js';
import type { SceneLayer } from './scene.js';
import type { Texture } from './texture.js';
import type { Workspace } from './workspace.js';

/** A layer whose textures and passes are in memory. */
export interface BoundLayer
  extends Pick<SceneLayer, 'type' | 'common' | 'settings'>, Pick<GradeContext, 'linear' | 'lut'> {
  readonly textures: readonly Texture[];
  readonly results: PaintContext['results'];
  readonly children: readonly BoundLayer[];
  readonly mask: BoundLayer | undefined;
}

export interface Node {
  readonly mode: Blend;
  readonly opacity: number;
  readonly gain: number;
  readonly grade: Grader | undefined;
  readonly mask: Node | undefined;
  readonly invertsMask: boolean;
  /** Nothing beneath it shows. */
  readonly hides: boolean;
  /** A group has none, but has children. */
  readonly painter: Painter | undefined;
  readonly children: readonly Node[];
}

export interface GraphContext extends Pick<PaintContext, 'machine' | 'kernels' | 'sampleRad' | 'equator'> {
  readonly workspace: Workspace;
}

const painterOf = (node: Node, { kernels }: GraphContext): Painter => ({
  paint(out, block) {
    const near = cullNode(node, block);
    if (near) paintNode(kernels, near, out, block);
    else kernels.fill(out, 0, 0, 0, 0);
  },
});

function compileLayer(layer: BoundLayer, outer: Orientation, context: GraphContext): Node {
  const { yaw, pitch, roll, flip, opacity, exposure } = layer.common;
  const shifted = (yawDeg: number, pitchDeg: number): Orientation => {
    const orientation = turned(yaw + yawDeg, pitch + pitchDeg, roll);
    return nest(outer, flip ? mirror(orientation) : orientation);
  };
  const orientation = shifted(0, 0);
  const { textures, results, linear, lut } = layer;
  const { workspace, ...shared } = context;
  const loans = workspace.lend();
  const type = PAINTERS[layer.type];
  const parts = type ? layer.children.map((part) => painterOf(compileLayer(part, orientation, context), context)) : [];
  const painter = type?.prepare(layer.settings, {
    ...shared,
    ...loans,
    rays: workspace.rays,
    orientation,
    shifted,
    textures,
    results,
    parts,
  });
  const children = type ? [] : compileStack(layer.children, orientation, context);
  // A mask stays where it is when its layer turns.
  const mask = layer.mask && compileLayer(layer.mask, outer, context);
  const opaque = painter ? painter.opaque === true : children[0]?.hides === true;
  return {
    mode: BLENDS[layer.common.mode],
    opacity,
    gain: 2 ** exposure,
    grade: graderFor(layer.common, { kernels: context.kernels, matrix: loans.matrix, linear, lut }),
    mask,
    invertsMask: layer.common.invert_mask,
    hides: opaque && !mask && layer.common.mode === 'normal' && opacity >= 1,
    painter,
    children,
  };
}

function compileStack(layers: readonly BoundLayer[], orientation: Orientation, context: GraphContext): Node[] {
  const nodes = layers
    .filter(({ common }) => common.opacity !== 0)
    .map((layer) => compileLayer(layer, orientation, context));
  const lastOpaque = nodes.findLastIndex(({ hides }) => hides);
  return nodes.slice(Math.max(0, lastOpaque));
}

/** The layers that can show, ready to paint. `world` is the world's orientation, in the axes that the rays are cast in. */
export function compileGraph(layers: readonly BoundLayer[], world: Orientation, context: GraphContext): Node[] {
  return compileStack(layers, world, context);
}

/** The part of a node that can touch the directions in `cone`, leaving its mask aside. */
function cullContent(node: Node, cone: Cone): Node | undefined {
  if (node.painter) {
    const { reach } = node.painter;
    const isNear = !reach || angleBetween(reach.axis, cone.axis) < reach.radiusRad + cone.radiusRad + CONE_SLACK_RAD;
    return isNear ? node : undefined;
  }
  const children = cull(node.children, cone);
  return children.length > 0 ? { ...node, children } : undefined;
}

/** Where its mask is clear, a layer is gone, or whole if the mask is inverted. */
function cullNode(node: Node, cone: Cone): Node | undefined {
  const content = cullContent(node, cone);
  if (!content?.mask) return content;
  const mask = cullNode(content.mask, cone);
  return mask || node.invertsMask ? { ...content, mask } : undefined;
}

/** The part of `stack` that can touch the directions in `cone`. */
export function cull(stack: readonly Node[], cone: Cone): Node[] {
  const kept: Node[] = [];
  for (const node of stack) {
    const part = cullNode(node, cone);
    if (part) kept.push(part);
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
  node.grade?.(color);
  if (node.mask) {
    paintNode(kernels, node.mask, nextColors(color), block);
    kernels.applyMask(color, nextColors(color), node.mask.opacity, node.invertsMask);
  }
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
