import test from 'ava';
import { compass, paint, paintView, pixelOf, sphereView } from '../support/images.js';
import { scratch } from '../support/project.js';
import { LEVEL, near, under, worstError } from '../support/sky.js';

const PANORAMA = paintView(sphereView(128), compass);

async function converter(t, files) {
  const folder = await scratch(t, files);
  const convert = async (line) =>
    t.like(await folder.run(['convert', ...line.split(' '), '--log-level', 'warn']), { status: 0, stderr: '' });
  return { folder, convert };
}

test('a panorama goes to faces and back, with sizes that follow the source', async (t) => {
  const { folder, convert } = await converter(t, { 'pano.pfm': PANORAMA });
  await convert('pano.pfm out/sky.png --to cube_map --layout unity');
  t.deepEqual(
    folder.list('out'),
    ['back', 'down', 'front', 'left', 'right', 'up'].map((face) => `sky_${face}.png`),
  );
  t.like(await folder.image('out/sky_up.png'), { width: 32, channels: 3 });
  await convert('out/sky.png back.exr');
  const back = await folder.image('back.exr');
  t.like(back, { width: 128, height: 64 });
  // sRGB's steps are widest near white.
  under(
    t,
    worstError([{ ...back, view: sphereView(128) }], ({ direction }) => compass(direction)),
    3 * LEVEL,
  );
});

test('a change of format alone keeps every value, with alpha and 16 bits', async (t) => {
  const deep = { ...paint(30, 10, (x, y) => [(1001 * x) / 65535, (77 * y) / 65535, 0, 40000 / 65535]), bitDepth: 16 };
  const { folder, convert } = await converter(t, { 'a.png': deep, 'b.pfm': paint(8, 4, (x) => [8, 2, x]) });
  await folder.run(['convert', 'a.png', 'a.tif']);
  t.deepEqual(await folder.image('a.tif'), await folder.image('a.png'));
  await convert('b.pfm b.ktx2');
  t.deepEqual(pixelOf(await folder.image('b.ktx2'), 3, 1), [8, 2, 3, 1]);
});

test('sheets, probes and containers are recognised, and a view looks where it is told', async (t) => {
  const { folder, convert } = await converter(t, { 'pano.png': PANORAMA });
  await convert('pano.png cross.png --layout vertical-cross');
  await convert('cross.png probe.png --to angular_map');
  await convert('probe.png cube.dds --to cube_map --mipmaps');
  await convert('cube.dds view.png --to perspective --size 33 --fov 30 --yaw -90');
  near(t, pixelOf(await folder.image('view.png'), 16, 9).slice(0, 3), compass([-1, 0, 0]), 3 * LEVEL);
});

test('mistakes are named, and the source is never overwritten', async (t) => {
  const { folder } = await converter(t, { 'pano.png': PANORAMA, 'text.png': 'not an image' });
  const before = folder.snapshot();
  const mistakes = {
    'pano.png pano.png': /overwrite the source/,
    'gone.png a.png': /Cannot find gone\.png/,
    'text.png a.png': /Cannot read text\.png/,
    'pano.png a.gif': /cannot write "gif"/,
    'pano.png a.png --to cube_map --size 20000': /limit/,
  };
  for (const [line, message] of Object.entries(mistakes)) {
    const { status, stderr } = await folder.run(['convert', ...line.split(' ')]);
    t.is(status, 1);
    t.regex(stderr, message);
  }
  t.deepEqual(folder.snapshot(), before);
});

test('display colours are light in a half-float texture, and under --exposure', async (t) => {
  const { folder, convert } = await converter(t, { 'grey.png': paint(16, 8, () => Array(3).fill(128 / 255)) });
  await convert('grey.png grey.dds --bit-depth 16');
  near(t, (await folder.image('grey.dds')).data[0], 0.2159, 1e-3);
  await convert('grey.png BRIGHT.PNG --exposure 1');
  near(t, (await folder.image('BRIGHT.PNG')).data[0], 176 / 255, 1e-6);
});

test('a square keeps its corners, and a cube stays a cube in a container', async (t) => {
  const { folder, convert } = await converter(t, { 'square.png': paint(9, 9, (x, y) => [x / 8, y / 8, 1]) });
  await convert('square.png square.tga');
  t.deepEqual(await folder.image('square.tga'), await folder.image('square.png'));
  await convert('square.png cube.ktx2 --from angular_map --to cube_map --size 4');
  t.regex(
    (await folder.run(['convert', 'cube.ktx2', 'cube.dds'])).stderr,
    /^reading cube\.ktx2 as cube_map \(faces\), and writing cube_map/,
  );
  t.like(await folder.image('cube.dds'), { width: 4, height: 24 });
});
