/** Each new way of saying something must equal the long way. */
import test from 'ava';
import fc from 'fast-check';
import { Problems } from '../../dist/definition/problem.js';
import { keyTables, readSky } from '../../dist/definition/sky.js';
import { applyOverrides, parseOverride, parseSections } from '../../dist/definition/syntax.js';
import { VOCABULARY } from '../../dist/plan/vocabulary.js';
import { oneOutput, toIni } from '../support/definitions.js';

function read(definition, ...set) {
  const problems = new Problems();
  const sections = parseSections(typeof definition === 'string' ? definition : toIni(definition), problems);
  applyOverrides(sections, set.map(parseOverride));
  const outputs = readSky(sections, VOCABULARY, problems);
  const said = problems
    .list()
    .map(({ line, severity, message }) => `${line.label ?? line.number} ${severity}: ${message}`);
  return { outputs, said, layer: outputs[0]?.layers[0] };
}

/** What an output renders, to twelve digits. */
const meaning = ({ shape, settings, layers }) =>
  JSON.stringify([shape, settings, layers], (key, value) =>
    key === 'origin' ? undefined : typeof value === 'number' ? Number(value.toFixed(12)) : value,
  );

const MAP = { type: 'sphere_map', height: 8 };
const SPOT = { type: 'gradient', start_color: '1,1,1', end_angle: 40 };
/** The layer's keys start on line 11, or one later for each of the output's. */
const spot = (keys, output = {}, spare = {}) => oneOutput({ ...MAP, ...output }, { g: { ...SPOT, ...keys } }, spare);
const holds = (t, ...property) => t.notThrows(() => fc.assert(fc.property(...property), { seed: 1, numRuns: 200 }));

const angle = fc.integer({ min: 0, max: 180 });
const someKeys = fc.record(
  {
    yaw: angle,
    pitch: angle,
    end_angle: angle,
    mode: fc.constantFrom('screen', 'multiply'),
    end_color: fc.constantFrom('#123', '0,1,0'),
  },
  { requiredKeys: [] },
);

test('a chain of extends equals its keys merged, the nearest winning', (t) =>
  holds(t, fc.array(someKeys, { minLength: 1, maxLength: 5 }), (chain) => {
    const links = chain.map((keys, i) => [`s${i + 1}`, { extends: `S${i}`, ...keys }]);
    const short = read(
      oneOutput(MAP, { g: { extends: `s${chain.length}` } }, { s0: SPOT, ...Object.fromEntries(links) }),
    );
    return (
      short.said.length === 0 &&
      meaning(short.outputs[0]) === meaning(read(spot(Object.assign({}, ...chain))).outputs[0])
    );
  }));

test('a reference equals its value, through other references and extends', (t) =>
  holds(t, someKeys, (keys) => {
    const refer = (section) =>
      Object.fromEntries(Object.keys(keys).map((key) => [key, `\${${section}.${key.toUpperCase()}}`]));
    const short = read(spot(refer('a.b'), {}, { 'a.b': { extends: 'c' }, c: refer('d'), d: keys }));
    return short.said.length === 0 && meaning(short.outputs[0]) === meaning(read(spot(keys)).outputs[0]);
  }));

test('each frame equals the output with its values written out', (t) =>
  holds(
    t,
    fc.array(angle, { minLength: 2, maxLength: 5 }),
    fc.integer({ min: 1, max: 9 }),
    fc.boolean(),
    (values, frames, loop) => {
      const sky = (write, output) =>
        spot(
          { yaw: write((v) => -v), start_color: write((v) => `${v / 200},0.5,1`) },
          { exposure: write((v) => v / 100), ...output },
        );
      const { outputs, said } = read(sky((text) => values.map(text).join('..'), { frames, loop }));
      const isRight = (output, index) => {
        const at = (index / (loop ? frames : frames - 1 || 1)) * (values.length - 1);
        const [low, high] = [values[Math.floor(at)], values[Math.ceil(at)]];
        const long = read(sky((text) => text(low + (high - low) * (at % 1)))).outputs[0];
        return output.name === `out_000${index}` && meaning(output) === meaning(long);
      };
      return said.length === 0 && outputs.length === frames && outputs.every(isRight);
    },
  ));

