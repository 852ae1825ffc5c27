/** The key `engine`, and how a preset's keys come into a section. The presets themselves are in `plan/engines/`. */
import { choice, optional, withFlag } from './fields.js';
import type { GivenKeys } from './output-types.js';

// prettier-ignore
export const ENGINE_NAMES = [
  'three', 'babylon', 'luanti', 'blender', 'godot', 'quake3', 'bevy', 'filament', 'unreal', 'source', 'goldsrc',
  'unity', 'gzdoom', 'minecraft',
] as const;

export type EngineName = (typeof ENGINE_NAMES)[number];

const SYNONYMS = {
  'three.js': 'three',
  threejs: 'three',
  'babylon.js': 'babylon',
  babylonjs: 'babylon',
  minetest: 'luanti',
  darkplaces: 'quake3',
} as const;

export const ENGINE = withFlag(optional(choice(ENGINE_NAMES, SYNONYMS)), 'name', 'write what this engine loads');

/** One of the outputs that a preset makes of a section. */
export interface PresetPart {
  /** What follows the output's name. The first part has none, and the others are its companions. */
  readonly suffix: string;
  /** These take the place of the section's own, and one that is undefined is dropped. */
  readonly keys: GivenKeys;
}
