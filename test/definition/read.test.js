import test from 'ava';
import fc from 'fast-check';
import { readings } from '../../dist/definition/encoding.js';
import { Problems } from '../../dist/definition/problem.js';
import { readSky } from '../../dist/definition/sky.js';
import { parseSections } from '../../dist/definition/syntax.js';
import { VOCABULARY } from '../../dist/plan/vocabulary.js';

const CLEAN = `[project]
output=day
[day]
type=sphere_map
height=32
layers=base,sun.glow
[base]
type=sphere_map
bitmap=art/sky#1;a.png
[sun.glow]
type=gradient
mode=hard_light
start_color=1,0.6,0.2
end_angle=40
opacity=0.5
`;

function read(content) {
  const problems = new Problems();
  const outputs = readSky(parseSections(readings(Buffer.from(content))[0], problems), VOCABULARY, problems);
  const meaning = JSON.stringify(outputs, (key, value) => (key === 'origin' ? undefined : value));
  return {
    outputs,
    meaning,
    problems: problems.list().map(({ line, severity, message }) => `${line.number} ${severity}: ${message}`),
  };
}

const edited = (from, to) => CLEAN.replaceAll(from, to);

const SAME = {
  'a byte-order mark and CRLF': `\ufeff${edited('\n', '\r\n')}`,
  'carriage returns alone': edited('\n', '\r'),
  'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
  'big-endian UTF-16 with no mark': Buffer.from(CLEAN, 'utf16le').swap16(),
  'capital letters': edited(/^\[.*|^\w+=|gradient|base,/gm, (text) => text.toUpperCase()),
  'spaces and tabs': edited(/^(.*)=|,/gm, (text) => (text === ',' ? ' , ' : `\t${text.slice(0, -1)}\u00a0= `)),
  comments: `; a\n# b\n// c\n${edited('=40', '=40 ; wide').replace('[base]', '  [base] ; note')}`,
  'quotes and backslashes': edited('art/sky#1;a.png', '"art\\sky#1;a.png" ; note'),
  'other spellings': edited('hard_light', 'Hard Light')
    .replace('end_angle=40', 'End-Angle=+4e1')
    .replace('=0.5', '=.5'),
  'a colour in hex': edited('1,0.6,0.2', '#FF9933'),
  'empty items and an empty value': `${edited('base,sun.glow', ',base,,"sun.glow",')}yaw=\n`,
};

for (const [title, content] of Object.entries(SAME)) {
  test(`${title} change nothing`, (t) => t.like(read(content), { meaning: read(CLEAN).meaning, problems: [] }));
}

test('any value comes through as it was written', (t) => {
  const piece = fc.constantFrom(...'aZ09#;.\\/=[]%_"\'é небо', 'true', 'null', '__proto__', '%5c', '[]');
  const value = fc
    .array(piece, { minLength: 1 })
    .map((pieces) => `x${pieces.join('')}`.trim())
    .filter((text) => !text.includes(' ;'));
  const property = fc.property(
    value,
    (text) => parseSections(`[a]\nkey=${text}`, new Problems()).get('a').entries.get('key').value === text,
  );
  t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 2000 }));
});

test('any text at all is read without throwing', (t) => {
  const line = fc.oneof(
    fc.constantFrom(...CLEAN.split('\n'), 'type=group', 'type=constructor', '[__proto__]', 'layers=day'),
    fc.string({ unit: 'binary' }),
  );
  t.notThrows(() =>
    fc.assert(
      fc.property(fc.array(line, { maxLength: 40, size: 'max' }), (lines) => void read(lines.join('\n'))),
      { seed: 1, numRuns: 1000 },
    ),
  );
});

test('a legacy code page gives both readings, the likelier first', (t) => {
  t.is(readings(Buffer.from([0xed, 0xe5, 0xe1, 0xee]))[0], 'небо');
  t.deepEqual(readings(Buffer.from([0xe9, 0x74, 0x9c])).slice(0, 2), ['étœ', 'йtњ']);
});

