/** Reads layers, and the graph that groups make of them. */
import type { Document } from './document.js';
import { choice, flag, names, number, required, type Field, type Fields, type Values } from './fields.js';
import { LIMITS } from './limits.js';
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
  exposure: number(0, -100, 100),
  yaw: number(0),
  pitch: number(0),
  roll: number(0),
  flip: flag,
};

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
  readonly origin: Origin;
}

/** Layers, with how many they are once groups are written out, and how deep the groups go. */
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
  /** The groups being read, outermost first. */
  readonly #open: SectionReader[] = [];

  constructor(document: Document, schemas: Readonly<Record<string, LayerSchema>>) {
    this.#document = document;
    this.#schemas = schemas;
    this.#type = layerTypeField(schemas);
  }

  /** The `layers` of an output. A graph beyond the limits gives none, so that nothing can try to walk it. */
  read(output: SectionReader): readonly Layer[] {
    const { layers, count, depth } = this.#stack(output);
    const name = `[${output.origin.name}]`;
    if (depth > LIMITS.groupDepth) {
      output.error('layers', `The groups of ${name} are nested deeper than the limit of ${LIMITS.groupDepth}.`);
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

  #stack(owner: SectionReader): Stack {
    const { layers: listed } = owner.read(STACK_KEYS);
    if (this.#open.length > LIMITS.groupDepth) return EMPTY;
    const parts = listed.map((name) => {
      const section = this.#document.follow(owner, 'layers', name);
      if (!section) return EMPTY;
      if (!this.#open.includes(section)) return this.#finished.get(section) ?? this.#layer(section);
      const circle = [...this.#open.slice(this.#open.indexOf(section)), section].map(({ origin }) => origin.name);
      owner.error('layers', `These groups form a circle: ${circle.join(' → ')}.`);
      return EMPTY;
    });
    return {
      layers: parts.flatMap(({ layers }) => layers),
      count: parts.reduce((sum, { count }) => sum + count, 0),
      depth: parts.reduce((deepest, { depth }) => Math.max(deepest, depth), 0),
    };
  }

  #layer(section: SectionReader): Stack {
    const { type } = section.read({ type: this.#type });
    const common = section.read(LAYER_KEYS);
    const schema = this.#schemas[type];
    const settings = section.read(schema?.keys ?? {});
    if (type === '') section.excuseKeys();
    if (!section.broken) schema?.check?.(settings, section);

    this.#open.push(section);
    const inner = type === 'group' ? this.#stack(section) : EMPTY;
    this.#open.pop();

    const layer = { type, common, settings, children: inner.layers, origin: section.origin };
    const stack = { layers: [layer], count: inner.count + 1, depth: type === 'group' ? inner.depth + 1 : 0 };
    this.#finished.set(section, stack);
    return stack;
  }
}

/** Each layer under `stack` once, however many groups share it. */
export function distinctLayers<L extends { readonly children: readonly L[] }>(stack: readonly L[]): L[] {
  const seen = new Set(stack);
  for (const layer of seen) for (const child of layer.children) seen.add(child);
  return [...seen];
}
