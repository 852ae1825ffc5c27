/**
 * Random histories of a few chained projects. After each build, every output must equal that of a clean build,
 * and nothing that the user wrote may be lost. `MODEL_SEEDS=200` tries more of them.
 */
import { appendFileSync, existsSync, renameSync, rmSync } from 'node:fs';
import { posix, relative, resolve } from 'node:path';
import test from 'ava';
import { toIni } from '../support/definitions.js';
import { paint, random } from '../support/images.js';
import { scratch } from '../support/project.js';
import { builtHere } from '../support/projects.js';

const SEEDS = Number(process.env.MODEL_SEEDS ?? 2);
const FIRST_SEED = Number(process.env.MODEL_FIRST_SEED ?? 1);
const STEPS = 14;

const SHAPES = [
  { type: 'sphere_map' },
  { type: 'q3_cube_map', engine_files: 1 },
  { type: 'cube_map' },
  { type: 'cube_map', layout: 'unity' },
  { type: 'cube_map', layout: 'cross' },
];
const FORMATS = ['tga', 'bmp', 'tif'];
const FACES = ['ft', 'bk', 'lf', 'rt', 'up', 'dn'];

/** What the user has made, and the folder in which it is built again and again. */
class History {
  /** The user's definitions and sources, by path. */
  files = new Map();
  /** What the user has written over outputs, which must survive somewhere. */
  handwork = [];
  /** Every file that each project's builds have written. */
  written = new Map();
  log = [];

  constructor(folder, seed) {
    this.folder = folder;
    this.chance = random(seed);
    this.projects = [...'abcd'].map((home) => {
      const keys = { name: 'sky', path: this.pick(['out', '.']), shape: this.pick(SHAPES), format: this.pick(FORMATS) };
      return { home, definition: 'sky.ini', tint: 0, photo: 'sky', ...keys };
    });
  }

  pick = (choices) => choices[Math.floor(this.chance() * choices.length)];

  async put(name, content) {
    await this.folder.write({ [name]: content });
    this.files.set(name, this.folder.read(name));
  }

  remove(name) {
    rmSync(this.folder.path(name), { recursive: true, force: true });
    for (const file of this.files.keys()) if (`${file}/`.startsWith(`${name}/`)) this.files.delete(file);
  }

  picture() {
    const color = [this.chance(), this.chance(), this.chance()];
    return paint(4, 4, () => color);
  }

  async paintFaces({ home, photo }) {
    const picture = this.picture();
    for (const face of FACES) await this.put(`${home}/${photo}_${face}.png`, picture);
  }

  /** Points a project at what an earlier one writes now, or at its own faces. Later edits may leave it behind. */
  aim(project, from = this.pick([undefined, ...this.projects.slice(0, this.projects.indexOf(project))])) {
    project.from = from && { ...from };
    const stem = from ? posix.join('..', from.home, from.path, from.name) : project.photo;
    const isCube = from?.shape.type !== 'sphere_map';
    const inFull = from && (!isCube || this.chance() < 0.3);
    project.source = { type: isCube ? 'cube_map' : 'sphere_map', bitmap: inFull ? `${stem}.${from.format}` : stem };
  }

  save({ home, definition, name, path, shape, format, source, tint }) {
    const sections = {
      project: { output: name, output_path: path, output_image_format: format },
      [name]: { ...shape, height: 4, layers: 'source,tint' },
      source,
      tint: { type: 'color', color: `${tint},0,0,0.2` },
    };
    return this.put(`${home}/${definition}`, toIni(sections));
  }
}

const EDITS = {
  tint: (history, project) => (project.tint = history.chance().toFixed(2)),
  format: (history, project) => (project.format = history.pick(FORMATS)),
  layout: (history, project) => (project.shape = history.pick(SHAPES)),
  name: (history, project) => (project.name = history.pick(['sky', 'day'])),
  folder: (history, project) => (project.path = history.pick(['out', '.'])),
  aim: (history, project) => history.aim(project),
  repaint: (history, project) => history.paintFaces(project),
  async 'rename the sources'(history, project) {
    for (const face of FACES) history.remove(`${project.home}/${project.photo}_${face}.png`);
    project.photo = history.pick(['sky', 'photo']);
    await history.paintFaces(project);
    if (!project.from) history.aim(project, null);
  },
  'delete the folder and start it again': (history, project) => (
    history.remove(project.home),
    history.paintFaces(project)
  ),
  'mend the chain'(history) {
    for (const project of history.projects)
      history.aim(project, history.projects.find(({ home }) => home === project.from?.home) ?? null);
  },
};

