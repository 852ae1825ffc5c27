import { once } from 'node:events';
import { readdirSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { createServer } from 'node:net';
import test from 'ava';
import { oneOutput } from '../support/definitions.js';
import { listen, startPreview, PREVIEW_REQUEST } from '../support/preview.js';
import { scratch, until } from '../support/project.js';

const plain = (output = {}, color = '1,0,0') =>
  oneOutput({ type: 'cube_map', height: 8, ...output }, { paint: { type: 'color', color } });

/** Unlike `fetch`, this sends the path and the Host header as they are given. */
async function ask(url, { body, ...options }) {
  const [response] = await once(request(url, { agent: false, ...options }).end(body), 'response');
  response.destroy();
  return response;
}

const firstPixel = ({ halves }) => [...halves.subarray(0, 3)];
const [NONE, ONE] = [0, 0x3c00];

test('it listens on loopback, and answers to its own names only', async (t) => {
  const { url } = await startPreview(t, { 'sky.ini': plain() });
  const { hostname, port } = new URL(url);
  t.is(hostname, '127.0.0.1');
  const statusFor = async (host) => (await ask(url, { headers: { host } })).statusCode;
  for (const host of [`127.0.0.1:${port}`, `localhost:${port}`]) t.is(await statusFor(host), 200, host);
  for (const host of [`other.test:${port}`, 'localhost.other.test', `127.0.0.1:${port}@other.test`, '127a0b0c1'])
    t.is(await statusFor(host), 403, host);
});

test('it serves its own assets and nothing from the disk', async (t) => {
  const { url } = await startPreview(t, { 'sky.ini': plain() });
  for (const path of ['/', '/main.js', '/style.css', '/icon.svg']) {
    const { statusCode, headers } = await ask(url, { path });
    t.is(statusCode, 200, path);
    t.regex(headers['content-security-policy'], /^default-src 'none'/);
  }
  for (const path of ['/sky.ini', '/../skyloom.cjs', '/..%2f..%2fpackage.json', '/..\\worker.cjs', '//', '/stream'])
    t.is((await ask(url, { path })).statusCode, 404, path);
});

test('it renders for its own page only, and takes only sound requests', async (t) => {
  const { url } = await startPreview(t, { 'sky.ini': plain() });
  const own = { origin: new URL(url).origin };
  const post = async (body, headers = own) =>
    (await ask(url, { method: 'POST', path: '/stream', headers, body })).statusCode;
  const sound = JSON.stringify(PREVIEW_REQUEST);
  t.is(await post(sound, {}), 403);
  t.is(await post(sound, { origin: 'http://other.test' }), 403);
  t.is(await post(sound, { ...own, 'transfer-encoding': 'chunked' }), 411);
  t.is(await post('', { ...own, 'content-length': 2 ** 20 }), 413);
  for (const body of [
    '{',
    'null',
    JSON.stringify({ ...PREVIEW_REQUEST, hidden: [1] }),
    JSON.stringify({ ...PREVIEW_REQUEST, maxSide: -1 }),
  ])
    t.is(await post(body), 400, body);
  t.is(await post(sound), 200);
});

test('each save gives a draft and then the full picture, and no file is written', async (t) => {
  const { url, folder, running } = await startPreview(t, { 'sky.ini': plain({ height: 256 }) });
  const stream = await listen(url);
  for (const expected of [
    [ONE, NONE, NONE],
    [NONE, NONE, ONE],
  ]) {
    const [draft, full] = [await stream.next('picture'), await stream.next('picture')];
    t.deepEqual([draft.quality, full.quality], ['draft', 'full']);
    t.true(draft.panels[0].view.width < 256);
    t.is(full.panels[0].view.width, 256);
    t.deepEqual([draft, full].map(firstPixel), [expected, expected]);
    await folder.write({ 'sky.ini': plain({ height: 256 }, '0,0,1') });
  }
  t.is(await running.stop('SIGINT'), 130);
  t.deepEqual(readdirSync(folder.root), ['sky.ini']);
});

test("a picture is cut down to the browser's largest texture", async (t) => {
  const { url } = await startPreview(t, { 'sky.ini': plain({ type: 'sphere_map', width: 4096, height: 16 }) });
  const picture = await (await listen(url, { maxSide: 1024 })).next('picture');
  t.like(picture, { quality: 'full', trueSize: { width: 4096 }, panels: [{ view: { width: 1024, height: 4 } }] });
});

test('a damaged bitmap is reported at its line, and spoils no other output', async (t) => {
  const sky = { ...plain(), project: { output: 'out,bad' }, bad: { type: 'cube_map', layers: 'photo' } };
  const photo = { type: 'sphere_map', bitmap: 'photo.png' };
  const { url, running } = await startPreview(t, { 'sky.ini': { ...sky, photo }, 'photo.png': 'no picture' });
  const { problems } = await (await listen(url, { output: 'bad' })).next('status', ({ rendering }) => !rendering);
  t.like(problems, [{ severity: 'error', file: 'sky.ini', line: 15 }]);
  t.like((await running.next('problem')).at(-1), { line: 15 });
  t.deepEqual(firstPixel(await (await listen(url)).next('picture')), [ONE, NONE, NONE]);
});

test('a definition that is deleted is awaited, and --set holds across saves', async (t) => {
  const { url, folder } = await startPreview(t, { 'sky.ini': plain() }, '--port', 0, '--set', 'out.height=4');
  const stream = await listen(url);
  await stream.next('picture');
  rmSync(folder.path('sky.ini'));
  await stream.next('status', ({ problems }) => problems.length > 0);
  await folder.write({ 'sky.ini': plain({}, '0,1,0') });
  const picture = await stream.next('picture');
  t.deepEqual([picture.trueSize.width, firstPixel(picture)], [4, [NONE, ONE, NONE]]);
});

test('a port that is taken, a missing file and one outside --confine are plain errors', async (t) => {
  const folder = await scratch(t, { 'sky.ini': plain(), 'inner/note.txt': '' });
  const squatter = createServer().listen(0, '127.0.0.1');
  t.teardown(() => squatter.close());
  const { port } = await until(() => squatter.address());
  for (const [args, message] of [
    [['sky.ini', '--port', port], /^skyloom: Cannot listen on port \d+: it is in use.*\.\n$/],
    [['none.ini'], /^skyloom: Cannot preview none.ini: there is no such file\.\n$/],
    [['sky.ini', '--confine', 'inner'], /^skyloom: Cannot preview sky.ini: .*outside.*\.\n$/],
  ]) {
    const { status, stderr } = await folder.run(['preview', ...args]);
    t.is(status, 1);
    t.regex(stderr, message);
  }
});

test('with no --port, a second preview finds a port of its own', async (t) => {
  const folder = await scratch(t, { 'sky.ini': plain() });
  const start = async () => (await folder.start(['preview', 'sky.ini']).next('preview.ready')).at(-1).url;
  t.not(await start(), await start());
});

test('a masked layer is shown through its mask, and can be hidden', async (t) => {
  const layers = { back: { type: 'color', color: '0,0,1' }, red: { type: 'color', color: '1,0,0', mask: 'half' } };
  const sky = oneOutput({ type: 'cube_map', height: 8 }, layers, { half: { type: 'color', color: '0.5,0.5,0.5' } });
  const { url } = await startPreview(t, { 'sky.ini': sky });
  const [stream, HALF] = [await listen(url), 0x3800];
  const { id } = (await stream.next('outline')).layers[1];
  t.deepEqual(firstPixel(await stream.next('picture')), [HALF, NONE, HALF]);
  t.deepEqual(firstPixel(await (await listen(url, { hidden: [id] })).next('picture')), [NONE, NONE, ONE]);
});
