/** The folders as they will be once a batch has been built. Sources are looked for in this, not on the bare disk. */
import { basename, dirname, join } from 'node:path';
import { foldName } from '../../definition/syntax.js';
import { indexImages, type ImageIndex } from '../../recognition/face-names.js';
import { recordedOutputs, type RecordedOutput } from '../../disk/cache.js';
import { behindLink, FileKeys, namesIn, statOrNothing } from '../../disk/paths.js';
import type { FolderView } from './find-cube.js';
import { append } from '../multimap.js';
import type { OutputPlan } from '../outputs/output-plan.js';

/** A project, as far as others need to know it to find their sources. */
export interface Writer {
  readonly file: string;
  readonly outputs: readonly OutputPlan[];
  /** The build caches that tell what it wrote earlier. */
  readonly records: readonly string[];
}

/** What a file is to the project that looks at it. A leftover is a former output that no project writes now. */
export type Standing = 'planned' | 'ownOutput' | 'leftover' | 'ownLeftover' | 'original';

export interface Sighting {
  readonly standing: Standing;
  /** Where the content is to be read. `--out` moves an output from the place where others look for it. */
  readonly path: string;
  /** The definition that writes or wrote it. */
  readonly writer?: string;
}

interface Planned {
  readonly writer: string;
  readonly path: string;
}

interface Folder {
  readonly spellings: ReadonlyMap<string, readonly string[]>;
  readonly images: ImageIndex;
}

/** It remembers what it has seen of the disk, so make a new one for each round of planning. */
export class Outlook {
  readonly #writers: readonly Writer[];
  readonly #keys = new FileKeys();
  readonly #folders = new Map<string, Folder>();
  #plans: { files: Map<string, Planned[]>; names: Map<string, string[]> } | undefined;
  #records: Map<string, [writer: string, RecordedOutput][]> | undefined;

  constructor(writers: readonly Writer[]) {
    this.#writers = writers;
  }

  /** What `path` is to the project defined in `reader`. */
  sight(path: string, reader: string): Sighting {
    const { files } = this.#planned();
    const keys = [...new Set([path, behindLink(path)])].map((name) => this.#keys.ofFile(name));
    const plans = keys.flatMap((key) => files.get(key) ?? []);
    const planned = plans.find(({ writer }) => writer !== reader);
    if (planned) return { standing: 'planned', ...planned };
    if (plans.length > 0) return { standing: 'ownOutput', path };

    const [writer] =
      keys.flatMap((key) => this.#recorded().get(key) ?? []).find(([, record]) => record.isIntact()) ?? [];
    if (writer === undefined) return { standing: 'original', path };
    return { standing: writer === reader ? 'ownLeftover' : 'leftover', path, writer };
  }

  /** The files that are in `folder` or will be, as far as `admits` lets them through. Planned ones come last. */
  view(folder: string, admits: (path: string) => boolean): FolderView {
    const { spellings, images } = this.#folder(folder);
    const admitted = (names: readonly string[] = []): string[] => names.filter((name) => admits(join(folder, name)));
    return {
      spellings: (name) => admitted(spellings.get(foldName(name))),
      images: {
        get(stem) {
          const names = admitted(images.get(stem));
          return names.length > 0 ? names : undefined;
        },
        values: () => [...images.values()].map(admitted).filter((names) => names.length > 0),
      },
    };
  }

  #folder(path: string): Folder {
    const known = this.#folders.get(path);
    if (known) return known;
    const planned = new Set(this.#planned().names.get(this.#keys.ofFolder(path)));
    const taken = new Set([...planned].map(foldName));
    const names = [...namesIn(path).filter((name) => !taken.has(foldName(name))), ...planned];
    const spellings = new Map<string, string[]>();
    for (const name of names) append(spellings, foldName(name), name);
    const folder = { spellings, images: indexImages(names) };
    this.#folders.set(path, folder);
    return folder;
  }

  #planned(): { files: Map<string, Planned[]>; names: Map<string, string[]> } {
    if (this.#plans) return this.#plans;
    const [files, names] = [new Map<string, Planned[]>(), new Map<string, string[]>()];
    for (const { file: writer, outputs } of this.#writers) {
      for (const { images, selected } of outputs) {
        for (const { path, usualPath } of images) {
          // An output that `--only` leaves out is read where it was last written.
          const source = selected || statOrNothing(path) ? path : usualPath;
          for (const name of new Set([path, usualPath].flatMap((place) => [place, behindLink(place)]))) {
            append(files, this.#keys.ofFile(name), { writer, path: source });
            append(names, this.#keys.ofFolder(dirname(name)), basename(name));
          }
        }
      }
    }
    return (this.#plans = { files, names });
  }

  #recorded(): ReadonlyMap<string, [string, RecordedOutput][]> {
    if (this.#records) return this.#records;
    this.#records = new Map();
    for (const { file, records } of this.#writers) {
      for (const record of records.flatMap(recordedOutputs))
        append(this.#records, this.#keys.ofFile(record.path), [file, record]);
    }
    return this.#records;
  }
}
