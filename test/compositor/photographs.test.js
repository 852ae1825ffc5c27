import test from 'ava';
import { LAYER_TYPES } from '../../dist/compositor/layers/table.js';
import { defaultsOf } from '../../dist/definition/section-reader.js';
import { direction, toDegrees, toRadians } from '../../dist/geometry/vector.js';
import { compass, paint, paintView, pixelOf, random, sphereView } from '../support/images.js';
import { scratch } from '../support/project.js';
import { convertHere } from '../support/projects.js';
import { cube, errorFromTwin, LEVEL, mapOf, near, openSphere, pixelsOf, renderSky } from '../support/sky.js';
import { SMOOTH, totalLight, under, worstError } from '../support/sky.js';

const grey = (value) => [value, value, value];
const WHITE = { 'white.png': paint(32, 32, () => grey(1)) };
const sky = (longitude, latitude) => compass(direction(toRadians(longitude), toRadians(latitude)));
const showsCompass = (where) => (at) => (where(at.direction) ? compass(at.direction) : undefined);

const CROPS = {
  'off centre': { left: 20, right: 130, top: 60, bottom: -10 },
  'across the back': { left: 140, right: -100, top: 20, bottom: -70 },
  'a band': { left: -180, right: 180, top: 40, bottom: -25 },
  'a cap that starts elsewhere': { left: 30, right: 30, top: -10, bottom: -90 },
  'a wedge up to the pole': { left: -170, right: 175, top: 90, bottom: 0 },
};

for (const [title, crop] of Object.entries(CROPS)) {
  const { left, right, top, bottom } = crop;
  const wide = (right - left + 360) % 360 || 360;

  test(`a partial panorama lies where its sides say: ${title}`, async (t) => {
    const files = { 'a.png': paint(wide, top - bottom, (x, y) => sky(left + x + 0.5, top - y - 0.5)) };
    const images = await renderSky(t, cube(48, { alpha: 1 }), { map: mapOf('a.png', crop) }, files);
    under(
      t,
      worstError(images, ({ color, direction }) => (color[3] > 0.99 ? compass(direction) : undefined)),
      2 * LEVEL,
    );
    under(t, await errorFromTwin(images, ({ color }) => color[3] === 0 || color[3] === 1), 2 * LEVEL);
  });

  test(`a partial panorama holds the light of its area: ${title}`, async (t) => {
    const images = await renderSky(t, cube(40), { map: mapOf('white.png', { ...crop, roll: 25 }) }, WHITE);
    const area = toRadians(wide) * (Math.sin(toRadians(top)) - Math.sin(toRadians(bottom)));
    near(t, totalLight(images) / area, 1, 0.003);
    t.true([...pixelsOf(images)].some(({ color }) => color[1] > 0.4 && color[1] < 0.6));
  });
}

function resolved(keys, [width, height], tags, common = { pitch: 0, roll: 0 }) {
  const warnings = [];
  const { keys: fields, bitmap } = LAYER_TYPES.sphere_map;
  const report = { warn: (_, text) => warnings.push(text) };
  const settings = bitmap.resolve(
    { ...defaultsOf(fields), ...keys },
    [{ info: { width, height }, tags }],
    report,
    common,
  );
  return { ...settings, warnings: warnings.join() };
}

test('GPano gives the sides as ratios, unless the keys do or the proportions have changed', (t) => {
  const panorama = {
    fullWidth: 3600,
    fullHeight: 1800,
    left: 3000,
    top: 300,
    width: 1200,
    height: 900,
    posePitch: 0,
    poseRoll: 0,
  };
  const sides = { left: 120, right: -120, top: 60, bottom: -30, warnings: '' };
  t.like(resolved({}, [1200, 900], { panorama }), sides);
  t.like(resolved({}, [401, 300], { panorama }), sides);
  t.like(resolved({ top: 50 }, [1200, 900], { panorama }), { ...sides, top: 50 });
  const stale = resolved({}, [1200, 600], { panorama });
  t.is(stale.left, undefined);
  t.regex(stale.warnings, /GPano metadata is ignored/);

  const leaning = { panorama: { ...panorama, posePitch: 7.5, poseRoll: -2 } };
  t.regex(resolved({}, [1200, 900], leaning).warnings, /pitch=7.5 and roll=-2 /);
  t.is(resolved({}, [1200, 900], leaning, { pitch: 7.5, roll: -2 }).warnings, '');
});

