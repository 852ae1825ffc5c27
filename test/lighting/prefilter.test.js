import test from 'ava';
import { STANDARD_FACES } from '../../dist/geometry/cube.js';
import { dot, mirror, nest, toWorld, turned, WORLD } from '../../dist/geometry/vector.js';
import { build, check, render } from '../../dist/index.js';
import { oneOutput } from '../support/definitions.js';
import { faceView, paint, random, sphereView } from '../support/images.js';
import { scratch } from '../support/project.js';
import { cube, mapOf, near, openSphere, pixelsOf, totalLight, under, worstError } from '../support/sky.js';
import { ggxErrors, lightsOf } from '../twin/lighting.js';
import { sunny } from './skies.js';

const inMemory = ({ width, height, data }) => ({ width, height, pixels: data });

/** Cube faces, level after level, or one sphere map. */
async function prefiltered(output, layers, options) {
  const images = await render(oneOutput({ hdr: 1, prefilter: 'ggx', ...output }, layers), { threads: 1, ...options });
  return images.map(({ name, width, height, pixels }, i) => {
    const view = output.type === 'cube_map' ? faceView(STANDARD_FACES[i % 6], width) : sphereView(width, height);
    return { name, width, height, channels: 4, data: pixels, view };
  });
}

for (const [seed, roughness, flip] of [
  [1, 0.17, 0],
  [2, 0.45, 1],
  [3, 1, 0],
]) {
  test.serial(`roughness ${roughness} is the exact sum over a turned sky with a sun of 222,000`, async (t) => {
    const next = random(seed);
    const [yaw, pitch, roll] = [0, 1, 2].map(() => Math.round(160 * next() - 80));
    const { image } = sunny(512, seed);
    const keys = roughness === 1 ? { prefilter: 'irradiance' } : { roughness };
    const faces = await prefiltered(cube(24, { flip, ...keys }), { sky: mapOf(inMemory(image), { yaw, pitch, roll }) });

    const pixels = [...pixelsOf(faces)];
    const brightest = pixels.reduce((most, pixel) => (pixel.color[0] > most.color[0] ? pixel : most)).direction;
    const picks = pixels.filter(({ direction }) => next() < (dot(direction, brightest) > 0.99 ? 0.5 : 0.015));
    const orientation = nest(flip ? mirror(WORLD) : WORLD, turned(yaw, pitch, roll));
    const lights = lightsOf(image, (local) => toWorld(orientation, local));
    const { rms, worst } = ggxErrors(picks, lights, roughness);
    under(t, rms, 0.005);
    under(t, worst, 0.02);
  });
}

test.serial('a constant sky stays constant, negative or not, in any projection and blend space', async (t) => {
  const sky = { type: 'color', color: '0.25,0.5,0.75' };
  for (const output of [
    cube(9, { roughness: 0.3 }),
    openSphere(1, { roughness: 0.8 }),
    cube(8, { roughness: 0.5, hdr: 0 }),
  ])
    under(
      t,
      worstError(await prefiltered(output, { sky }), () => [0.25, 0.5, 0.75, 1]),
      1e-4,
    );
  const signed = mapOf(inMemory(paint(8, 4, () => [-2, 0, 1e-9])));
  under(
    t,
    worstError(await prefiltered(cube(4, { roughness: 0.6 }), { signed }), () => [-2, 0, 0]),
    1e-4,
  );
});

test.serial('an 8-bit sky is averaged as light, and not as its stored values', async (t) => {
  const halves = { type: 'gradient', stops: '89.99:#fff; 90.01:#000', pitch: 0 };
  const [map] = await prefiltered(openSphere(1, { prefilter: 'irradiance', hdr: 0 }), { halves });
  // Both pixels look along the border, and half the light of white is 0.7354 in sRGB.
  near(t, [map.data[0], map.data[4]], [0.7354, 0.7354], 0.005);
});

