/** The editor through its server, with no browser. */
import test from 'ava';
import { fromHalf } from '../../dist/formats/half-bits.js';
import { oneOutput } from '../support/definitions.js';
import { colorOf, command, listen, plainSky, post, PREVIEW_REQUEST, startPreview } from '../support/preview.js';
import { near } from '../support/sky.js';

const recolor = (color) => ({ kind: 'set', section: 'paint', values: { color } });

test('nothing is changed, saved, built or listed without the secret, the origin and the host', async (t) => {
  const { url, folder, running } = await startPreview(t, {
    'sky.ini': plainSky('1,0,0'),
    'art/a.png': '',
    'notes.txt': '',
  });
  const [before, bare] = [folder.snapshot(), url.split('#')[0]];
  t.regex(url, /\/#secret=[\da-f]{32}$/);
  await command(url, recolor('0,1,0'));

  const strangers = [
    [bare],
    [`${bare}#secret=${'0'.repeat(32)}`],
    [url, { origin: 'http://other.test' }],
    [url, { host: 'other.test', origin: 'http://other.test' }],
  ];
  for (const [address, headers] of strangers) {
    for (const body of [recolor('0,0,1'), { kind: 'undo' }, { kind: 'save' }, { kind: 'build' }])
      t.is((await post(address, '/command', body, headers)).status, 403);
    t.is((await post(address, '/files', PREVIEW_REQUEST, headers)).status, 403);
  }
  t.is((await post(url, '/command', { kind: 'save', file: 'other.ini' })).status, 400);
  t.like(await post(url, '/command', recolor('0,0,1\n[more]')), { status: 422 });
  t.deepEqual((await post(url, '/files', PREVIEW_REQUEST)).answer, ['art/a.png']);

  // Anybody on this machine may look, and sees the unsaved change.
  const stream = await listen(bare);
  t.like(await stream.next('status'), { editable: false, editor: { unsaved: true } });
  t.deepEqual(colorOf(await stream.next('picture')), [0, 1, 0]);
  await running.stop();
  t.regex(running.records.at(-1).msg, /not saved/);
  t.deepEqual(folder.snapshot(), before);
});

test('a save on the disk joins the unsaved changes, and a build saves both and writes the outputs', async (t) => {
  const { url, folder } = await startPreview(t, { 'sky.ini': plainSky('1,0,0') });
  const stream = await listen(url);
  await stream.next('picture');
  await command(url, recolor('0,0,1'));
  await folder.write({ 'sky.ini': plainSky('1,0,0', { height: 2 }) });
  t.deepEqual(colorOf(await stream.next('picture', ({ trueSize }) => trueSize.width === 2)), [0, 0, 1]);

  await command(url, { kind: 'build' });
  const { editor } = await stream.next('status', ({ editor }) => editor.build?.running === false);
  t.like(editor, { unsaved: false, build: { ok: true, summary: 'Wrote out_px.tga and 5 more.' } });
  t.regex(folder.read('sky.ini').toString(), /height=2\n.*color=0,0,1\n/s);
  t.is(folder.list().length, 7);
  const { width, data } = await folder.image('out_px.tga');
  t.deepEqual([width, ...data.subarray(0, 3)], [2, 0, 0, 1]);
});

test("the balls are lit by the sky: under a white upper half, a matt one gets what Lambert's law gives", async (t) => {
  const above = { type: 'gradient', pitch: 90, stops: '89.99:#fff; 90.01:#000' };
  const { url } = await startPreview(t, { 'sky.ini': oneOutput({ type: 'cube_map', height: 4, hdr: 1 }, { above }) });
  const stream = await listen(url, { balls: true });
  const reds = {};
  for (const finish of ['mirror', 'rough', 'matt']) {
    const { payload, width, height } = await stream.next('ball', (map) => map.finish === finish);
    // A quarter of the way down is 45° up, which lies between two rows.
    const redAt = (row) => fromHalf(payload.readUInt16LE(8 * width * row));
    reds[finish] = (redAt(height / 4 - 1) + redAt(height / 4)) / 2;
  }
  near(t, [reds.mirror, reds.matt], [1, (1 + Math.SQRT1_2) / 2], 0.01);
  t.true(reds.rough > reds.matt && reds.rough < 1);
});