test('an OpenEXR latlong map has its outer texels on the seam and the poles', async (t) => {
  const closed = { non_closed_horizontally: false, non_closed_vertically: false };
  t.regex(resolved({}, [24, 12], { envmap: 'latlong' }).warnings, /non_closed_horizontally=0 and/);
  t.is(resolved(closed, [24, 12], { envmap: 'latlong' }).warnings, '');
  const files = { 'a.pfm': paint(24, 12, (x, y) => sky(-180 + (360 * x) / 23, 90 - (180 * y) / 11)) };
  const images = await renderSky(t, cube(33, { hdr: 1 }), { map: mapOf('a.pfm', closed) }, files);
  under(
    t,
    worstError(
      images,
      showsCompass(() => true),
    ),
    1.5 * LEVEL,
  );
});

test('sides that make no map are refused', async (t) => {
  for (const [keys, message] of [
    [{ top: -10, bottom: 10 }, /must be above/],
    [{ left: -300, right: 300 }, /more than 360°/],
    [{ top: 45, vertical_angle: 90 }, /bottom=0/],
  ]) {
    await t.throwsAsync(renderSky(t, cube(4), { map: mapOf('white.png', keys) }, WHITE), { message });
  }
});

const degreesOff = ([, , z]) => toDegrees(Math.acos(z));

for (const [lens, fov] of [
  ['equidistant', 180],
  ['equidistant', 235],
  ['mirror_ball', 360],
  ['mirror_ball', 150],
]) {
  test(`${lens} of ${fov}° is written, and read back with a smooth rim`, async (t) => {
    const files = { 'map.png': paintView(sphereView(256), compass) };
    const [disc] = await renderSky(
      t,
      { type: 'angular_map', height: 200, lens, fov },
      { map: mapOf('map.png') },
      files,
    );
    const inner = (direction) => degreesOff(direction) < 0.4 * fov;
    under(t, worstError([disc], showsCompass(inner)), 1.5 * LEVEL);

    const layer = { type: 'angular_map', bitmap: 'disc.png', lens, fov };
    const images = await renderSky(t, cube(48), { layer }, { 'disc.png': disc });
    under(t, worstError(images, showsCompass(inner)), 2 * LEVEL);
    under(
      t,
      await errorFromTwin(images, ({ direction }) => inner(direction) || degreesOff(direction) > fov / 2 + 3),
      2 * LEVEL,
    );
    const plain = await renderSky(t, cube(30), { layer: { ...layer, bitmap: 'white.png', yaw: 20 } }, WHITE);
    near(t, totalLight(plain) / (2 * Math.PI * (1 - Math.cos(toRadians(fov / 2)))), 1, 0.003);
  });
}

test('a mirror ball shows what a camera would see in one', async (t) => {
  // The camera stands ahead and looks back at the ball, so its right is the sky's left.
  const reflection = (x, y) => {
    const normal = [1 - (2 * x + 1) / 101, 1 - (2 * y + 1) / 101];
    const depth = Math.sqrt(1 - Math.hypot(...normal) ** 2);
    return depth > 0.4 ? compass([2 * depth * normal[0], 2 * depth * normal[1], 2 * depth * depth - 1]) : undefined;
  };
  const files = { 'map.png': paintView(sphereView(256), compass) };
  const ball = await renderSky(
    t,
    { type: 'angular_map', height: 101, lens: 'mirror_ball' },
    { map: mapOf('map.png') },
    files,
  );
  under(
    t,
    worstError(ball, ({ x, y }) => reflection(x, y)),
    1.5 * LEVEL,
  );
});

