import test from 'ava';
import fc from 'fast-check';
import { encodingsOf, readings } from '../../dist/definition/encoding.js';
import { merge } from '../../dist/definition/merge.js';
import { Problems } from '../../dist/definition/problem.js';
import { BadEdit } from '../../dist/definition/spelling.js';
import { parseSections } from '../../dist/definition/syntax.js';
import { applyEdits } from '../../dist/definition/writer.js';

const SEEDED = { seed: 17, numRuns: 400 };

const utf16be = (text) => Buffer.from(text, 'utf16le').swap16();
const cyrillic = (text) => Buffer.from([...text].map((c) => c.charCodeAt(0) - (c >= 'А' ? 0x350 : 0)));
const western = (text) => Buffer.from(text.replaceAll('€', '\x80').replaceAll('…', '\x85'), 'latin1');

/** Each says how text becomes bytes, without the product's help. `head` is what makes a file show its encoding. */
const FILE_KINDS = [
  { encoding: 'utf-8', letters: 'éж天🌤', bytesOf: Buffer.from },
  { encoding: 'utf-8', letters: 'éж天🌤', bytesOf: Buffer.from, head: [0xef, 0xbb, 0xbf] },
  {
    encoding: 'utf-8',
    letters: 'éж',
    bytesOf: Buffer.from,
    head: [0xef, 0xbb, 0xbf, 0x3b, 0xe9, 0xed, 0xa0, 0x80, 10],
  },
  { encoding: 'utf-16le', letters: 'éж天🌤', bytesOf: (text) => Buffer.from(text, 'utf16le'), head: [0xff, 0xfe] },
  { encoding: 'utf-16le', letters: 'é', bytesOf: (text) => Buffer.from(text, 'utf16le') },
  { encoding: 'utf-16be', letters: 'éж天🌤', bytesOf: utf16be, head: [0xfe, 0xff, 0, 0x3b, 0xd8, 0, 0, 10] },
  { encoding: 'windows-1252', letters: 'éü€…', bytesOf: western, head: [0x3b, 0xe9, 0x20, 0x81, 10] },
  { encoding: 'windows-1251', letters: 'небо', bytesOf: cyrillic, head: [0x3b, 0xed, 0x20, 0x98, 10] },
];

const textFrom = (letters, maxLength = 8) => fc.string({ unit: fc.constantFrom(...letters), maxLength });
const KEYS = ['yaw', 'sun_pitch', 'color', 'bitmap'];

/** A file as lines that each know their parts, and an edit to it. */
const CASES = fc.constantFrom(...FILE_KINDS).chain((kind) => {
  const words = textFrom(`ab 1=[];#${kind.letters}`);
  const ending = fc.constantFrom('\n', '\r\n', '\r');
  const aside = fc.record({ start: fc.constantFrom('; ', '#', '  // '), words, ending });
  const pair = (key) =>
    fc.record({
      key: fc.constant(key),
      before: fc.constantFrom(`${key}=`, `\t${key.toUpperCase()} = `, `${key.replace('_', ' ')}  =`),
      value: textFrom(`ab1,.${kind.letters}`).map((text) => `v${text}`),
      after: fc.oneof(
        fc.constantFrom('', '  '),
        words.map((text) => ` ; ${text}`),
      ),
      asides: fc.array(aside, { maxLength: 2 }),
      ending,
    });
  const section = (name) =>
    fc.record({
      name: fc.constant(name),
      after: fc.constantFrom('', ' ; note'),
      pairs: fc.shuffledSubarray(KEYS).chain((keys) => fc.tuple(...keys.map(pair))),
      ending,
    });
  const names = ['project', `Sun ${[...kind.letters][0]}`, 'a.b'];
  return fc.record({
    kind: fc.constant(kind),
    sections: fc.tuple(...names.map(section)),
    section: fc.constantFrom(...names, 'new'),
    key: fc.constantFrom(...KEYS),
    value: textFrom(`ab 1.,:;#=[]\\%$"'${kind.letters}`, 12),
  });
});

const linesOf = (sections) =>
  sections.flatMap(({ name, after, ending, pairs }) => [
    { section: name, text: `[${name}]${after}${ending}` },
    ...pairs.flatMap((pair) => [
      { ...pair, section: name, text: pair.before + pair.value + pair.after + pair.ending },
      ...pair.asides.map(({ start, words, ending }) => ({ text: start + words + ending })),
    ]),
  ]);

const bytesOfLines = (kind, lines) => kind.bytesOf(lines.map(({ text }) => text).join(''));
const fileOf = (kind, lines) => Buffer.concat([Buffer.from(kind.head ?? []), bytesOfLines(kind, lines)]);

/** `{ 'section/key': value }`, as a build would read the file. */
function valuesIn(bytes, encoding = 'utf-8') {
  const sections = parseSections(readings(bytes)[encodingsOf(bytes).indexOf(encoding)], new Problems());
  return Object.fromEntries(
    [...sections.values()].flatMap(({ name, entries }) =>
      [...entries].map(([key, { value }]) => [`${name}/${key}`, value]),
    ),
  );
}

