/** Reads layers, and the graph that groups make of them. */
import type { Document } from './document.js';
import { LAYER_EXPOSURE } from './exposure.js';
import { choice, flag, names, number, required, type Field, type Fields, type Values } from './fields.js';
import { GRADE_KEYS } from './grade.js';
import { LIMITS } from './limits.js';
import { readWithParts, refusePart } from './parts.js';
import type { Origin, SectionReader } from './section-reader.js';

// prettier-ignore
export const BLEND_MODES = [
  'normal', 'multiply', 'divide', 'screen', 'overlay', 'dodge', 'burn', 'hard_light', 'soft_light', 'grain_extract',
  'grain_merge', 'difference', 'addition', 'substract', 'darken_only', 'lighten_only', 'hue', 'saturation', 'color',
  'value',
] as const;

export type BlendMode = (typeof BLEND_MODES)[number];

/** The keys that every layer has. */
export const LAYER_KEYS = {
  mode: choice(BLEND_MODES, { subtract: 'substract' }),
  opacity: number(1),
  yaw: number(0),
  pitch: number(0),
  roll: number(0),
  flip: flag,
  remove_sun: flag,
  blur: number(0, 0, 180),
  exposure: LAYER_EXPOSURE,
  ...GRADE_KEYS,
  invert_mask: flag,
};

/** It names a section, so it is followed here and is no part of `common`. */
export const MASK_KEYS = { mask: names };

export const STACK_KEYS = { layers: required(names) };

export type Settings = Readonly<Record<string, unknown>>;

/** Where a check between keys sends what it finds. */
export type Report = Pick<SectionReader, 'error' | 'warn'>;

/** What the reader needs to know of a layer type. The table of types lives with the code that paints them. */
export interface LayerSchema {
  readonly keys: Fields;
  check?(settings: Settings, report: Report): void;
}

export interface Layer {
  readonly type: string;
  readonly common: Values<typeof LAYER_KEYS>;
  /** The values of its type's own keys. */
  readonly settings: Settings;
  /** A group's layers, bottom first. A layer that is used twice is one object. */
  readonly children: readonly Layer[];
  readonly mask?: Layer | undefined;
  readonly origin: Origin;
}

/** Layers, with how many they are once groups are written out, and how deep the groups go. A mask counts as a group of one. */
interface Stack {
  readonly layers: readonly Layer[];
  readonly count: number;
  readonly depth: number;
}

const EMPTY: Stack = { layers: [], count: 0, depth: 0 };

/** A type that is missing or unknown reads as the empty string. */
export function layerTypeField(schemas: Readonly<Record<string, LayerSchema>>): Field<string> {
  return { ...required(choice(['group', ...Object.keys(schemas)])), fallback: '' };
}

export class LayerReader {
  readonly #document: Document;
  readonly #schemas: Readonly<Record<string, LayerSchema>>;
  readonly #type: Field<string>;
  readonly #finished = new Map<SectionReader, Stack>();
  /** The layers being read, outermost first. */
  readonly #open: SectionReader[] = [];

  constructor(document: Document, schemas: Readonly<Record<string, LayerSchema>>) {
    this.#document = document;
    this.#schemas = schemas;
    this.#type = layerTypeField(schemas);
  }

  /** The `layers` of an output. A graph beyond the limits gives none, so that nothing can try to walk it. */
  read(output: SectionReader): readonly Layer[] {
    const { layers, count, depth } = this.#stack(output, 'layers', output.read(STACK_KEYS).layers);
    const name = `[${output.origin.name}]`;
    if (depth > LIMITS.groupDepth) {
      output.error(
        'layers',
        `The groups and masks of ${name} are nested deeper than the limit of ${LIMITS.groupDepth}.`,
      );
    } else if (count > LIMITS.layers) {
      output.error(
        'layers',
        `With its groups written out, ${name} has more than the limit of ${LIMITS.layers} layers.`,
      );
    } else {
      return layers;
    }
    return [];
  }

  #stack(owner: SectionReader, key: 'layers' | 'mask', listed: readonly string[]): Stack {
    if (this.#open.length > LIMITS.groupDepth) return EMPTY;
    const parts = listed.map((name) => {
      const section = this.#document.follow(owner, key, name);
      if (!section) return EMPTY;
      if (!this.#open.includes(section)) return this.#finished.get(section) ?? this.#layer(section);
      const circle = [...this.#open.slice(this.#open.indexOf(section)), section].map(({ origin }) => origin.name);
      owner.error(key, `These ${key === 'mask' ? 'layers and masks' : 'groups'} form a circle: ${circle.join(' → ')}.`);
      return EMPTY;
    });
    return {
      layers: parts.flatMap(({ layers }) => layers),
      count: parts.reduce((sum, { count }) => sum + count, 0),
      depth: parts.reduce((deepest, { depth }) => Math.max(deepest, depth), 0),
    };
  }

  #layer(section: SectionReader): Stack {
    const type = refusePart(section, this.#schemas) ? '' : section.read({ type: this.#type }).type;
    const common = section.read(LAYER_KEYS);
    const schema = this.#schemas[type];
    const settings = readWithParts(section, schema?.keys ?? {}, this.#document);
    if (type === '') section.excuseKeys();
    if (!section.broken) schema?.check?.(settings, section);

    const { mask: masks } = section.read(MASK_KEYS);
    if (masks.length > 1) section.error('mask', 'mask: this takes one section. To combine several, name a group.');
    if (masks.length === 0 && common.invert_mask)
      section.warn('invert_mask', '"invert_mask" has no effect without a "mask".');

    this.#open.push(section);
    const inner = type === 'group' ? this.#stack(section, 'layers', section.read(STACK_KEYS).layers) : EMPTY;
    const mask = this.#stack(section, 'mask', masks.slice(0, 1));
    this.#open.pop();

    const layer = { type, common, settings, children: inner.layers, mask: mask.layers[0], origin: section.origin };
    const depth = type === 'group' || masks.length > 0 ? Math.max(inner.depth, mask.depth) + 1 : 0;
    const stack = { layers: [layer], count: inner.count + mask.count + 1, depth };
    this.#finished.set(section, stack);
    return stack;
  }
}

interface Nested<L> {
  readonly children: readonly L[];
  readonly mask?: L | undefined;
}

function reachable<L>(stack: readonly L[], below: (layer: L) => readonly L[]): L[] {
  const seen = new Set(stack);
  for (const layer of seen) for (const next of below(layer)) seen.add(next);
  return [...seen];
}

/** Each layer and mask under `stack` once, however many others share it. */
export const distinctLayers = <L extends Nested<L>>(stack: readonly L[]): L[] =>
  reachable(stack, ({ children, mask }) => (mask ? [...children, mask] : children));

/** The same, but only those whose colours reach the picture. */
export const visibleLayers = <L extends Nested<L>>(stack: readonly L[]): L[] =>
  reachable(stack, ({ children }) => children);
