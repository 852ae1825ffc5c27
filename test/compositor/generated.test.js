import test from 'ava';
import { makeStars } from '../../dist/compositor/layers/models/star-catalogue.js';
import { angleBetween, toDegrees, toRadians } from '../../dist/geometry/vector.js';
import { oneOutput } from '../support/definitions.js';
import { pixelOf } from '../support/images.js';
import { scratch } from '../support/project.js';
import {
  cube,
  errorFromTwin,
  near,
  openSphere,
  pixelsOf,
  renderSky,
  totalLight,
  under,
  worstError,
} from '../support/sky.js';

const HDR = { hdr: 1 };

async function colorAt(t, layer, yaw, pitch) {
  const [image] = await renderSky(
    t,
    { type: 'perspective', width: 1, height: 1, fov: 0.01, yaw, pitch, ...HDR },
    { layer },
  );
  return pixelOf(image, 0, 0).slice(0, 3);
}

test('daylight is within 1% of the values of the published formulas', async (t) => {
  // prettier-ignore
  const values = [
    [2.5, 60, 0, 90, 0.1941, 0.4021, 0.7038], [2.5, 60, 90, 30, 0.1527, 0.3543, 0.617],
    [2.5, 10, 180, 5, 0.2954, 0.3285, 0.2785], [2, 30, 0, 45, 0.4162, 0.702, 1.0953],
    [4, 45, 45, 20, 0.4299, 0.6353, 0.8414], [6, 5, 10, 10, 0.5452, 0.3847, 0.1563],
  ];
  for (const [turbidity, sun_pitch, yaw, pitch, ...expected] of values) {
    const color = await colorAt(t, { type: 'daylight', turbidity, sun_pitch, primaries: 'cie' }, yaw, pitch);
    near(
      t,
      color.map((value, c) => value / expected[c]),
      [1, 1, 1],
      0.01,
    );
  }
});

test('daylight outside its range warns, and stays finite', async (t) => {
  const sky = { type: 'daylight', turbidity: 1, sun_pitch: -20, sun_size: 2 };
  const folder = await scratch(t, { 'sky.ini': oneOutput(cube(9, { output_image_format: 'pfm' }), { sky }) });
  const { status, stderr } = await folder.run(['build', 'sky.ini']);
  t.is(status, 0);
  t.regex(stderr, /sky\.ini:10: warning: .*turbidity from 2 to 10[^]*sky\.ini:11: warning: .*above the horizon/);
  t.notRegex(stderr, /finite/);
});

const TWINS = {
  daylight: [{ type: 'daylight', sun_yaw: 70, sun_pitch: 20, turbidity: 5, intensity: 2 }, 2e-3],
  fog: [{ type: 'fog', color: '0.5,0.6,0.7,0.9', density: 0.3, roll: 20 }, 1e-5],
  stars: [{ type: 'stars', count: 400, brightness: 300, seed: 5, yaw: 30, pitch: 40 }, 1e-3],
  'clouds on the sphere': [{ type: 'clouds', core_color: '0.2,0.1,0.5', seed: 3, pitch: 33 }, 2e-3],
  'clouds on a plane': [{ type: 'clouds', projection: 'plane', coverage: 0.6, scale: 2 }, 2e-3],
};

for (const [title, [layer, tolerance]] of Object.entries(TWINS)) {
  test(`${title} agrees with the twin`, async (t) => {
    const images = await renderSky(t, openSphere(64, HDR), { layer });
    under(t, await errorFromTwin(images, ({ direction }) => layer.type !== 'daylight' || direction[1] > 0), tolerance);
  });
}

const AIRS = {
  noon: { sun_pitch: 60 },
  sunset: { sun_pitch: 1, sun_yaw: 25, ozone: 0 },
  twilight: { sun_pitch: -4 },
  'a hazy morning': { sun_pitch: 12, haze: 6 },
  'the view from 10 km': { sun_pitch: 20, altitude: 10000 },
};

for (const [title, keys] of Object.entries(AIRS)) {
  test(`the atmosphere is within 2% of a fine integration: ${title}`, async (t) => {
    const [image] = await renderSky(t, openSphere(90, HDR), { air: { type: 'atmosphere', ...keys } });
    const twin = await image.twin();
    for (const x of [3, 50, 91, 104]) {
      for (const y of [0, 20, 37, 42, 44]) {
        const expected = twin(image.view, x, y).slice(0, 3);
        // Inside the planet's shadow the light is too faint to matter.
        near(t, pixelOf(image, x, y), expected, 0.02 * Math.max(...expected) + 2e-5, `${x}, ${y}:`);
      }
    }
  });
}

test('the atmosphere has a blue noon, a red sunset with a glow, and a twilight that fades', async (t) => {
  const air = (sun_pitch) => ({ type: 'atmosphere', sun_pitch });
  const [red, green, blue] = await colorAt(t, air(70), 120, 50);
  t.true(blue > 1.4 * green && green > 1.4 * red);
  const [glow, aside] = [await colorAt(t, air(1), 0, 2), await colorAt(t, air(1), 70, 2)];
  t.true(glow[0] > 2 * glow[1] && glow[1] > glow[2] && glow[0] > 5 * aside[0]);

  const lights = [];
  for (const pitch of [0, -2, -4, -6, -8])
    lights.push(totalLight(await renderSky(t, cube(16, HDR), { air: air(pitch) })));
  t.true(
    lights.slice(1).every((light, i) => light < 0.6 * lights[i] && light > 0.04 * lights[i]),
    `${lights}`,
  );
});

