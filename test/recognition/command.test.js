/** Other people's cube maps and photographs, through the command and the library. */
import test from 'ava';
import { build, check } from '../../dist/index.js';
import { exr, FLOAT } from '../formats/files.js';
import { f32 } from '../formats/helpers.js';
import { oneOutput } from '../support/definitions.js';
import { paint, paintView, pixelOf, sphereView } from '../support/images.js';
import { scratch } from '../support/project.js';
import { LEVEL, openSphere, renderSky, under, worstError } from '../support/sky.js';
import { imagesOf, named, randomSky } from './skies.js';

const SKY = randomSky(5);
const QUAKE = ['ft', 'rt', 'bk', 'lf', 'up', 'dn'].map((word) => `sky_${word}.png`);
const WORDS = ['Front', 'Right', 'Back', 'Left', 'Top', 'Bottom'].map((word) => `Sky${word}.png`);

async function convert(t, files, line) {
  const folder = await scratch(t, files);
  const { status, stderr } = await folder.run(['convert', ...line.split(' ')]);
  const image = status === 0 ? await folder.image('out.png') : undefined;
  return { status, stderr, image };
}

const errorOf = (image, where = () => true) =>
  worstError([{ ...image, view: sphereView(image.width) }], ({ direction }) =>
    where(direction) ? SKY(direction) : undefined,
  );

async function problemsOf(t, layer, files, run = build) {
  const folder = await scratch(t, { ...files, 'sky.ini': oneOutput(openSphere(8), { box: layer }) });
  const events = [];
  const { projects } = await run(folder.path('sky.ini'), { threads: 1, onEvent: ({ event }) => events.push(event) });
  return { folder, events, text: projects[0].problems.map((p) => `${p.severity}: ${p.message}`).join('\n') };
}

test('convert reads faces by their edges, and says which flag states that', async (t) => {
  const { stderr, image } = await convert(t, named(QUAKE, imagesOf(SKY, 'irrlicht', 32)), 'sky_bk.png out.png');
  under(t, errorOf(image), 3 * LEVEL);
  t.regex(stderr, /as cube_map \(irrlicht\)/);
  t.regex(stderr, /warning: .* meet with --from-layout irrlicht.* \(--from-layout quake\)/);
});

test('a folder stands for its one set, and two sets in it are an error', async (t) => {
  const inFolder = (names) =>
    named(
      names.map((name) => `box/${name}`),
      imagesOf(SKY, 'faces', 32),
    );
  const { stderr, image } = await convert(t, inFolder(WORDS), 'box out.png');
  under(t, errorOf(image), 3 * LEVEL);
  t.notRegex(stderr, /warning/);
  const { text } = await problemsOf(t, { type: 'cube_map', bitmap: 'box' }, { ...inFolder(WORDS), ...inFolder(QUAKE) });
  t.regex(text, /^error: .*more than one cube map/);
});

test('with no flag that reshapes, a face or a sheet of a newer kind is copied, with a warning', async (t) => {
  const sets = {
    'SkyLeft.png': named(WORDS, imagesOf(SKY, 'faces', 8)),
    'a.png': named(['a.png'], imagesOf(SKY, 'grid_2x3', 8)),
  };
  for (const [name, files] of Object.entries(sets)) {
    const { stderr, image } = await convert(t, files, `${name} out.png`);
    t.like(image, { width: files[name].width, height: files[name].height });
    t.regex(stderr, /warning: .*cube map, but is copied.*--to sphere_map/);
  }
});

test('a missing floor is plain and named, and any other missing face is an error', async (t) => {
  const files = named(QUAKE, imagesOf(SKY, 'quake', 32));
  const without = (name) => Object.fromEntries(Object.entries(files).filter(([other]) => other !== name));
  const { stderr, image } = await convert(t, without('sky_dn.png'), 'sky_ft.png out.png --size 64');
  t.regex(stderr, /warning: There is no sky_dn\.png/);
  under(
    t,
    errorOf(image, ([, y]) => y > -0.4),
    6 * LEVEL,
  );
  t.deepEqual(pixelOf(image, 3, 30), pixelOf(image, 40, 29));
  for (const bitmap of ['sky', 'sky_ft.png']) {
    t.regex(
      (await problemsOf(t, { type: 'cube_map', bitmap }, without('sky_bk.png'))).text,
      /^error: Cannot find .*sky_bk\.png/,
    );
  }
});

test('sides of half height fill the upper half, and their last row repeats below', async (t) => {
  const upperHalf = (image) => paint(32, 16, (x, y) => pixelOf(image, x, y));
  const images = imagesOf(SKY, 'source', 32).map((image, face) => (face < 4 ? upperHalf(image) : image));
  const layer = { type: 'cube_map', bitmap: 'sky' };
  const faces = await renderSky(t, { type: 'cube_map', height: 32 }, { layer }, named(QUAKE, images));
  under(
    t,
    worstError(faces, ({ direction }) => (direction[1] > 0 ? SKY(direction) : undefined)),
    LEVEL,
  );
  t.deepEqual(pixelOf(faces[4], 9, 25), pixelOf(faces[4], 9, 15));
});

test('the outer texels of an OpenEXR cube lie on its edges', async (t) => {
  const [sheet] = imagesOf(SKY, 'openexr', 32);
  const layer = { type: 'cube_map', bitmap: 'sky.pfm', layout: 'openexr' };
  const [image] = await renderSky(t, openSphere(64, { hdr: 1 }), { layer }, { 'sky.pfm': sheet });
  under(t, errorOf(image), 1.5 * LEVEL);
});

