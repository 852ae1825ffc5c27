/**
 * What a project's last build made, and from what. It is only ever a shortcut: each entry is checked against the disk,
 * so one that is damaged, out of date or another build's costs a rebuild and nothing more.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { crc32 } from 'node:zlib';
import { checksumFile, hashFile, hashOf, isSettled, stampOf, type Fingerprint } from './fingerprint.js';
import { Staging } from './staging.js';

export const CACHE_FOLDER = '.skyloom-cache';
const CACHE_VERSION = 1;

/** A source and its hash, or an output file, the key of the build that made it, and its checksum. */
type Entry = readonly [stamp: string, identity: string, checksum?: number];

const isEntry = (value: unknown): value is Entry =>
  Array.isArray(value) && typeof value[0] === 'string' && /^[\da-f]{64}$/.test(String(value[1]));

function readEntries(file: string): Map<string, Entry> {
  try {
    const { version, files } = JSON.parse(readFileSync(file, 'utf8')) as { version: unknown; files: object };
    if (version === CACHE_VERSION)
      return new Map(Object.entries(files).filter((pair): pair is [string, Entry] => isEntry(pair[1])));
  } catch {
    // Missing or damaged.
  }
  return new Map();
}

export interface RecordedOutput {
  readonly path: string;
  /** Whether the file is still as it was written. */
  isIntact(): boolean;
}

/** Only a file that has been touched or copied has to be read, and only if it has kept its size. */
function isAsRecorded(path: string, [recorded, , checksum]: Entry): boolean {
  const stamp = stampOf(path);
  if (stamp === undefined || stamp === recorded) return stamp === recorded;
  if (recorded !== '' && parseInt(stamp) !== parseInt(recorded)) return false;
  try {
    return crc32(readFileSync(path)) === checksum;
  } catch {
    return false;
  }
}

/** The files that the builds of a cache have written. */
export function recordedOutputs(cacheFile: string): RecordedOutput[] {
  const outputs = [...readEntries(cacheFile)].filter(([, entry]) => entry[2] !== undefined);
  return outputs.map(([name, entry]) => {
    const path = resolve(dirname(cacheFile), name);
    let intact: boolean | undefined;
    return { path, isIntact: () => (intact ??= isAsRecorded(path, entry)) };
  });
}

/** Hashes by path and stamp, which projects that are built together share. */
export type HashMemo = Map<string, Promise<string>> & {
  /** Only a cache or a farm needs a file's content hashed. Without either, its path and stamp name it, at no cost. */
  readonly byStamp?: boolean;
};

export class BuildCache {
  readonly #file: string | undefined;
  readonly #memo: HashMemo;
  /** By path from the cache's folder, so that a project can be moved. */
  readonly #entries: Map<string, Entry>;
  readonly #used = new Set<string>();
  /** The way from the cache's folder to each folder that has been asked about. */
  readonly #ways = new Map<string, string>();
  #changed = false;

  /** With no `file` it remembers nothing between builds. */
  constructor(file: string | undefined, memo: HashMemo) {
    this.#file = file;
    this.#memo = memo;
    this.#entries = file === undefined ? new Map<string, Entry>() : readEntries(file);
  }

  async hashSource(path: string): Promise<Fingerprint> {
    const stamp = stampOf(path);
    const entry = this.#get(path);
    if (entry && entry[0] === stamp && entry[2] === undefined) return { hash: entry[1], stamp, settled: true };
    if (stamp === undefined || !isSettled(stamp)) return { hash: await hashFile(path), stamp, settled: false };

    if (this.#memo.byStamp) return { hash: hashOf([path, stamp]), stamp, settled: true };
    const pending = this.#memo.get(stamp + path) ?? hashFile(path);
    this.#memo.set(stamp + path, pending);
    const hash = await pending;
    if (stampOf(path) === stamp) this.#set(path, [stamp, hash]);
    return { hash, stamp, settled: true };
  }

  /** Whether `path` is what the build with `key` wrote. */
  async holds(path: string, key: string): Promise<boolean> {
    const entry = this.#get(path);
    return entry?.[1] === key && this.#matches(path, entry);
  }

  /** Whether `path` is what any build of this project last wrote there. */
  async wrote(path: string): Promise<boolean> {
    const entry = this.#get(path);
    return entry?.[2] !== undefined && this.#matches(path, entry);
  }

  record(path: string, stamp: string, key: string, checksum: number): void {
    this.#set(path, [stamp, key, checksum]);
  }

  /** With `prune`, forgets the files that this build did not ask about, but for former outputs that are still there. */
  async save(prune: boolean): Promise<void> {
    if (this.#file === undefined || !this.#changed) return;
    const folder = dirname(this.#file);
    const isKept = ([name, entry]: [string, Entry]): boolean =>
      !prune || this.#used.has(name) || (entry[2] !== undefined && stampOf(resolve(folder, name)) !== undefined);
    const files = Object.fromEntries([...this.#entries].filter(isKept));
    const staging = new Staging();
    try {
      writeFileSync(staging.stage(this.#file), JSON.stringify({ version: CACHE_VERSION, files }));
      await staging.commit();
    } catch {
      // A read-only project is simply built in full each time.
    }
    await staging.close();
  }

  /** A file that was only touched or copied still matches its entry. */
  async #matches(path: string, [recorded, key, checksum]: Entry): Promise<boolean> {
    const stamp = stampOf(path);
    if (stamp === undefined || checksum === undefined) return false;
    if (stamp === recorded) return true;
    if ((await checksumFile(path).catch(() => undefined)) !== checksum) return false;
    this.#set(path, [stamp, key, checksum]);
    return true;
  }

  #name(path: string): string {
    const folder = dirname(path);
    const way = this.#ways.get(folder) ?? (this.#file === undefined ? folder : relative(dirname(this.#file), folder));
    this.#ways.set(folder, way);
    const name = join(way, basename(path));
    this.#used.add(name);
    return name;
  }

  #get(path: string): Entry | undefined {
    return this.#entries.get(this.#name(path));
  }

  #set(path: string, entry: Entry): void {
    this.#entries.set(this.#name(path), entry);
    this.#changed = true;
  }
}
