import test from 'ava';
import { STANDARD_FACES } from '../../dist/geometry/cube.js';
import { oneOutput } from '../support/definitions.js';
import { faceView, paint, paintView, pixelOf, random, sphereView } from '../support/images.js';
import { scratch } from '../support/project.js';
import { builtHere, convertHere } from '../support/projects.js';
import {
  cube,
  LEVEL,
  mapOf,
  near,
  openSphere,
  pixelsOf,
  renderSky,
  totalLight,
  under,
  worstError,
} from '../support/sky.js';

const grey = (value) => [value, value, value];
const noise = (width, height, channels, shape = (value) => value) => {
  const next = random(3);
  return paint(width, height, () => Array.from({ length: channels }, () => shape(next())));
};

const OWN_GRID = {
  bytes: ['a.png', noise(96, 48, 3, (v) => Math.round(v * 255) / 255), 1e-6],
  'bytes with alpha': ['a.png', noise(50, 21, 4, (v) => Math.round(20 + v * 235) / 255), 0.1 * LEVEL],
  '16 bits': ['a.png', { ...noise(64, 32, 3, (v) => Math.round(v * 65535) / 65535), bitDepth: 16 }, 1e-6],
  '16 bits with alpha': [
    'a.png',
    { ...noise(64, 32, 4, (v) => Math.round(9 + v * 65000) / 65535), bitDepth: 16 },
    1e-6,
  ],
  'floats of high contrast and either sign': ['a.pfm', noise(64, 32, 3, (v) => (v > 0.9 ? 1e4 * v : v - 0.2)), 0],
  'the widest map': ['a.png', noise(16384, 2, 3, (v) => Math.round(v * 255) / 255), 1e-6],
  'one texel': ['a.pfm', paint(1, 1, () => [8, 2, 0.5]), 0],
};

for (const [title, [name, image, tolerance]] of Object.entries(OWN_GRID)) {
  test(`a map on its own grid comes back unchanged: ${title}`, async (t) => {
    const output = openSphere(image.height, { width: image.width, alpha: 1, hdr: name.endsWith('pfm') ? 1 : 0 });
    const images = await renderSky(t, output, { map: mapOf(name) }, { [name]: image });
    t.true(worstError(images, ({ x, y }) => pixelOf(image, x, y)) <= tolerance);
  });
}

test('a welded map on its own grid comes back unchanged, with equal ends', async (t) => {
  const open = noise(64, 32, 3, (v) => Math.round(v * 255) / 255);
  const welded = paint(65, 32, (x, y) => pixelOf(open, x % 64, y));
  const layer = mapOf('a.png', { non_closed_horizontally: 0 });
  const images = await renderSky(t, { type: 'sphere_map', width: 65, height: 32 }, { layer }, { 'a.png': welded });
  under(
    t,
    worstError(images, ({ x, y }) => pixelOf(welded, x, y)),
    1e-6,
  );
});

test('a plain map stays plain, with no line at the wrap and no spot at the poles', async (t) => {
  const files = { 'a.png': paint(301, 151, () => [0.2, 0.6, 1]) };
  for (const output of [cube(7), cube(129), openSphere(100)]) {
    under(
      t,
      worstError(await renderSky(t, output, { map: mapOf('a.png', { yaw: 0.3 }) }, files), () => [0.2, 0.6, 1]),
      0.1 * LEVEL,
    );
  }
});

test('detail that is too fine for the output goes, and the rest stays', async (t) => {
  const coarse = ([x, y, z]) => 0.5 + 0.2 * Math.sin(9 * x + 5 * y - 7 * z);
  const smooth = paintView(sphereView(1024), (d) => grey(coarse(d)));
  const rippled = paint(1024, 512, (x, y) =>
    grey(pixelOf(smooth, x, y)[0] + 0.25 * Math.sin(1.5 * y) * Math.sin(1.57 * x + 0.7)),
  );
  const images = await renderSky(t, cube(40), { map: mapOf('a.png') }, { 'a.png': rippled });
  under(
    t,
    worstError(images, ({ direction }) => grey(coarse(direction))),
    2.5 * LEVEL,
  );
});

test('meridians merge into grey at the poles, whose own pixel an odd face has', async (t) => {
  const files = { 'a.png': paint(512, 256, (x) => grey(0.5 + 0.4 * Math.sin(((x + 0.5) * Math.PI) / 4))) };
  const images = await renderSky(t, cube(65), { map: mapOf('a.png') }, files);
  under(
    t,
    worstError(images, ({ direction }) => (Math.abs(direction[1]) > 0.997 ? grey(0.5) : undefined)),
    1.5 * LEVEL,
  );
});