test('convert keeps the resolution of a fisheye or a part of a panorama', async (t) => {
  const folder = await scratch(t, { ...WHITE, ...SMOOTH });
  for (const [line, size] of [
    ['white.png out.png --from-fov 180 --to sphere_map', [64, 32]],
    ['white.png out.png --left 0 --right 90 --top 45 --bottom -45 --to sphere_map', [128, 64]],
    ['map.png out.png --to angular_map --fov 180', [64, 64]],
    ['map.png out.png --lens mirror_ball', [81, 81]],
  ]) {
    t.like(await folder.run(['convert', ...line.split(' '), '--log-level', 'warn']), { status: 0, stderr: '' });
    const { width, height } = await folder.image('out.png');
    t.deepEqual([width, height], size, line);
  }
});

for (const [name, output] of [
  ['a.png', {}],
  ['a.pfm', { hdr: 1 }],
]) {
  test(`blend_seam makes the ends of ${name} meet, and leaves the rest and other layers alone`, async (t) => {
    const ramp = paint(240, 120, (x, y) => grey(Math.round(60 + x / 2 + y / 3) / 255));
    const draw = (layers) => renderSky(t, openSphere(120, output), layers, { [name]: ramp });
    const [mended] = await draw({ map: mapOf(name, { blend_seam: 60 }) });
    const leftOf = ({ x, y }) => pixelOf(mended, (x + 239) % 240, y);
    under(t, worstError([mended], leftOf), 7 * LEVEL);
    under(
      t,
      worstError([mended], (at) => (at.x === 0 ? leftOf(at) : undefined)),
      1.1 * LEVEL,
    );
    under(
      t,
      worstError([mended], ({ x, y }) => (x >= 20 && x < 220 ? pixelOf(ramp, x, y) : undefined)),
      1e-6,
    );
    const both = await draw({
      map: mapOf(name, { blend_seam: 60, opacity: 1e-9 }),
      plain: mapOf(name, { mode: 'addition' }),
    });
    under(
      t,
      worstError(both, ({ x, y }) => pixelOf(ramp, x, y)),
      1e-6,
    );
  });
}

const starField = (width, height, star) => {
  const next = random(5);
  return paint(width, height, () => star(Number(next() < 0.01)));
};

for (const [title, field] of Object.entries({
  '8 bits': starField(512, 256, grey),
  '16 bits': { ...starField(512, 256, grey), bitDepth: 16 },
  'clear gaps': starField(512, 256, (lit) => [1, 1, 1, lit]),
})) {
  test(`a star field of ${title} keeps its light when it shrinks in linear light`, async (t) => {
    const light = totalLight([
      { ...paint(512, 256, (x, y) => grey(pixelOf(field, x, y).at(-1))), view: sphereView(512) },
    ]);
    for (const output of [openSphere(32), openSphere(150), cube(50)]) {
      const images = await renderSky(
        t,
        { ...output, hdr: 1, blend_space: 'linear' },
        { map: mapOf('a.png') },
        { 'a.png': field },
      );
      near(t, totalLight(images) / light, 1, 0.03);
      t.true(images.every(({ data }) => data.every((value) => value >= 0)));
    }
  });
}

test('every mip level of an sRGB texture holds the light of the first, which keeps its bytes', async (t) => {
  const field = starField(150, 75, grey);
  const folder = await scratch(t, { 'a.png': field });
  await convertHere(folder, 'a.png', 'plain.dds');
  await convertHere(folder, 'a.png', 'mips.dds', { mipmaps: true });
  const [plain, mips] = [folder.read('plain.dds').subarray(128), folder.read('mips.dds').subarray(128)];
  t.deepEqual(mips.subarray(0, plain.length), plain);

  const toLinear = (value) => (value > 0.04045 ? ((value + 0.055) / 1.055) ** 2.4 : value / 12.92);
  const means = [];
  for (let level = 0, at = 0; at < mips.length; level++) {
    const texels = Math.max(1, 150 >> level) * Math.max(1, 75 >> level);
    const greens = Array.from({ length: texels }, (_, i) => toLinear(mips[at + 4 * i + 1] / 255));
    means.push(greens.reduce((a, b) => a + b) / texels);
    at += 4 * texels;
  }
  // Half a level of 8 bits is 3% of this much light.
  near(
    t,
    means.map((mean) => mean / means[0]),
    Array(8).fill(1),
    0.035,
  );
});