test('without frames a range is its first value, also beside an output that has them', (t) => {
  const sky = { ...spot({ yaw: '10..30' }, { frames: 2 }), still: { extends: 'out', frames: '' } };
  const { outputs } = read(sky, 'project.output=out,still');
  t.deepEqual(
    outputs.map(({ name, layers }) => `${name} ${layers[0].common.yaw}`),
    ['out_0000 10', 'out_0001 30', 'still 10'],
  );
});

test('whole numbers are rounded, and the project can set a range', (t) => {
  const { outputs } = read(spot({}, { frames: 4, height: '8..10' }), 'project.supersampling=1..4');
  t.deepEqual(
    outputs.map(({ shape, settings }) => `${shape.view.height} ${settings.supersampling}`),
    ['8 1', '9 2', '9 3', '10 4'],
  );
});

test('stops move piece by piece or as whole lists', (t) => {
  const middle = (stops) =>
    read(oneOutput({ ...MAP, frames: 3 }, { g: { type: 'gradient', stops } })).outputs[1].layers[0].settings.stops;
  const long = middle('0:0.5,0,0; 70:1,1,1');
  t.deepEqual(middle('0:0,0,0..1,0,0; 60..80:1,1,1'), long);
  t.deepEqual(middle('0:0,0,0; 60:1,1,1 .. 0:1,0,0; 80:1,1,1'), long);
});

test('names and paths that merely hold the new syntax read as they stand', (t) => {
  const bitmap = '../a..b/${x}${no.key}${a..b.c}...png';
  const { layer, said } = read(oneOutput({ ...MAP, frames: 2 }, { 'a..b': { type: 'sphere_map', bitmap } }));
  t.deepEqual([layer.settings.bitmap, said], [bitmap, []]);
});

test('each value says where it came from', (t) => {
  const sky = spot({ extends: 'base', yaw: '${sun.bearing}' }, {}, { base: { pitch: 5 }, sun: { bearing: 80 } });
  const entries = Object.fromEntries(read(sky, 'g.roll=3').layer.origin.entries);
  t.like(entries, {
    end_angle: { line: { number: 10 }, inheritedFrom: undefined, written: undefined, overrides: undefined },
    pitch: { line: { number: 14 }, inheritedFrom: 'base' },
    yaw: { value: '80', written: '${sun.bearing}', references: [{ text: '${sun.bearing}', line: { number: 16 } }] },
    roll: { overrides: true },
  });
});

test("a field's description is plain data, and tells what its parser takes", (t) => {
  for (const field of Object.values(keyTables(VOCABULARY)).flatMap(Object.values)) {
    const { kind, min, max, excludesMin, choices = [] } = field.description;
    t.deepEqual(JSON.parse(JSON.stringify(field.description)), field.description);
    for (const word of choices) t.is(field.parse(word), word);
    if (max !== undefined) t.true(field.holds(max) && !field.holds(max + 1));
    if (min !== undefined) t.true(field.holds(min) === !excludesMin && !field.holds(min - 1));
    if (kind === 'path') t.is(field.interpolate, undefined);
  }
});

const many = (count, section) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`s${i}`, section(`s${i + 1}`)]));