/** A former output that has lost its record passes for an original, so a user who drops a cache drops those too. */
function dropRecords(history, { home }, outputs, flags) {
  for (const file of history.written.get(home) ?? []) if (!outputs.includes(file)) history.remove(file);
  history.remove(`${flags.out ? `dist/${home}` : home}/.skyloom-cache`);
}

/** Mishaps to a project that has just been built, after which the same build is run again. */
const MISHAPS = {
  'delete an output': (history, _, outputs) => history.remove(history.pick(outputs)),
  'damage an output': (history, _, outputs) => appendFileSync(history.folder.path(outputs[0]), 'x'),
  'delete the cache': dropRecords,
  'rename the definition'(history, project, outputs, flags) {
    dropRecords(history, project, outputs, flags);
    const [old, definition] = [`${project.home}/${project.definition}`, `${history.log.length}.ini`];
    renameSync(history.folder.path(old), history.folder.path(project.home, definition));
    history.files.delete(old);
    project.definition = definition;
  },
  async 'work on an output by hand'(history, project, outputs, flags) {
    const isCurrent = ({ from }) =>
      ['home', 'name', 'path', 'shape', 'format'].every((key) => from?.[key] === project[key]);
    const isRead = !flags.set && history.projects.some(isCurrent);
    for (const file of outputs.filter((name) => name.endsWith('.shader') || (isRead && name === outputs[0]))) {
      appendFileSync(history.folder.path(file), `// ${history.chance()}`);
      history.handwork.push(history.folder.read(file));
    }
  },
};

const FLAGS = [
  {},
  {},
  {},
  { force: true },
  { out: 'dist' },
  { out: 'dist' },
  { only: ['sky'] },
  { set: ['project.output_image_format=tga'] },
];

/** The files of each project that succeeded, by its folder's name. */
async function buildIn(folder, flags) {
  const { projects, said } = await builtHere(folder, { ...flags, out: flags.out && folder.path(flags.out) });
  const local = (path) => relative(folder.root, resolve(path)).replaceAll('\\', '/');
  const filesOf = ({ outputs }) => outputs.flatMap(({ files }) => files.map(local));
  const built = projects.filter(({ ok }) => ok).map((result) => [local(result.project)[0], filesOf(result)]);
  return { built: new Map(built), said };
}

async function buildAndCompare(t, history, flags) {
  const { folder, projects, files, handwork, written } = history;
  for (const project of projects) await history.save(project);
  const { built, said } = await buildIn(folder, flags);
  for (const [home, outputs] of built) written.set(home, [...(written.get(home) ?? []), ...outputs]);
  const story = `${history.log.join('\n')}\n${said}\n${JSON.stringify(projects)}`;

  const fresh = await scratch(t, Object.fromEntries(files));
  const clean = (await buildIn(fresh, { ...flags, only: undefined })).built;
  for (const { home, from } of projects) {
    // With --only, a reader takes its producer's files as they are.
    if (flags.only && (from || !built.get(home)?.length)) continue;
    t.deepEqual(built.get(home), clean.get(home), story);
    for (const file of built.get(home) ?? []) t.true(folder.read(file).equals(fresh.read(file)), `${file}\n${story}`);
  }

  const present = folder.snapshot();
  for (const [name, bytes] of files) t.true(present[name]?.equals(bytes), `${name}\n${story}`);
  for (const bytes of handwork)
    t.true(
      Object.values(present).some((other) => other.equals(bytes)),
      story,
    );
  t.false(
    Object.keys(present).some((name) => name.endsWith('.tmp')),
    story,
  );
  return built;
}

for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
  test.serial(`history ${seed} always builds what a clean folder would, and loses nothing`, async (t) => {
    const history = new History(await scratch(t), seed);
    const { pick, projects, log, folder } = history;
    for (const [index, project] of projects.entries()) {
      await history.paintFaces(project);
      history.aim(project, projects[index - 1] ?? null);
    }
    let flags = {};
    let built = await buildAndCompare(t, history, flags);
    t.is(built.size, projects.length);

    for (let step = 0; step < STEPS; step++) {
      const project = pick(projects);
      const outputs = built.get(project.home) ?? [];
      const isMishap = outputs.length > 0 && !flags.only && history.chance() < 0.35;
      const table = isMishap ? MISHAPS : EDITS;
      const action = pick(Object.keys(table));
      await table[action](history, project, outputs, flags);
      if (!isMishap) flags = pick(FLAGS);
      // A user who deletes a folder gives up the copies in it.
      if (!existsSync(folder.path(project.home, project.definition))) {
        const left = Object.values(folder.snapshot());
        history.handwork = history.handwork.filter((bytes) => left.some((other) => other.equals(bytes)));
      }
      log.push(`${project.home}: ${action}, then build with ${JSON.stringify(flags)}`);
      built = await buildAndCompare(t, history, flags);
    }
  });
}
