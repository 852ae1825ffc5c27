import test from 'ava';
import { FACES } from '../../dist/geometry/cube.js';
import { mirror, nest, normalize, toWorld, turned, WORLD } from '../../dist/geometry/vector.js';
import { directionAt, pixelSolidAngle } from '../../dist/geometry/view.js';
import { build, info } from '../../dist/index.js';
import { oneOutput } from '../support/definitions.js';
import { faceView, paintView, sphereView } from '../support/images.js';
import { scratch } from '../support/project.js';
import { cube, mapOf, near, openSphere, totalLight, under } from '../support/sky.js';
import { harmonicsOf, lightsOf } from '../twin/lighting.js';
import { isWithin, landscape, sunny, towards } from './skies.js';

const MAP = sphereView(512);
const grey = (value) => [value, value, value];
const paintMap = (valueOf) => paintView(MAP, (direction) => grey(valueOf(direction)));
const infoOf = async (t, files, name = Object.keys(files)[0]) =>
  info((await scratch(t, files)).path(name), { threads: 1 });

/** Green, above a sky of 1. */
const excessOf = (images) => totalLight(images) - 4 * Math.PI;

for (const [place, direction] of Object.entries({ 'the seam': towards(180, 20), 'a pole': [0, 1, 0] })) {
  test.serial(`a sun on ${place} is found`, async (t) => {
    const image = paintMap((d) => (isWithin(1, d, direction) ? 9000 : 1));
    const { sun, peak } = await infoOf(t, { 'sky.pfm': image });
    t.true(isWithin(0.2, sun.direction, direction));
    near(t, sun.irradiance[1] / excessOf([{ ...image, view: MAP }]), 1, 0.005);
    near(t, peak, 9000, 1);
  });
}

test.serial("a sun on a cube's corner is found", async (t) => {
  const corner = normalize([1, 1, -1]);
  const faces = Object.entries(FACES).map(([name, face]) => {
    const view = faceView(face, 96);
    return [`sky_${name}.pfm`, { ...paintView(view, (d) => grey(isWithin(1, d, corner) ? 9000 : 1)), view }];
  });
  const facts = await infoOf(t, Object.fromEntries(faces), 'sky.pfm');
  t.like(facts, { type: 'cube_map', layout: 'faces', width: 96, height: 96, depth: 32, peak: 9000 });
  t.true(isWithin(0.2, facts.sun.direction, corner));
  near(t, facts.sun.irradiance[1] / excessOf(faces.map(([, image]) => image)), 1, 0.05);
});

const lamps = [0, 72, 144, 216, 288].map((yaw) => towards(yaw, 40));
const SUNLESS = {
  'plain.pfm': () => 5,
  'overcast.pfm': (d) => 1 + 2 * d[1] ** 2 + 20 * Math.max(0, d[2]) ** 40,
  'soft box.pfm': ([x, y, z]) => (z > 0 && Math.abs(x) < 0.12 && Math.abs(y - 0.4) < 0.1 ? 300 : 0.05),
  'strip light.pfm': ([x, y, z]) => (z > 0 && Math.abs(x) < 0.015 && Math.abs(y) < 0.3 ? 300 : 0.05),
  'lamps.pfm': (d) => (lamps.some((lamp) => isWithin(1, d, lamp)) ? 500 : 0.05),
  'photograph.png': (d) => (isWithin(1, d, lamps[0]) ? 1 : 0.02),
};
for (const [name, valueOf] of Object.entries(SUNLESS)) {
  test.serial(`${name} has no sun`, async (t) => t.is((await infoOf(t, { [name]: paintMap(valueOf) })).sun, null));
}

