/** A definition as the page shows it: its outputs, the layers of one of them, and their keys. */
import type { Orientation, Vec3 } from '../../geometry/vector.js';

export type Rgba = readonly [red: number, green: number, blue: number, alpha: number];

/** A colour's numbers in each blend space. They differ if it is written with `srgb()`. */
export interface ColorValue {
  readonly stored: Rgba;
  readonly linear: Rgba;
}

export interface StopValue {
  readonly angleDeg: number;
  /** Its colour, as it is written. */
  readonly text: string;
  readonly color: ColorValue;
}

/** A key's value, or one of the values of `A..B..C`. */
export interface Keyframe {
  readonly text: string;
  /** As the key's kind has it. Absent where only the text can be edited. */
  readonly value?: number | boolean | string | ColorValue | readonly StopValue[] | undefined;
}

/** What is true of a key in any definition. */
export interface KeyInfo {
  readonly key: string;
  /** With its limits and choices, from the field's description. A kind that has no control is edited as text. */
  readonly kind: string;
  readonly min?: number;
  readonly max?: number;
  readonly excludesMin?: boolean;
  readonly choices?: readonly string[];
  /** What it is when it is left out. */
  readonly fallback: Keyframe;
  /** It takes `A..B`. */
  readonly animates: boolean;
  /** It takes `auto+1` as well as a number. */
  readonly takesAuto: boolean;
  /** The types of section that it lists, such as the kinds of cloud. Most keys have none. */
  readonly partTypes: readonly string[];
  /** From the manual, in Markdown: what it does, and its default in words. */
  readonly meaning: string;
  readonly usual: string;
}

/** The parser's tables of keys, by where they apply: `project`, `layer`, `sprite layer` and so on. */
export type Catalog = Readonly<Record<string, readonly KeyInfo[]>>;

/** The table of the project's keys that an output can override. */
export const INHERITED_TABLE = 'inherited';

/** A key that has a value in the definition. */
export interface KeyState {
  readonly key: string;
  /** With references written out. */
  readonly text: string;
  /** Absent if the text is wrong, or the key has no meaning here. */
  readonly keyframes?: readonly Keyframe[] | undefined;
  /** Its line is in this section of the open file, and can be taken out. */
  readonly own: boolean;
  /** Where the value comes from, if not from its own line: `[day]`, `base.ini`, `${world.bearing}` or `--set`. */
  readonly source?: string | undefined;
  /** `--set` gives it, so the file has no say. */
  readonly locked: boolean;
  readonly file: string;
  readonly line?: number | undefined;
}

export interface SectionState {
  readonly name: string;
  readonly role: 'project' | 'output' | 'layer' | 'part';
  readonly type: string;
  /** Those of the catalog that apply to it. */
  readonly tables: readonly string[];
  readonly keys: readonly KeyState[];
  /** The section that it extends. */
  readonly base?: string | undefined;
  readonly file: string;
  readonly line?: number | undefined;
}

/** A position in a list of sections, such as `layers`. The bottom layer is at 0. */
export interface Slot {
  readonly section: string;
  readonly key: string;
  readonly index: number;
}

export interface LayerEntry {
  /** The same after a change, as long as the layer keeps its name and its group. */
  readonly id: string;
  readonly name: string;
  readonly type: string;
  readonly mode: string;
  readonly slot: Slot;
  /** Whether it is in the picture, given what is hidden or solo. */
  readonly shown: boolean;
  /** It is a mask or part of one, so its colours are stored values in either blend space. */
  readonly masks: boolean;
  /** A group's layers, bottom first. */
  readonly children: readonly LayerEntry[];
  /** The other sections that it names, such as its mask and its clouds. They cannot be hidden on their own. */
  readonly attachments: readonly LayerEntry[];
}

/** Something that can be dragged across the sky. */
export interface Handle {
  readonly kind: 'sun' | 'moon' | 'layer';
  /** The id of its layer, and that layer's section. */
  readonly layer: string;
  readonly section: string;
  /** It is shown even if the user has not selected its layer. */
  readonly prominent: boolean;
  /** Where it is in the picture. */
  readonly direction: Vec3;
  /** What a drag changes. Absent if it cannot be dragged. */
  readonly moves?: Steering | DayPath | undefined;
}

/** Two keys give its angles within `orientation`. */
export interface Steering {
  readonly orientation: Orientation;
  readonly yawKey: string;
  readonly pitchKey: string;
  readonly yawDeg: number;
  readonly pitchDeg: number;
}

/** The key `time` places it. */
export interface DayPath {
  /** Where it is at even steps from midnight to midnight. */
  readonly path: readonly Vec3[];
  /** Its height over the layer's own horizon at each step. */
  readonly pitchesDeg: readonly number[];
}

export interface Outline {
  /** It grows with each change to the definition. */
  readonly revision: number;
  readonly outputs: readonly string[];
  /** Empty if the definition has none. */
  readonly output: string;
  readonly frame?: { readonly index: number; readonly count: number } | undefined;
  /** Of each level, if the output is a prefiltered chain. */
  readonly roughnesses?: readonly number[] | undefined;
  /** Bottom first. */
  readonly layers: readonly LayerEntry[];
  /** The project, the output, and each layer and part. */
  readonly sections: readonly SectionState[];
  readonly handles: readonly Handle[];
}

/** Each entry, and all that lies within it. */
export const allEntries = (entries: readonly LayerEntry[]): LayerEntry[] =>
  entries.flatMap((entry) => [entry, ...allEntries(entry.children), ...allEntries(entry.attachments)]);
