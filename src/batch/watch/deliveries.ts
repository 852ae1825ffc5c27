/** The output files that the daemon has put in place. Letter case is ignored, as Windows may report either. */
import { foldName } from '../../definition/syntax.js';
import { stampOf } from '../../disk/fingerprint.js';
import { behindLink } from '../../disk/paths.js';

export class Deliveries {
  /** The stamp of each file that was written here. */
  readonly #written = new Map<string, string | undefined>();
  readonly #present = new Set<string>();

  /** A file that was not `written` was found to be up to date. */
  add(path: string, written: boolean): void {
    this.#present.add(foldName(path));
    if (written) for (const name of [path, behindLink(path)]) this.#written.set(foldName(name), stampOf(path));
  }

  /** Its readers were in the round that wrote it, so the watcher's report of such a file needs no answer. */
  isAsWritten(path: string): boolean {
    const stamp = this.#written.get(foldName(path));
    return stamp !== undefined && stamp === stampOf(path);
  }

  /** Whether a file has gone since it was delivered. Each loss is told once, so a failing rebuild starts no loop. */
  takeLoss(path: string): boolean {
    return this.#present.has(foldName(path)) && stampOf(path) === undefined && this.#present.delete(foldName(path));
  }
}