test('reading after writing gives the new value, and no other byte changes', (t) => {
  let written = 0;
  fc.assert(
    fc.property(CASES, ({ kind, sections, section, key, value }) => {
      const lines = linesOf(sections);
      const before = fileOf(kind, lines);
      let after;
      try {
        after = applyEdits(before, [{ kind: 'set', section, key, value }], kind.encoding);
      } catch (error) {
        // Only double quotes can leave a value with no spelling.
        return error instanceof BadEdit && value.includes('"');
      }
      written++;
      t.deepEqual(valuesIn(after, kind.encoding), { ...valuesIn(before, kind.encoding), [`${section}/${key}`]: value });

      const at = lines.findIndex((line) => line.section === section && line.key === key);
      const split = at >= 0 ? at : lines.findLastIndex((line) => line.section === section) + 1 || lines.length;
      const line = lines[at];
      const head = fileOf(kind, [...lines.slice(0, split), { text: line?.before ?? '' }]);
      const tail = bytesOfLines(
        kind,
        line ? [{ text: line.after + line.ending }, ...lines.slice(at + 1)] : lines.slice(split),
      );
      t.true(after.subarray(0, head.length).equals(head), 'the bytes before it');
      t.true(after.subarray(after.length - tail.length).equals(tail), 'the bytes after it');
      const added = new TextDecoder(kind.encoding).decode(after.subarray(head.length, after.length - tail.length));
      t.is(added.match(/\r\n?|\n/g)?.length ?? 0, line ? 0 : section === 'new' ? 3 : 1, 'the lines that it adds');

      const undo = line ? undefined : section === 'new' ? { kind: 'remove', section } : { kind: 'unset', section, key };
      if (undo) t.true(applyEdits(after, [undo], kind.encoding).equals(before), 'taking it out again');
      return true;
    }),
    SEEDED,
  );
  t.true(written > 0.9 * SEEDED.numRuns);
});

const edit = (text, ...edits) => applyEdits(Buffer.from(text), edits, 'utf-8').toString();
const set = (section, key, value) => ({ kind: 'set', section, key, value });

test('no value, key or name can add a line or a section', (t) => {
  for (const gap of ['\n', '\r', '\r\n', '\x85', '\u2028', '\u2029', '\0', '\x1a', '\ufeff', '\u200b', '\udc8a']) {
    for (const bad of [set('a', 'b', `1${gap}[c]`), set('a', `b${gap}c`, '1'), set(`c]${gap}[d`, 'b', '1')])
      t.throws(() => edit('[a]\nb=0\n', bad), { instanceOf: BadEdit }, JSON.stringify(bad));
  }
  for (const bad of [
    set('a', '[c]', '1'),
    set('a', 'c=d', '1'),
    set('a', ';c', '1'),
    set('c] ;', 'b', '1'),
    set('', 'b', '1'),
  ])
    t.throws(() => edit('[a]\nb=0\n', bad), { instanceOf: BadEdit }, JSON.stringify(bad));
});

test('a character that the code page lacks is refused', (t) => {
  const file = western('; café\n[a]\nb=0\n');
  t.throws(() => applyEdits(file, [set('a', 'b', 'небо.png')], 'windows-1252'), { message: /Convert it to UTF-8/ });
});

test('comments outlive their keys, repeats go with them, and the end of the file stays as it was', (t) => {
  const unset = { kind: 'unset', section: 'a', key: 'b' };
  t.is(edit('[a]\nb=1 ; why\nc=2\nB=3', unset), '[a]\n; why\nc=2');
  t.is(edit('[a] # one\n; two\nb=1\n[c]\n[A]\nb=2\n', { kind: 'remove', section: 'a' }), '# one\n; two\n[c]\n');
  t.is(edit('[a]\r\n  c = 2', set('a', 'b', '1')), '[a]\r\n  c = 2\r\n  b = 1');
  t.is(edit('[a]\nb="x"\n\x1a', set('A', 'b', 'y'), set('c', 'd', 'e')), '[a]\nb="y"\n\n[c]\nd=e\n\x1a');
  t.is(edit('[a]\n[oops\nb=1\n', set('a', 'b', '2')), '[a]\nb=2\n[oops\nb=1\n');
});

function merged(base, ours, theirs) {
  const { bytes, conflicts } = merge({ base: Buffer.from(base), ours: Buffer.from(ours), theirs: Buffer.from(theirs) });
  return [bytes.toString(), ...conflicts];
}

test('a merge keeps every change of theirs, and names those of ours that gave way', (t) => {
  const base = '[a]\nx=1\ny=1\n[b]\nz=1\n';
  t.deepEqual(merged(base, '[a]\nx=2\ny=2\n', '; new\n[a]\ny=3\nx=1 ; mine\n[b]\nz=1\n'), [
    '; new\n[a]\ny=3\nx=2 ; mine\n',
    '[a] y',
  ]);
  t.deepEqual(merged(base, '[a]\nx=1\ny=1\n', '[a]\nx=1\n[b]\nz=2\n'), ['[a]\nx=1\n[b]\nz=2\n', '[b]']);
  t.deepEqual(merged(base, `${base}w=1\n`, '[a]\n'), ['[a]\n', '[b] w']);
  t.deepEqual(merged(base, `${base}[c]\nv=1\n`, `${base}[c]\nw=1\n`), [`${base}[c]\nw=1\n`, '[c] v']);
  const list = (names) => `[a]\nlayers=${names}\n`;
  t.deepEqual(merged(list('p, q, r'), list('p, new, r'), list('under, p, q, r')), [list('under, p, new, r')]);
  t.deepEqual(merged(list('p, q'), list('q, p'), list('p, q, r')), [list('p, q, r'), '[a] layers']);
});