for (const type of ['daylight', 'atmosphere']) {
  test(`${type} continues the horizon below it, to one colour at the nadir, or has a ground`, async (t) => {
    const sky = { type, sun_pitch: 15 };
    near(t, await colorAt(t, sky, 40, -30), await colorAt(t, sky, 40, -0.1), 1e-3);
    near(t, await colorAt(t, sky, 0, -89.99), await colorAt(t, sky, 180, -89.99), 1e-3);
    near(t, await colorAt(t, { ...sky, ground_color: '0.1,0.2,0.3' }, 40, -1), [0.1, 0.2, 0.3], 1e-6);
  });

  test(`the sun of ${type} stands in its place, with the same light at any size`, async (t) => {
    const sky = { type, sun_yaw: 50, sun_pitch: 30, sun_brightness: 5000 };
    const lights = [];
    for (const size of [16, 256]) {
      const lit = await renderSky(t, cube(size, HDR), { sky: { ...sky, sun_size: 2 } });
      lights.push(totalLight(lit) - totalLight(await renderSky(t, cube(size, HDR), { sky })));
    }
    near(t, lights[0] / lights[1], 1, 0.05);
    t.true((await colorAt(t, { ...sky, sun_size: 2 }, 50, 30.8))[0] > 1000);
    t.true((await colorAt(t, { ...sky, sun_size: 2 }, 50, 31.3))[0] < 20);
  });
}

test('stars hold their light from 256 to 2048 rows, and in a cube', async (t) => {
  const stars = { type: 'stars', count: 3000 };
  const expected = makeStars(3000, 1).reduce((sum, value, i) => sum + (i % 7 === 5 ? value : 0), 0);
  for (const output of [openSphere(256, HDR), openSphere(2048, HDR), cube(300, HDR)]) {
    near(t, totalLight(await renderSky(t, output, { stars })) / expected, 1, 0.02);
  }
});

test('a star is round and in its place at a pole and at a cube corner', async (t) => {
  const [x, y, z] = makeStars(1, 1);
  const [yaw, pitch] = [toDegrees(Math.atan2(x, z)), toDegrees(Math.asin(y))];
  const spot = async (output, turn) => {
    const spare = {
      star: { type: 'stars', count: 1, yaw: -yaw },
      level: { type: 'group', layers: 'star', pitch: -pitch },
    };
    const images = await renderSky(
      t,
      { ...output, layers: 'aimed' },
      { aimed: { type: 'group', layers: 'level', ...turn }, ...spare },
    );
    return [...pixelsOf(images)].filter(({ color }) => color[1] > 0);
  };
  const corner = { yaw: 45, pitch: toDegrees(Math.atan(Math.SQRT1_2)) };
  for (const [output, turn, axis] of [
    [openSphere(200, HDR), { pitch: 90 }, [0, 1, 0]],
    [cube(128, HDR), corner, Array(3).fill(3 ** -0.5)],
  ]) {
    const lit = await spot(output, turn);
    const radius = Math.hypot(toRadians(0.26), 1.8 * (output.height === 200 ? Math.PI / 200 : 2 / 128));
    const profile = lit.map(
      ({ color, direction }) => Math.cbrt(color[1]) / (1 - (angleBetween(direction, axis) / radius) ** 2),
    );
    t.true(lit.length > 20);
    near(t, Math.min(...profile) / Math.max(...profile), 1, 0.02);
  }
});

test('coverage is the share of the sky under cloud', async (t) => {
  for (const coverage of [0, 0.2, 0.7, 1]) {
    const images = await renderSky(t, cube(96), {
      clouds: { type: 'clouds', coverage, softness: 0, scale: 0.15, octaves: 3 },
    });
    near(t, totalLight(images) / (4 * Math.PI), coverage, coverage % 1 ? 0.03 : 1e-3);
  }
});

test('clouds have no seam or crease, and another seed gives others', async (t) => {
  const clouds = { type: 'clouds', octaves: 2, softness: 1 };
  const render = (height, keys) => renderSky(t, openSphere(height), { clouds: { ...clouds, ...keys } });
  const between = ({ image, x, y }) =>
    [1, -1].map((step) => pixelOf(image, (x + step + image.width) % image.width, y)[0]);
  const kink = (images) => worstError(images, (pixel) => [between(pixel).reduce((a, b) => a + b) / 2]);
  const [coarse, fine] = [await render(128), await render(256)];
  // Twice as fine, a smooth function bends a quarter as much between samples, a crease half, and a seam the same.
  under(t, kink(fine) / kink(coarse), 0.3);
  t.true(worstError(await render(128, { seed: 2 }), ({ x, y }) => pixelOf(coarse[0], x, y)) > 0.5);
});

test('clouds too fine for an output still cover their share of it', async (t) => {
  for (const height of [16, 64, 256]) {
    const images = await renderSky(t, openSphere(height), { clouds: { type: 'clouds', coverage: 0.2, scale: 0.1 } });
    near(t, totalLight(images) / (4 * Math.PI), 0.22, 0.03, `${height}:`);
  }
});
