/** What the page may ask of the editor. All of it needs the secret. */
import type { Slot } from './outline.js';

export const COMMAND_PATH = '/command';
/** Lists the images that a key could name. */
export const FILES_PATH = '/files';

/** The address has the secret after this. A browser keeps that part to itself, and the page sends it as a bearer token. */
export const SECRET_PREFIX = '#secret=';

/** A layer where the page last saw it. If the list has changed since, the command is refused. */
export interface Occupant extends Slot {
  readonly name: string;
}

/** By key. `null` takes the key's line out, so that it may inherit. Empty text gives it its default. */
export type KeyValues = Readonly<Record<string, string | null>>;

export type Change =
  | {
      readonly kind: 'set';
      readonly section: string;
      readonly values: KeyValues;
      /** Changes in a row that share this are one step of undo. */
      readonly gesture?: string | undefined;
    }
  | {
      readonly kind: 'add';
      readonly to: Slot;
      readonly type: string;
      /** It is named after its type otherwise. */
      readonly name?: string | undefined;
      /** The yaw and pitch for a layer that sits at one place in the sky. */
      readonly facing?: readonly [yawDeg: number, pitchDeg: number] | undefined;
      /** The layer at `to`, which a new group takes in. */
      readonly around?: string | undefined;
    }
  | { readonly kind: 'copy' | 'remove'; readonly layer: Occupant }
  /** `to` counts the layers as they are before the move. */
  | { readonly kind: 'move'; readonly layer: Occupant; readonly to: Slot };

export type Command = Change | { readonly kind: 'undo' | 'redo' | 'revert' | 'save' | 'build' };

export interface Reply {
  /** Of the outline that shows the result. */
  readonly revision: number;
  /** The name of the section that was made. */
  readonly created?: string | undefined;
}

export type BuildState =
  | { readonly running: true; readonly fraction: number }
  | { readonly running: false; readonly ok: boolean; readonly summary: string };

export interface EditorState {
  readonly unsaved: boolean;
  readonly canUndo: boolean;
  readonly canRedo: boolean;
  /** Unsaved changes that gave way to a change on the disk, as `[section] key`. */
  readonly conflicts: readonly string[];
  /** Of the last build, unless the sky has changed since. */
  readonly build?: BuildState | undefined;
}
