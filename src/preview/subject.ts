/** The path that `preview` is given → the definition that it opens. */
import { join } from 'node:path';
import { confineTo, statOrNothing } from '../disk/paths.js';
import { discover, isIniFile } from '../plan/discover.js';
import { loadDraft, plannerFor } from '../plan/project.js';
import { shown } from '../report/explain.js';
import { OpenDefinition } from './editing/open-definition.js';
import { definitionForImage, isImage } from './image-definition.js';
import type { PreviewOptions } from './options.js';
import type { WarmRenderer } from './warm-renderer.js';

/** What `skyloom init` writes. It is taken before any other in its folder. */
const USUAL_NAME = 'sky.ini';
const MOST_NAMED = 5;

function definitionsIn(folder: string, options: PreviewOptions): string[] {
  if (statOrNothing(join(folder, USUAL_NAME))?.isFile()) return [join(folder, USUAL_NAME)];
  const planner = plannerFor(options);
  const found = discover([folder], planner.guard).entries.filter((entry) => loadDraft(entry, planner));
  const nearest = found.filter(({ subfolder }) => subfolder === '');
  return (nearest.length > 0 ? nearest : found).map(({ file }) => file);
}

export async function definitionAt(
  path: string,
  renderer: WarmRenderer,
  options: PreviewOptions,
): Promise<OpenDefinition> {
  const guard = confineTo(options.confine);
  const refuse = (reason: string): never => {
    throw new Error(`Cannot preview ${shown(path)}: ${reason}.`);
  };
  const outside = guard(path);
  if (outside !== undefined) refuse(outside);

  const stats = statOrNothing(path);
  if (stats?.isFile() && (isIniFile(path) || !(await isImage(path)))) return new OpenDefinition(path, guard);
  const files = stats?.isDirectory() ? definitionsIn(path, options) : [];
  if (files.length === 1) return new OpenDefinition(files[0]!, guard);
  if (files.length > 1) {
    const names = [...files.slice(0, MOST_NAMED).map(shown), ...(files.length > MOST_NAMED ? ['…'] : [])];
    refuse(`it holds ${files.length} definitions, so name one of them: ${names.join(', ')}`);
  }

  // A folder may hold the faces of a cube, and a name that is no file may be what their names start with.
  const made = isIniFile(path) ? undefined : await definitionForImage(path, renderer, options);
  if (!made) return refuse(stats?.isDirectory() ? 'it holds no sky definition' : 'there is no such file');
  const refusal = guard(made.file);
  return refusal === undefined ? new OpenDefinition(made.file, guard, made.bytes) : refuse(refusal);
}
