/** Sources that are just large enough to be shared between threads. */
import { readFileSync } from 'node:fs';
import test from 'ava';
import sharp from 'sharp';
import { toHalf } from '../../dist/formats/half-bits.js';
import { probe } from '../../dist/plan/scene.js';
import { Renderer } from '../../dist/scheduler/renderer.js';
import { Baton } from '../../dist/tiles/baton.js';
import { encode } from '../formats/helpers.js';
import { oneOutput } from '../support/definitions.js';
import { scratch } from '../support/project.js';
import { mapOf, near, openSphere } from '../support/sky.js';

async function decodeOn(threads, path) {
  const sources = [{ ...(await probe(path)).source, hash: 'a' }];
  const renderer = new Renderer({ threads }, () => false);
  const copy = ([{ info, pixels }]) => ({ info, pixels: Buffer.from(pixels) });
  return renderer.inspect(sources, new Map([['a', path]]), copy).finally(() => renderer.close());
}

test('two threads decode a PNG in relay, and report one that is cut short', async (t) => {
  const raw = { width: 2500, height: 2300, channels: 3 };
  const pixels = Buffer.alloc(raw.width * raw.height * 3, readFileSync(new URL(import.meta.url)));
  const file = await sharp(pixels, { raw }).png({ compressionLevel: 1 }).toBuffer();
  const folder = await scratch(t, { 'a.png': file, 'cut.png': file.subarray(0, file.length >> 1) });
  t.true((await decodeOn(2, folder.path('a.png'))).pixels.equals(pixels));
  await t.throwsAsync(decodeOn(2, folder.path('cut.png')), { message: /damaged|truncated/ });
});

test('a leg of a relay starts only once, and a dropped baton ends the wait', (t) => {
  const baton = new Baton(Baton.bufferFor(2));
  t.deepEqual([baton.start('lead'), baton.start('follow'), baton.start('lead')], [true, true, false]);
  baton.pass(0, 0);
  baton.drop();
  t.deepEqual([baton.receive(0), baton.receive(1)], [0, undefined]);
});

const halfExr = (width, height, halves) =>
  encode(
    'exr',
    { width, height, surfaces: [[new Uint8Array(halves.buffer)]] },
    { alpha: true, hdr: true, bitDepth: 16 },
  );
const halvesOf = (...values) => Uint16Array.from(values, toHalf);
const [INFINITY, NOT_A_NUMBER] = [0x7c00, 0x7e00];

for (const [alpha, channels] of [
  [1, 3],
  [0.5, 4],
]) {
  test(`halves stay halves, are repaired, and have ${channels} channels if their last alpha is ${alpha}`, async (t) => {
    const halves = new Uint16Array(4 * 2050 * 1030);
    Buffer.from(halves.buffer).fill(new Uint8Array(halvesOf(1, 2, 3, 1).buffer));
    halves.set([toHalf(9), INFINITY, NOT_A_NUMBER, toHalf(alpha)], halves.length - 4);
    const path = (await scratch(t, { 'a.exr': await halfExr(2050, 1030, halves) })).path('a.exr');
    const { info, pixels } = await decodeOn(2, path);
    t.like(info, { sample: 'f16', channels });
    t.deepEqual(pixels.subarray(-2 * channels), Buffer.from(halvesOf(9, 9, 0, alpha).buffer, 0, 2 * channels));
    t.true(pixels.equals((await decodeOn(1, path)).pixels));
  });
}

test('light with no alpha survives in halves, however far it is shrunk', async (t) => {
  const halves = new Uint16Array(4 * 128 * 64);
  Buffer.from(halves.buffer).fill(new Uint8Array(halvesOf(2, 2, 2, 0).buffer));
  const folder = await scratch(t, {
    'a.exr': await halfExr(128, 64, halves),
    'sky.ini': oneOutput(openSphere(4, { output_image_format: 'pfm' }), { glow: mapOf('a.exr') }),
  });
  await folder.run(['build', 'sky.ini']);
  near(t, (await folder.image('out.pfm')).data[40], 2, 0.01);
});
