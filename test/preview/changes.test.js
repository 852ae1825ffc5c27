/** The editor's changes, its history and its saving, on real files but with no server and no renderer. */
import { chmodSync, lstatSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import test from 'ava';
import { BadEdit } from '../../dist/definition/spelling.js';
import { diagnosticsOf, loadProject, plannerFor } from '../../dist/plan/project.js';
import { editsFor } from '../../dist/preview/editing/changes.js';
import { OpenDefinition } from '../../dist/preview/editing/open-definition.js';
import { replaceFile } from '../../dist/preview/editing/replace-file.js';
import { outlineOf } from '../../dist/preview/outline/outline.js';
import { scratch } from '../support/project.js';

async function open(t, files, set = []) {
  const folder = await scratch(t, files);
  const file = folder.path('sky.ini');
  const planner = plannerFor({ set });
  const definition = new OpenDefinition(file, planner.guard);
  function plan() {
    const project = loadProject({ file, named: true, subfolder: '' }, { ...planner, read: () => definition.reread() });
    definition.settleEncoding(project.parsed.reading);
    return project;
  }
  const change = (command) => definition.edit(editsFor(command, plan().parsed.sections).edits, command.gesture);
  const outline = () => outlineOf(plan(), { hidden: [] });
  return {
    folder,
    definition,
    plan,
    change,
    outline,
    set: (section, values, gesture) => change({ kind: 'set', section, values, gesture }),
    text: () => definition.reread().toString(),
    keyOf: (section, key) =>
      outline()
        .sections.find(({ name }) => name === section)
        .keys.find((state) => state.key === key),
  };
}

const head = (layers) => `[project]\noutput=out\n\n[out]\ntype=cube_map\nlayers=${layers}\n`;
const section = (name, ...lines) => `\n[${name}]\n${lines.map((line) => `${line}\n`).join('')}`;
const [LOW, HIGH] = [section('low', 'type=fog', 'density=0.2 ; thick'), section('high', 'type=stars')];
const at = (index, name, owner = 'out') => ({ section: owner, key: 'layers', index, ...(name && { name }) });

test('layers are added, copied, moved, grouped and removed, and each step can be undone', async (t) => {
  const { change, text, definition, plan } = await open(t, { 'sky.ini': head('low, high') + LOW + HIGH });
  const [copy, group] = [
    section('low_2', 'type=fog', 'density=0.2'),
    (list) => section('both', 'type=group', `layers=${list}`),
  ];
  const steps = [
    [{ kind: 'copy', layer: at(0, 'low') }, head('low, low_2, high') + LOW + HIGH + copy],
    [{ kind: 'move', layer: at(0, 'low'), to: at(3) }, head('low_2, high, low') + LOW + HIGH + copy],
    [
      { kind: 'add', type: 'group', name: 'both', around: 'high', to: at(1) },
      head('low_2, both, low') + LOW + HIGH + copy + group('high'),
    ],
    [
      { kind: 'move', layer: at(2, 'low'), to: at(0, '', 'both') },
      head('low_2, both') + LOW + HIGH + copy + group('low, high'),
    ],
    [{ kind: 'remove', layer: at(1, 'high', 'both') }, head('low_2, both') + LOW + copy + group('low')],
  ];
  const texts = [text()];
  for (const [command, expected] of steps) {
    change(command);
    t.is(text(), expected, command.kind);
    t.deepEqual(diagnosticsOf(plan()), []);
    texts.push(expected);
  }
  for (const earlier of texts.toReversed()) {
    t.is(text(), earlier);
    definition.step(-1);
  }
  t.like(definition.state, { unsaved: false, canUndo: false, canRedo: true });
  definition.step(1);
  t.is(text(), texts[1]);
});

test('a layer that something else uses keeps its section, and a stale or impossible change is refused', async (t) => {
  const user = section('spare', 'opacity=${low.density}');
  const { change, text } = await open(t, { 'sky.ini': head('low,high') + LOW + HIGH + user });
  const refuses = (command, message) => t.throws(() => change(command), { instanceOf: BadEdit, message });
  refuses({ kind: 'remove', layer: at(0, 'high') }, /have changed/);
  refuses({ kind: 'add', type: 'fog', name: 'LOW', to: at(0) }, /already/);
  refuses({ kind: 'add', type: 'fog', name: 'a, high', to: at(0) }, /cannot hold/);
  refuses({ kind: 'add', type: 'fog\n[more]', name: 'new', to: at(0) }, /line break/);
  refuses({ kind: 'set', section: 'none', values: { yaw: '1' } }, /no section/);
  change({ kind: 'remove', layer: at(0, 'low') });
  refuses({ kind: 'remove', layer: at(0, 'high') }, /at least one layer/);
  t.is(text(), head('high') + LOW + HIGH + user);
});

test('a value from elsewhere says so, and is overridden in the open file alone', async (t) => {
  const own = (...lines) => section('near', 'extends=low', ...lines);
  const start = head('near, far').replace('output=', 'include=base.ini\noutput=') + LOW;
  const files = {
    'sky.ini': start + own('yaw=${far.yaw}'),
    'base.ini': section('far', 'type=stars', 'yaw=5', 'seed=3'),
  };
  const { set, text, keyOf, plan } = await open(t, files, ['near.roll=9']);
  t.like(keyOf('near', 'density'), { text: '0.2', source: '[low]', own: false });
  t.like(keyOf('near', 'yaw'), { text: '5', source: '${far.yaw}', own: true });
  t.like(keyOf('far', 'yaw'), { source: 'base.ini', own: false });
  t.like(keyOf('near', 'roll'), { source: '--set', locked: true });
  t.throws(() => set('near', { roll: '1' }), { message: /--set/ });

  set('far', { yaw: '6' });
  t.is(text(), start + own('yaw=${far.yaw}') + section('far', 'extends=far', 'yaw=6'));
  t.deepEqual(diagnosticsOf(plan()), []);
  t.like(plan().outputs[0].output.layers, [{ common: { yaw: 6 } }, { common: { yaw: 6 }, settings: { seed: 3 } }]);
  set('far', { yaw: null });
  set('near', { density: '', yaw: '', pitch: '2' });
  t.is(text(), start + own('density=', 'pitch=2'));
});

test('one gesture is one step, and what a text editor saves meanwhile is never lost', async (t) => {
  const file = (low, note = '') => note + head('low') + section('low', 'type=fog', ...low);
  const { set, text, definition, folder } = await open(t, { 'sky.ini': file(['yaw=0', 'pitch=0']) });
  for (const angle of ['1', '2', '3']) set('low', { yaw: angle, pitch: angle }, 'drag');
  t.is(folder.read('sky.ini').toString(), file(['yaw=0', 'pitch=0']));

  // Some editors empty a file before they write it.
  await folder.write({ 'sky.ini': '' });
  t.is(text(), '');
  await folder.write({ 'sky.ini': file(['yaw=0', 'pitch=7'], '; mine\n') });
  t.is(text(), file(['yaw=3', 'pitch=7'], '; mine\n'));
  t.deepEqual(definition.state.conflicts, ['[low] pitch']);

  // This one has not been noticed by the time of the save.
  await folder.write({ 'sky.ini': file(['yaw=0', 'pitch=7', 'roll=8'], '; mine\n') });
  await definition.save();
  t.is(folder.read('sky.ini').toString(), file(['yaw=3', 'pitch=7', 'roll=8'], '; mine\n'));
  t.false(definition.state.unsaved);
  definition.step(-1);
  t.is(text(), file(['yaw=0', 'pitch=7', 'roll=8'], '; mine\n'));
  t.like(definition.state, { unsaved: true, canUndo: false });
});

test('a file that changes while the new one is being written is left alone, with no litter', async (t) => {
  const folder = await scratch(t, { 'sky.ini': 'theirs' });
  t.false(await replaceFile(folder.path('sky.ini'), Buffer.from('ours'), () => false));
  t.deepEqual(folder.snapshot(), { 'sky.ini': Buffer.from('theirs') });
});

(process.platform === 'win32' ? test.skip : test)('a save goes through a link, and keeps the mode', async (t) => {
  const { folder, set, definition } = await open(t, { 'real.ini': head('high') + HIGH });
  symlinkSync('real.ini', folder.path('sky.ini'));
  chmodSync(folder.path('real.ini'), 0o640);
  set('high', { seed: '2' });
  await definition.save();
  t.true(lstatSync(folder.path('sky.ini')).isSymbolicLink());
  t.is(statSync(folder.path('real.ini')).mode & 0o777, 0o640);
  t.is(folder.read('real.ini').toString(), `${head('high')}${HIGH}seed=2\n`);
});

test('a legacy file is written in the code page under which its bitmap was found', async (t) => {
  const { folder, set, definition, plan } = await open(t, { 'я.png': '', 'ж.png': '' });
  const legacy = (letter) =>
    Buffer.from(head('map') + section('map', 'type=sphere_map', `bitmap=${letter}.png`), 'latin1');
  writeFileSync(folder.path('sky.ini'), legacy('\xff'));
  set('map', { bitmap: 'ж.png' });
  await definition.save();
  t.deepEqual(folder.read('sky.ini'), legacy('\xe6'));
  t.deepEqual(diagnosticsOf(plan()), []);
});

test("a sky lists its clouds and its mask, and a timed sun has its day's path", async (t) => {
  const air = section('air', 'type=sky', 'time=2025-06-21T12:00+01:00', 'latitude=50', 'longitude=15');
  const { change, outline, plan } = await open(t, { 'sky.ini': head('air') + air });
  change({ kind: 'add', type: 'cumulus', to: { section: 'air', key: 'clouds', index: 0 } });
  change({ kind: 'add', type: 'gradient', to: { section: 'air', key: 'mask', index: 0 } });
  t.deepEqual(diagnosticsOf(plan()), []);
  const { layers, sections, handles } = outline();
  t.like(layers[0].attachments, [{ name: 'mask', masks: true }, { name: 'cumulus' }]);
  t.like(sections.at(-1), { role: 'part', tables: ['cumulus part', 'part'] });
  // At midsummer the sun is 23.4° north of the equator: 63.4° high at noon here, and 16.6° down at midnight.
  const { pitchesDeg } = handles[0].moves;
  t.deepEqual(
    [0, 24, 48].map((step) => Math.round(pitchesDeg[step])),
    [-17, 63, -17],
  );
});