const PROBLEMS = {
  'a missing base': [oneOutput(MAP, { g: { extends: 'bass' } }, { base: SPOT }), /^8 error: .*Did you mean "base"/],
  'a circle of extends': [spot({ extends: 'a' }, {}, { a: { extends: 'g' } }), /^13 error: .*circle: g → a → g/],
  'a long chain of extends': [
    spot(
      { extends: 's0' },
      {},
      many(5000, (next) => ({ extends: next })),
    ),
    /^11 error: .*limit of 128/,
  ],
  'a wrong inherited value': [spot({ extends: 'a' }, {}, { a: { yaw: 'x' } }), /^13 error: yaw/],
  'a misspelt inherited key': [spot({ extends: 'a' }, {}, { a: { yow: 1 } }), /^13 warning: .*Did you mean "yaw"/],
  'a circle of references': [
    spot({ yaw: '${a.b}' }, {}, { a: { b: '${g.yaw}' } }),
    /error: .*circle: a.b → g.yaw → a.b/,
  ],
  'references that double forty times': [
    spot({ yaw: '${s0.v}' }, {}, { ...many(40, (next) => ({ v: `\${${next}.v}\${${next}.v}` })), s40: { v: 1 } }),
    /error: .*limit of 65536/,
  ],
  'references nested 5,000 deep': [
    spot(
      { yaw: '${s0.v}' },
      {},
      many(5000, (next) => ({ v: `\${${next}.v}` })),
    ),
    /error: .*limit of 128/,
  ],
  'a reference to nothing': [spot({ yaw: '${sun.baering}' }), /^11 error: .*\$\{sun.baering\} names no key/],
  'a reference to a wrong value': [
    spot({ yaw: '${a.b}' }, {}, { a: { b: 'east' } }),
    /^11 error: .*"east".*comes from line 13/,
  ],
  'three dots': [spot({ yaw: '0...5' }), /^11 error: .*three dots/],
  'half a range': [spot({ yaw: '0..' }), /^11 error: .*each side/],
  'a wrong value on which no frame falls': [spot({ yaw: '0..x..1' }, { frames: 2 }), /^12 error: .*"x"/],
  'a range of keywords': [spot({ mode: 'screen..burn' }), /^11 error: .*not known/],
  'a range of frames': [spot({}, { frames: '1..5' }), /^7 error: .*not a number/],
  'too many frames': [spot({}, { frames: 10001 }), /^7 error: .*limit/],
  'too many layers in all frames': [spot({}, { frames: 9000, layers: 'g,'.repeat(20) }), /^7 error: .*limit of 100000/],
  'a loop with no frames': [spot({}, { loop: 1 }), /^7 warning: .*without "frames"/],
  'an output named as a frame': [
    { ...spot({}, { frames: 2 }, { out_0001: { ...MAP, layers: 'g' } }), project: { output: 'out,out_0001' } },
    /^2 error: .*both an output and a frame/,
  ],
  'a colour in bytes': [spot({ end_color: '135, 206, 235' }), /^11 warning: .*#87ceeb/],
  'an opacity in percent': [spot({ opacity: '0..50' }, { frames: 9 }), /^12 warning: .*0\.5/],
  'stops that a comment cuts short': [
    oneOutput(MAP, { g: { type: 'gradient', stops: '0:#036; 80:#9cf ; 100:#321' } }),
    /^9 warning: .*100:#321/,
  ],
  "another tool's key": [spot({ rotation: 3 }), /^11 warning: .*Did you mean "yaw"/],
  "another tool's keyword": [spot({ mode: 'add' }), /^11 error: .*Did you mean "addition"/],
  "another tool's type": [spot({ type: 'HDRI' }), /^8 error: .*Did you mean "sphere_map"/],
  'a wrong --set': [spot({}), /^--set g.yaw=x error: yaw/, 'g.yaw=x'],
  'a --set of no section': [spot({}), /^--set h.yaw=1 warning: .*nothing uses/, 'h.yaw=1'],
  'a --set of no variable': [
    spot({ yaw: '${a.turn}' }, {}, { a: { turn: 1 } }),
    /^--set a.trun=2 warning: .*Did you mean "turn"/,
    'a.trun=2',
  ],
};

for (const [title, [definition, expected, ...set]] of Object.entries(PROBLEMS)) {
  test(`${title} is reported once, where it stands`, (t) => {
    const { said } = read(definition, ...set);
    t.is(said.length, 1, said.join('\n'));
    t.regex(said[0], expected);
  });
}

test('what only resembles a slip passes in silence', (t) => {
  const keys = { start_color: '10,8,6', end_color: '135,206,235.0', opacity: 2, turn: 5, yaw: '${g.turn}' };
  t.deepEqual(read(spot(keys)).said, []);
});

test('any tangle of extends, references and ranges is read without throwing', (t) => {
  const name = fc.constantFrom('g', 'a', 'out', 'project');
  const key = fc.constantFrom('extends', 'yaw', 'layers', 'type', 'frames', 'stops');
  const piece = fc.oneof(
    name,
    fc.constantFrom('..', '2', 'group', '0:#000;', '${'),
    fc.tuple(name, key).map(([s, k]) => `\${${s}.${k}}`),
  );
  const edit = fc
    .tuple(name, key, fc.array(piece, { maxLength: 2 }))
    .map(([s, k, pieces]) => `${s}.${k}=${pieces.join('')}`);
  holds(t, fc.array(edit, { maxLength: 12, size: 'max' }), (edits) => void read(spot({}), ...edits));
});