test.serial('the command prints what an image is, and says why it cannot', async (t) => {
  const folder = await scratch(t, { 'grey.png': paintView(sphereView(16), () => grey(128 / 255)), 'bad.png': 'no' });
  const facts = JSON.parse((await folder.run(['info', 'grey.png', '--json'])).stdout);
  t.like(facts, {
    type: 'sphere_map',
    layout: null,
    width: 16,
    format: 'PNG',
    depth: 8,
    colorSpace: 'sRGB',
    sun: null,
  });
  near(t, [facts.peak, ...facts.mean], Array(4).fill(0.21586), 1e-3);
  const { status, stdout, stderr } = await folder.run(['info', 'bad.png']);
  t.deepEqual([status, stdout], [1, '']);
  t.regex(stderr, /Cannot read bad\.png/);
  await t.throwsAsync(info('grey.png', { size: 4 }), { instanceOf: TypeError, message: /"size"/ });
});

async function built(t, image, output, layer) {
  const definition = oneOutput(
    { output_image_format: 'pfm', lighting_file: 1, ...output },
    { sky: mapOf('sky.pfm', layer) },
  );
  const folder = await scratch(t, { 'sky.pfm': image, 'sky.ini': definition });
  const again = async () => (await build(folder.path('sky.ini'), { threads: 1 })).projects[0];
  const { problems } = await again();
  return { folder, problems, again, lighting: JSON.parse(folder.read('out.lighting.json')) };
}

const TURN = { yaw: 50, pitch: -20, roll: 35 };
const inWorld = (local) => toWorld(nest(mirror(WORLD), turned(TURN.yaw, TURN.pitch, TURN.roll)), local);

test.serial("the lighting file is the plain sum, in the output's handedness and with its exposure", async (t) => {
  const { image, x, y } = sunny(512, 7);
  const { lighting, again } = await built(t, image, cube(2, { flip: 1, exposure: -1 }), TURN);
  const exact = harmonicsOf(lightsOf(image, inWorld))
    .flat()
    .map((value) => value / 2);
  near(t, lighting.sh.flat(), exact, exact[0] / 1000);
  near(t, lighting.ambient[0], exact[0] * 0.2820948, exact[0] / 1000);
  t.true(isWithin(0.05, lighting.sun.direction, inWorld(directionAt(MAP, x + 0.5, y + 0.5))));
  t.true(isWithin(0.05, lighting.sun.direction, towards(lighting.sun.yaw, lighting.sun.pitch)));
  t.not((await again()).outputs[0].status, 'built');
});

test.serial('remove_sun leaves the sky as if it had none, at any size, and the file has what it took', async (t) => {
  const { image, x, y } = sunny(512, 8);
  const rest = harmonicsOf(lightsOf(landscape(512, 8), inWorld)).flat();
  for (const [height, blur] of [
    [12, 0],
    [200, 0],
    [12, 20],
  ]) {
    const { folder, lighting, problems } = await built(t, image, openSphere(height, { flip: 1 }), {
      ...TURN,
      remove_sun: 1,
      blur,
    });
    t.deepEqual(problems, []);
    under(
      t,
      (await folder.image('out.pfm')).data.reduce((a, b) => Math.max(a, b)),
      1.4,
    );
    if (blur === 0) near(t, lighting.sh.flat(), rest, 0.005);
    t.true(isWithin(0.3, lighting.sun.direction, inWorld(directionAt(MAP, x + 0.5, y + 0.5))));
    near(t, lighting.sun.irradiance[0] / (222000 * pixelSolidAngle(MAP, x, y)), 1, 0.02);
  }
});

test.serial('remove_sun says so when it finds none', async (t) => {
  const { lighting, problems } = await built(t, landscape(64), cube(2), { remove_sun: 1 });
  t.is(lighting.sun, null);
  t.regex(problems[0].message, /No sun was found in \[sky\]/);
});

test.serial("a prefiltered .env carries the sharp sky's harmonics", async (t) => {
  const keys = cube(4, { output_image_format: 'env', prefilter: 'irradiance' });
  const { folder, lighting } = await built(t, landscape(64), keys, {});
  const file = folder.read('out.env');
  const { irradiance } = JSON.parse(file.subarray(8, file.indexOf(0, 8)));
  // Babylon's term is 4/3 of the mean of L·y.
  near(t, irradiance.y[2], ((4 / 3) * lighting.sh[1][2]) / (4 * Math.PI * 0.4886025), 1e-4);
});
