/** Where a project records what it has written. */
import { basename, dirname, join, relative } from 'node:path';
import { CACHE_FOLDER } from '../disk/cache.js';
import { hashOf } from '../disk/fingerprint.js';
import type { ProjectEntry } from './discover.js';
import type { OutputPlan, Site } from './outputs/output-plan.js';

export interface CacheFiles {
  /** The one that this build keeps. */
  readonly cacheFile: string | undefined;
  /** Those that tell what earlier builds wrote. */
  readonly records: readonly string[];
}

const tagOf = (value: string): string => hashOf(value).slice(0, 8);

/** Definitions from several folders can share one `--out`, and many are called sky.ini. */
function pathForFile(file: string, out: string | undefined): string {
  const tag = out === undefined ? '' : `-${tagOf(relative(out, file))}`;
  return join(out ?? dirname(file), CACHE_FOLDER, `${basename(file)}${tag}.json`);
}

/** An object has neither a name nor a folder, so its first output lends it both. */
const pathForObject = ({ folder, output }: OutputPlan): string =>
  join(folder, CACHE_FOLDER, `object-${tagOf(output.name)}.json`);

export function cacheFilesOf({ file, object }: ProjectEntry, plans: readonly OutputPlan[], site: Site): CacheFiles {
  const paths = object
    ? plans.slice(0, 1).map(pathForObject)
    : [pathForFile(file, site.out), pathForFile(file, undefined)];
  const records = [...new Set(paths)].filter((path) => site.guard(path) === undefined);
  return { cacheFile: records.find((path) => path === paths[0]), records };
}