test('convert puts the outer texels of an OpenEXR latlong map on the seam and the poles', async (t) => {
  const header = { channels: { Y: FLOAT }, window: [0, 0, 3, 1], attributes: [['envmap', 'envmap', [0]]] };
  const files = {
    'a.exr': exr(
      header,
      [0, 1].map((y) => [[y], f32(0.1, 0.6, 0.1, 0.1)]),
    ),
  };
  const { stderr, image } = await convert(t, files, 'a.exr out.png --size 12');
  t.notRegex(stderr, /warning/);
  // The second of four texels lies at -60°, between two columns, and not at -45°.
  const [west, east] = [3, 4].map((x) => pixelOf(image, x, 3)[0]);
  t.true(Math.abs(west - east) < 0.04 && west > pixelOf(image, 5, 3)[0]);
});

test('a cross in a square is not taken for a light probe in silence', async (t) => {
  const [cross] = imagesOf(SKY, 'cross', 24);
  const stretched = paint(96, 96, (x, y) => pixelOf(cross, x, Math.floor(0.75 * y)));
  const padded = paint(96, 96, (x, y) => (y >= 12 && y < 84 ? pixelOf(cross, x, y - 12) : [0, 0, 0]));
  for (const square of [stretched, padded]) {
    t.regex((await convert(t, { 'a.png': square }, 'a.png out.png --size 16')).stderr, /warning: .*a cross of cube/);
  }
});

test('a cross that was stretched, or has a margin, is cut where its faces meet', async (t) => {
  const [cross] = imagesOf(SKY, 'cross', 100);
  const stretched = paint(400, 305, (x, y) => pixelOf(cross, x, Math.floor(((y + 0.5) * 300) / 305)));
  const margined = paint(405, 300, (x, y) => (x < 400 ? pixelOf(cross, x, y) : [0, 0, 0]));
  for (const sheet of [stretched, margined]) {
    const [image] = await renderSky(
      t,
      openSphere(64),
      { box: { type: 'cube_map', bitmap: 'a.png' } },
      { 'a.png': sheet },
    );
    under(t, errorOf(image), 6 * LEVEL);
  }
});

test('numbered sheets and panoramas are not the faces of one cube', async (t) => {
  const numbered = (count, image) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`a_${i}.png`, image]));
  const { text } = await problemsOf(
    t,
    { type: 'cube_map', bitmap: 'a_1.png' },
    numbered(4, imagesOf(SKY, 'cross', 16)[0]),
  );
  t.is(text, '');
  const { stderr } = await convert(t, numbered(6, paintView(sphereView(32), SKY)), 'a_2.png out.png --size 16');
  t.regex(stderr, /as sphere_map/);
});

test('a photograph of 3:2 is no cube, and the upper half of a stereo pair is read', async (t) => {
  const photograph = paint(192, 128, (x, y) => SKY([x / 128, y / 128, 0]));
  const copied = await convert(t, { 'a.png': photograph }, 'a.png out.png');
  t.like(copied.image, { width: 192, height: 128 });
  t.regex(copied.stderr, /warning: .*--from cube_map/);
  const eye = paintView(sphereView(128), SKY);
  const pair = paint(128, 128, (x, y) => pixelOf(eye, (x + 2 * (y >> 6)) % 128, y % 64));
  const { stderr, image } = await convert(t, { 'a.png': pair }, 'a.png out.png --to sphere_map');
  t.regex(stderr, /warning: .*stereo pair/);
  under(t, errorOf(image), LEVEL);
});

test('ends that do not meet, and values that are not finite, are reported', async (t) => {
  const ramp = { 'a.png': paint(64, 32, (x) => [x / 64, 0.5, 0.5]) };
  t.regex((await problemsOf(t, { type: 'sphere_map', bitmap: 'a.png' }, ramp)).text, /^warning: .*blend_seam=/);
  t.is((await problemsOf(t, { type: 'sphere_map', bitmap: 'a.png', blend_seam: 10 }, ramp)).text, '');
  const holed = { 'a.pfm': paint(16, 8, (x, y) => [x === 5 && y < 2 ? NaN : 1, x === 9 && y === 4 ? Infinity : 1, 1]) };
  t.regex(
    (await problemsOf(t, { type: 'sphere_map', bitmap: 'a.pfm' }, holed)).text,
    /^warning: .*a\.pfm: 3 of its values/,
  );
});

test('check and a build that is up to date decode nothing, and convert decodes each face once', async (t) => {
  const [layer, files] = [{ type: 'cube_map', bitmap: 'sky' }, named(QUAKE, imagesOf(SKY, 'irrlicht', 8))];
  t.false((await problemsOf(t, layer, files, check)).events.includes('source.decoded'));
  const { folder, events } = await problemsOf(t, layer, files);
  t.is(events.filter((event) => event === 'source.decoded').length, 6);
  const again = [];
  await build(folder.path('sky.ini'), { onEvent: ({ event }) => again.push(event) });
  t.deepEqual(again, ['output.skipped', 'build.done']);
  const { stderr } = await folder.run(['convert', 'sky.png', 'out.png', '--log-level', 'debug']);
  t.is(stderr.match(/^decoded/gm).length, 6);
});
