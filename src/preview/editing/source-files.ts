/** The images and lookup tables that the page offers for a key that takes a file. */
import { dirname, extname, join, resolve } from 'node:path';
import { LUT_EXTENSION } from '../../formats/cube-lut.js';
import { formatByExtension } from '../../formats/table.js';
import { matchCase, namesIn, statOrNothing, type Guard } from '../../disk/paths.js';
import { isPassedOver } from '../../plan/discover.js';
import type { LiveSky } from '../live-sky.js';
import { chosenOutput } from '../outline/outline.js';
import type { PreviewRequest } from '../protocol/stream.js';

/** It is a menu, not a search: any other path can be typed. */
const [MOST_FILES, MOST_DEPTH] = [500, 2];

const isSource = (name: string): boolean =>
  formatByExtension(extname(name)) !== undefined || name.toLowerCase().endsWith(`.${LUT_EXTENSION}`);

function* sourcesUnder(root: string, guard: Guard): Generator<string> {
  const folders = [''];
  for (const folder of folders) {
    if (guard(join(root, folder)) !== undefined) continue;
    for (const name of namesIn(join(root, folder)).sort()) {
      if (isPassedOver(name)) continue;
      const goesDeeper = folder.split('/').length <= MOST_DEPTH && folders.length < MOST_FILES;
      if (isSource(name)) yield folder + name;
      else if (goesDeeper && statOrNothing(join(root, folder, name))?.isDirectory()) folders.push(`${folder}${name}/`);
    }
  }
}

/** From the output's `input_path`, nearest first. */
export function sourceFilesFor({ latest, guard }: LiveSky, request: PreviewRequest): string[] {
  const inputPath = chosenOutput(latest, request)?.output.settings.input_path ?? '';
  const files: string[] = [];
  for (const file of sourcesUnder(matchCase(resolve(dirname(latest.file), inputPath)), guard))
    if (files.push(file) === MOST_FILES) break;
  return files;
}