test.serial('every roughness keeps the light of a sun, however narrow its lobe', async (t) => {
  const { image } = sunny(512, 4);
  const light = totalLight([{ ...image, view: sphereView(512) }]);
  for (const roughness of [0, 0.05, 0.25, 0.7]) {
    const faces = await prefiltered(cube(32, { roughness }), { sky: mapOf(inMemory(image)) });
    near(t, totalLight(faces) / light, 1, 0.03, `roughness ${roughness}`);
  }
});

test.serial('each level of a chain is the image of its own roughness', async (t) => {
  const sky = mapOf(inMemory(sunny(512, 5).image));
  for (const [roughness_map, roughness] of [
    ['linear', 0.5],
    ['filament', 1 - Math.sqrt(0.5)],
    ['babylon', Math.sqrt(2 ** 1.25 / 16)],
  ]) {
    const chain = await prefiltered(cube(16, { roughness_map, levels: 3 }), { sky });
    const single = await prefiltered(cube(8, { roughness }), { sky });
    t.is(chain[6].name, 'out_m1_px');
    t.deepEqual(
      chain.map(({ width }) => width),
      [16, 8, 4].flatMap((side) => Array(6).fill(side)),
    );
    t.true(
      single.every(({ data }, i) => data.every((value, at) => value === chain[6 + i].data[at])),
      roughness_map,
    );
  }
});

test.serial('no schedule changes a bit', async (t) => {
  const layers = {
    sky: mapOf(inMemory(sunny(600, 6).image), { yaw: 20, remove_sun: 1 }),
    stars: { type: 'stars', count: 99 },
  };
  const bits = async (options) =>
    Buffer.from((await prefiltered(openSphere(21, { roughness: 0.3 }), layers, options))[0].data.buffer);
  const expected = await bits({});
  for (const options of [{ tile: 19, threads: 3 }, { tile: 700 }]) t.true(expected.equals(await bits(options)));
});

const GREY = { sky: { type: 'color', color: '0.5,0.5,0.5' } };

test.serial('a chain is mip levels where the format holds them, and numbered files elsewhere', async (t) => {
  const chain = (keys) => cube(4, { layers: 'sky', prefilter: 'ggx', levels: 2, ...keys });
  const outputs = {
    a: chain({ output_image_format: 'ktx2' }),
    b: chain({ output_image_format: 'dds', layout: 'cross' }),
    c: chain({ output_image_format: 'png', type: 'octahedral' }),
  };
  const folder = await scratch(t, {
    'sky.ini': { project: { output: 'a,b,c', output_path: 'out' }, ...outputs, ...GREY },
  });
  t.true((await build(folder.path('sky.ini'), { threads: 1 })).ok);
  t.deepEqual(folder.list('out'), ['a.ktx2', 'b_m0.dds', 'b_m1.dds', 'c_m0.png', 'c_m1.png']);
  t.is(folder.read('out/a.ktx2').readUInt32LE(40), 2);
});

test('keys that cannot go together are errors at their lines', async (t) => {
  for (const [keys, pattern] of [
    [{ roughness: 0.5 }, /needs prefilter=ggx/],
    [{ prefilter: 'irradiance', levels: 3 }, /needs prefilter=ggx/],
    [{ prefilter: 'ggx', roughness: 0.5, roughness_map: 'linear' }, /one image/],
    [{ prefilter: 'ggx', levels: 7 }, /6 levels at most/],
    [{ prefilter: 'ggx', alpha: 1 }, /cannot have alpha/],
    [{ output_image_format: 'env', prefilter: 'ggx', levels: 3 }, /every mip level/],
  ]) {
    const folder = await scratch(t, { 'sky.ini': oneOutput(cube(32, keys), GREY) });
    const [{ problems }] = (await check(folder.path('sky.ini'))).projects;
    t.like(problems, [{ severity: 'error', line: 6 + Object.keys(keys).length }]);
    t.regex(problems[0].message, pattern);
  }
});