const group = (name, layers) => `[${name}]\ntype=group\nlayers=${layers}\n`;
const chain = (length, layersOf) =>
  edited('base,sun.glow', 'g0') +
  Array.from({ length }, (_, i) => group(`g${i}`, layersOf(`g${i + 1}`))).join('') +
  group(`g${length}`, 'base');

const PROBLEMS = {
  'a decimal comma': [edited('=0.5', '=0,5'), /^15 error: opacity: "0,5" has a decimal comma.*0\.5/],
  'decimal commas in a colour': [edited('1,0.6,0.2', '1,0,6,0,2'), /^13 error: .*dot/],
  "another language's comment": [edited('=0.5', '=0.5 # half'), /^15 error: .*starts with " ;"/],
  'a misspelt value': [edited('hard_light', 'hard_lihgt'), /^12 error: .*Did you mean "hard_light"/],
  'a misspelt type': [edited('gradient', 'gradeint'), /^11 error: .*Did you mean "gradient"/],
  'a misspelt key': [
    edited('opacity', 'opactiy'),
    /^15 warning: "opactiy" is not a known key\. Did you mean "opacity"/,
  ],
  "another type's key": [`${CLEAN}bitmap=a.png`, /^16 warning: "bitmap" has no effect in \[sun\.glow\]/],
  'a misspelt layer': [edited('=base', '=bass'), /^6 error: .*"bass"\. Did you mean "base"/],
  'a repeated key': [`${CLEAN}opacity=1`, /^16 warning: .*line 15 counts/],
  'a repeated section': [`${CLEAN}[BASE]\ntype=color`, /^16 warning: .*line 7 counts/],
  'a broken header': [`${CLEAN}[spare\nopacity=1`, /^16 warning: .*not a whole \[section\]/],
  'a line with no equals sign': [`${CLEAN}yaw 30`, /^16 warning: "yaw 30" is neither/],
  'a gradient with no angle': [edited('end_angle=40\n', ''), /^10 error: .*start_angle or an end_angle/],
  'stops cut short by a comment': [
    edited(/start_color.*\nend_angle=40/g, 'stops=0:#036 ; 80:#9cf'),
    /^13 error: .*starts a comment/,
  ],
  'a circle of groups': [edited('=base', '=a') + group('a', 'b') + group('b', 'A'), /^21 error: .*circle: a → b → a/],
  'groups that double forty times': [chain(40, (next) => `${next},${next}`), /^6 error: .*limit of 10000 layers/],
  'groups nested 5,000 deep': [chain(5000, (next) => next), /^6 error: .*limit of 128/],
  'an absurd size': [edited('=32', '=9000000'), /^5 error: .*limit/],
  'no project': ['', /^1 error: .*\[project\]/],
};

for (const [title, [content, expected]] of Object.entries(PROBLEMS)) {
  test(`${title} is reported once, at its line`, (t) => {
    const { problems } = read(content);
    t.is(problems.length, 1, problems.join('\n'));
    t.regex(problems[0], expected);
  });
}

test("all of a file's problems come in one run, in order", (t) => {
  const { problems } = read(edited('=32', '=big').replace('=0.5', '=half').replace('mode=hard_light', 'mode=x'));
  t.deepEqual(
    problems.map((problem) => parseInt(problem)),
    [5, 12, 15],
  );
});

test('an output inherits from the project, and takes its sizes from either key', (t) => {
  const { outputs } = read(
    `${edited('output=day', 'output=Day,b\nsupersampling=3')}[b]\ntype=sphere_map\nsphere_width=150\nlayers=base\nsupersampling=1`,
  );
  const summary = outputs.map(({ name, settings, shape: { view } }) => [
    name,
    settings.supersampling,
    view.width,
    view.height,
  ]);
  t.deepEqual(summary, [
    ['Day', 3, 64, 32],
    ['b', 1, 150, 75],
  ]);
});