test('a small sprite of fine checks is grey', async (t) => {
  const files = { 'a.png': paint(256, 256, (x, y) => grey((x + y) % 2)) };
  const images = await renderSky(
    t,
    cube(64),
    { sprite: { type: 'sprite', bitmap: 'a.png', angle: 30, roll: 20 } },
    files,
  );
  under(
    t,
    worstError(images, ({ direction }) => (direction[2] > 0.99 ? grey(0.5) : undefined)),
    LEVEL,
  );
});

test('a sprite holds the light of its area, even when it is smaller than a pixel', async (t) => {
  for (const angle of [0.5, 3, 20]) {
    const sprite = { type: 'sprite', bitmap: 'a.png', angle, yaw: 11, pitch: 7 };
    const images = await renderSky(t, openSphere(90), { sprite }, { 'a.png': paint(8, 8, () => grey(1)) });
    near(t, totalLight(images) / ((angle * Math.PI) / 180) ** 2, 1, 0.03, `${angle}°:`);
  }
});

test('colour under clear texels leaves no fringe', async (t) => {
  const disc = paint(128, 128, (x, y) => (Math.hypot(x - 64, y - 64) < 45 ? [1, 1, 1, 1] : [0, 0.5, 0, 0]));
  const sprite = (angle) => ({ type: 'sprite', bitmap: 'a.png', angle, yaw: 2 * angle });
  const layers = { white: { type: 'color', color: '1,1,1' }, a: sprite(5), b: sprite(40), c: sprite(170) };
  under(
    t,
    worstError(await renderSky(t, openSphere(128), layers, { 'a.png': disc }), () => grey(1)),
    0.01 * LEVEL,
  );
});

for (const format of ['pfm', 'hdr']) {
  test(`a sun of 50,000 in a .${format} keeps its energy and has no dark ring, wherever it is`, async (t) => {
    const next = random(8);
    for (const size of [16, 45, 128, 200]) {
      const [left, top] = [Math.floor(next() * 510), 20 + Math.floor(next() * 110)];
      const image = paint(512, 256, (x, y) => grey((x - left) >>> 0 < 2 && (y - top) >>> 0 < 2 ? 49920 : 0.5));
      const folder = await scratch(t, { 'a.pfm': image });
      if (format === 'hdr') await convertHere(folder, 'a.pfm', 'a.hdr');
      const images = await renderSky(t, cube(size, { hdr: 1 }), { map: mapOf(folder.path(`a.${format}`)) });
      near(t, totalLight(images) / totalLight([{ ...image, view: sphereView(512) }]), 1, 0.03, `${size}:`);
      t.true([...pixelsOf(images)].every(({ color }) => color[1] > 0.49));
    }
  });
}

test('ordinary detail in a float map is as sharp as in an integer one', async (t) => {
  const waves = ([x, y, z]) => grey(0.5 + 0.4 * Math.sin(20 * x + 9 * y - 14 * z));
  const files = { 'a.pfm': paintView(sphereView(256), (d) => waves(d).map((value) => 100 * value)) };
  const images = await renderSky(t, cube(96, { hdr: 1, exposure: Math.log2(0.01) }), { map: mapOf('a.pfm') }, files);
  under(
    t,
    worstError(images, ({ direction }) => waves(direction)),
    0.012,
  );
});

test('NaN reads as 0 and infinity as the largest value, and neither spoils a neighbour', async (t) => {
  const image = paint(16, 8, (x, y) =>
    y !== 4 ? grey(1) : ({ 3: [NaN, 1, 1], 8: [1, Infinity, 1], 12: grey(7) }[x] ?? grey(1)),
  );
  const [same] = await renderSky(t, openSphere(8, { hdr: 1 }), { map: mapOf('a.pfm') }, { 'a.pfm': image });
  t.deepEqual(
    [2, 3, 8, 9].map((x) => pixelOf(same, x, 4)),
    [
      [1, 1, 1, 1],
      [0, 1, 1, 1],
      [1, 7, 1, 1],
      [1, 1, 1, 1],
    ],
  );
  const faces = await renderSky(t, cube(20, { hdr: 1 }), { map: mapOf('a.pfm') }, { 'a.pfm': image });
  under(
    t,
    worstError(faces, ({ direction }) => (direction[1] > 0.95 ? grey(1) : undefined)),
    0.01,
  );
});

