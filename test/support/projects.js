/** Small projects for the tests of building, as `scratch` takes them. */
import { sep } from 'node:path';
import { build, convert } from '../../dist/index.js';
import { paint } from './images.js';

export const plain = (red, width = 16) => paint(width, width / 2, () => [red / 255, 0, 0]);

/** `a` is a bitmap as a sphere map, and `b` a colour as a cube. */
export const twoOutputs = ({ bitmap = 'photo.png', color = '0,1,0', project = {}, a = {}, b = {} } = {}) => ({
  project: { output: 'a,b', output_path: 'out', ...project },
  a: { type: 'sphere_map', height: 8, layers: 'photo', ...a },
  b: { type: 'q3_cube_map', height: 8, layers: 'paint', ...b },
  photo: { type: 'sphere_map', bitmap },
  paint: { type: 'color', color },
});

export const PROJECT = { 'sky.ini': twoOutputs(), 'photo.png': plain(10) };

/** Takes minutes, so it is only ever interrupted. */
export const endless = () => ({
  ...twoOutputs({ b: { height: 2048, supersampling: 16, layers: 'clouds' } }),
  clouds: { type: 'clouds' },
});

export const named = (records, event, field = 'output') =>
  records
    .filter((record) => record.event === event)
    .map((record) => record[field])
    .sort();

/** Builds, and says what happened. */
export async function built(folder, ...args) {
  const running = folder.start(['build', ...(args.length > 0 ? args : ['sky.ini']), '--log-level', 'debug']);
  const status = await running.exited;
  const { records } = running;
  const log = records.map(({ msg }) => msg).join('\n');
  return { status, records, log, written: named(records, 'output.written'), skipped: named(records, 'output.skipped') };
}

export const redOf = async (folder, name) => Math.round(255 * (await folder.image(name)).data[0]);

/**
 * Builds the whole folder, or `path` in it, in this process, which takes a tenth of the time.
 * `said` has the problems, with paths from the folder.
 */
export async function builtHere(folder, { path = '.', ...options } = {}) {
  const { ok, projects } = await build(folder.path(path), { threads: 1, ...options });
  const problems = projects.flatMap((project) => project.problems);
  const lines = problems.map(({ severity, file, line, message }) => `${severity}: ${file}:${line ?? ''}: ${message}`);
  const outputs = projects.flatMap((project) => project.outputs);
  const namesOf = (wanted) =>
    outputs
      .filter(({ status }) => status === wanted)
      .map(({ output }) => output)
      .sort();
  const said = lines.join('\n').replaceAll(folder.root + sep, '');
  return { ok, projects, said, written: namesOf('written'), skipped: namesOf('skipped') };
}

/** Makes one file of a folder from another, in this process. */
export async function convertHere(folder, from, to, options = {}) {
  const { ok, projects } = await convert(folder.path(from), folder.path(to), { threads: 1, ...options });
  if (!ok) throw new Error(projects[0].problems.map(({ message }) => message).join('\n'));
}
