/**
 * A definition's bytes with the editor's unsaved changes, and their history. Each version remembers the file that it
 * was made from, and is merged with the file as it is now, so a text editor can save at any time and loses nothing.
 */
import { encodingsOf, type TextEncoding } from '../../definition/encoding.js';
import { encodingFor, merge, type Merged } from '../../definition/merge.js';
import { applyEdits, type Edit } from '../../definition/writer.js';
import { statOrNothing, type Guard } from '../../disk/paths.js';
import { readDefinition } from '../../plan/includes.js';
import type { EditorState } from '../protocol/commands.js';
import { replaceFile } from './replace-file.js';

const MOST_STEPS = 500;
/** Only a definition of over 128 KiB has fewer steps for this. */
const MOST_HISTORY_BYTES = 64 * 2 ** 20;
/** A file that changes during this many saves in a row is being written by some program without end. */
const MOST_SAVE_ATTEMPTS = 3;

interface Version {
  /** What was on the disk when it was made. */
  readonly base: Buffer;
  readonly bytes: Buffer;
  readonly gesture?: string | undefined;
}

export class OpenDefinition {
  readonly file: string;
  readonly #guard: Guard;
  /** What the file held when it could last be read. */
  #disk: Buffer;
  /** It was made up for an image, and has never been on the disk. */
  #isNew: boolean;
  #versions: Version[];
  #position = 0;
  #current: Merged;
  /** The code page under which its bitmaps were found, if it is in one. */
  #encoding: TextEncoding | undefined;

  /** With `madeUp`, the file need not exist, and those bytes stand in for it. */
  constructor(file: string, guard: Guard, madeUp?: Buffer) {
    this.file = file;
    this.#guard = guard;
    this.#isNew = madeUp !== undefined;
    this.#disk = madeUp ?? Buffer.alloc(0);
    this.#versions = [{ base: this.#disk, bytes: this.#disk }];
    this.#current = { bytes: this.#disk, conflicts: [] };
  }

  get bytes(): Buffer {
    return this.#current.bytes;
  }

  /** Whether it differs from what was opened or last saved. */
  get edited(): boolean {
    return !this.bytes.equals(this.#disk);
  }

  get state(): Omit<EditorState, 'build'> {
    return {
      unsaved: this.edited || this.#isNew,
      canUndo: this.#position > 0,
      canRedo: this.#position < this.#versions.length - 1,
      conflicts: this.#current.conflicts,
    };
  }

  /** Reads the file again, and returns it with the unsaved changes. */
  reread(): Buffer {
    if (!this.#isNew || statOrNothing(this.file)) {
      const disk = readDefinition(this.file, this.#guard);
      this.#isNew = false;
      if (!disk.equals(this.#disk)) [this.#disk, this.#current] = [disk, this.#merged(this.#version, disk)];
    }
    return this.bytes;
  }

  /** `reading` is the planner's choice among the encodings that the bytes may be in. */
  settleEncoding(reading: number): void {
    const encodings = encodingsOf(this.bytes);
    if (encodings.length > 1) this.#encoding = encodings[reading];
  }

  /**
   * Edits in a row with one `gesture` are one step of undo.
   * @throws BadEdit
   */
  edit(edits: readonly Edit[], gesture?: string): void {
    this.#record(applyEdits(this.bytes, edits, encodingFor(this.bytes, this.#encoding)), gesture);
  }

  /** Drops the unsaved changes. This too can be undone. */
  revert(): void {
    this.#record(this.#disk, undefined);
  }

  /** −1 undoes, and 1 redoes. */
  step(direction: -1 | 1): void {
    if (this.#versions[this.#position + direction]) this.#goTo(this.#position + direction);
  }

  /** The conflicts stay in the state until the next change, as the last of them may only have been found now. */
  async save(): Promise<void> {
    const refusal = this.#guard(this.file);
    if (refusal !== undefined) throw new Error(refusal);
    for (let attempt = 0; attempt < MOST_SAVE_ATTEMPTS; attempt++) {
      const exists = statOrNothing(this.file) !== undefined;
      if (exists) this.reread();
      const [disk, current] = [this.#disk, this.#current];
      const isUnchanged = (): boolean =>
        statOrNothing(this.file) ? readDefinition(this.file, this.#guard).equals(disk) : !exists;
      const isSaved = (exists && !this.edited) || (await replaceFile(this.file, current.bytes, isUnchanged));
      if (!isSaved) continue;
      this.#versions = this.#versions.map((version) => ({
        base: current.bytes,
        bytes: this.#merged(version, disk).bytes,
      }));
      [this.#disk, this.#current, this.#isNew] = [current.bytes, current, false];
      return;
    }
    throw new Error('another program keeps changing it');
  }

  get #version(): Version {
    return this.#versions[this.#position]!;
  }

  #merged({ base, bytes }: Version, disk: Buffer): Merged {
    return merge({ base, ours: bytes, theirs: disk }, this.#encoding);
  }

  #record(bytes: Buffer, gesture: string | undefined): void {
    if (bytes.equals(this.bytes) && this.#current.conflicts.length === 0) return;
    const continues = gesture !== undefined && gesture === this.#version.gesture;
    const earlier = this.#versions.slice(0, continues ? this.#position : this.#position + 1);
    const steps = Math.min(MOST_STEPS, Math.ceil(MOST_HISTORY_BYTES / bytes.length));
    this.#versions = [...earlier.slice(-steps), { base: this.#disk, bytes, gesture }];
    this.#goTo(this.#versions.length - 1);
  }

  #goTo(position: number): void {
    this.#position = position;
    this.#current = this.#merged(this.#version, this.#disk);
  }
}