test('nearest keeps hard texels, and linear never overshoots', async (t) => {
  const files = { 'a.png': paint(8, 4, (x) => grey(x < 4 ? 0.2 : 0.8)) };
  const reds = async (filter) =>
    [...pixelsOf(await renderSky(t, openSphere(32), { map: mapOf('a.png', { filter }) }, files))].map(({ color }) =>
      Math.round(color[0] * 255),
    );
  t.deepEqual(new Set(await reds('nearest')), new Set([51, 204]));
  const linear = await reds('linear');
  t.deepEqual([Math.min(...linear), Math.max(...linear), new Set(linear).size > 8], [51, 204, true]);
  t.true(Math.max(...(await reds('lanczos'))) > 210);
});

test('a cube edge is mixed with its own neighbour, at any size', async (t) => {
  const colors = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
    [1, 1, 0],
    [0, 1, 1],
    [1, 0, 1],
  ];
  const names = ['px', 'nx', 'py', 'ny', 'pz', 'nz'];
  const folder = await scratch(
    t,
    Object.fromEntries(
      names.map((name, i) => [`box_${name}.png`, paintView(faceView(STANDARD_FACES[i], 64), () => colors[i])]),
    ),
  );
  for (const width of [3, 201]) {
    // The middle pixel looks straight at the edge between pz and px.
    const view = { type: 'perspective', width, height: 1, fov: 20, yaw: 45 };
    await folder.write({
      'sky.ini': oneOutput(
        { ...view, height: width, output_image_format: 'png' },
        { box: { type: 'cube_map', bitmap: 'box.png' } },
      ),
    });
    await builtHere(folder);
    near(t, pixelOf(await folder.image('out.png'), width >> 1, width >> 1), [0.5, 0.5, 0.5], 0.03);
  }
});

const rmsError = (images, truth) => {
  const squares = [...pixelsOf(images)].map(({ color, direction }) => (color[1] - truth(direction)) ** 2);
  return Math.sqrt(squares.reduce((sum, square) => sum + square) / squares.length);
};

test('waves of four texels keep their strength and their place, to 1%', async (t) => {
  const wave = ([x, y, z]) => 0.5 + 0.2 * Math.sin((64 * (x + 2 * y + 2 * z)) / 3);
  const files = { 'a.pfm': paintView(sphereView(256), (d) => grey(wave(d))) };
  under(t, rmsError(await renderSky(t, cube(64, { hdr: 1 }), { map: mapOf('a.pfm') }, files), wave), 0.01 * 0.2);
});

test('shrinking an 8-bit map averages its rounding away', async (t) => {
  const wave = ([x, y, z]) => 0.5 + 0.1 * Math.sin(x + 2 * y + 2 * z);
  const next = random(1);
  const files = { 'a.png': paintView(sphereView(1024), (d) => grey(wave(d) + (next() - 0.5) * LEVEL)) };
  // Rounding to 8 bits errs by 0.29 of a level.
  under(t, rmsError(await renderSky(t, cube(32), { map: mapOf('a.png') }, files), wave), 0.15 * LEVEL);
});

for (const flags of [['a.pfm'], ['a.exr', '--bit-depth', '16']]) {
  test(`calm blocks of ${flags[0]} get the bits that rough ones would, wherever blocks begin`, async (t) => {
    const next = random(2);
    const spotted = paint(256, 128, () => [0, 0, 0].map(() => (next() < 4e-4 ? 30 * next() - 5 : 0.6 + next())));
    const folder = await scratch(t, { 'spotted.pfm': spotted });
    await folder.run(['convert', 'spotted.pfm', ...flags]);
    const inTiles = async (tile) => {
      await folder.run(['convert', flags[0], 'b.pfm', '--layout', 'strip', '--size', '64', '--tile', `${tile}`]);
      return Buffer.from((await folder.image('b.pfm')).data.buffer);
    };
    t.true((await inTiles(7)).equals(await inTiles(64)));
  });
}

test('the opaque faces of a cube stay opaque when another has alpha', async (t) => {
  const faces = ['px', 'nx', 'py', 'ny', 'pz', 'nz'].map((name) => [
    `box_${name}.png`,
    paint(128, 128, () => (name === 'px' ? [0.6, 0.6, 0.6, 0.4] : grey(0.6))),
  ]);
  const folder = await scratch(t, Object.fromEntries(faces));
  for (const height of [32, 128]) {
    const images = await renderSky(t, openSphere(height, { alpha: 1 }), {
      box: { type: 'cube_map', bitmap: folder.path('box.png'), layout: 'faces' },
    });
    const expected = ({ direction: [x] }) =>
      x < 0.2 ? [0.6, 0.6, 0.6, 1] : x > 0.95 ? [0.6, 0.6, 0.6, 0.4] : undefined;
    under(t, worstError(images, expected), LEVEL);
  }
});
