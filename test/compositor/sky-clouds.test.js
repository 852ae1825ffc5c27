import test from 'ava';
import { CLOUDS } from '../../dist/compositor/layers/weather/keys.js';
import { pixelSolidAngle } from '../../dist/geometry/view.js';
import { build } from '../../dist/index.js';
import { oneOutput } from '../support/definitions.js';
import { BARE, camera, luminance, shoot, spot } from '../support/physical-sky.js';
import { scratch } from '../support/project.js';
import { near, openSphere, pixelsOf, totalLight, under } from '../support/sky.js';

/** Most shots share these, and so their grids. */
const HEAPS = { type: 'cumulus', coverage: 0.4 };
const OVERCAST = { type: 'stratus', coverage: 1 };
const WISPS = { type: 'cirrus' };
const DAY = { ...BARE, sun_pitch: 25 };
const SPHERE = openSphere(48);

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const redness = (rgb) => rgb[0] / rgb[2];
const colorsOf = (image, where = () => true) => [...pixelsOf([image])].filter(where).map(({ color }) => color);
const overhead = ({ direction }) => direction[1] > 0.5;

/** The mean difference of two images, as a share of the first's light. */
const change = (a, b) => mean(a.data.map((value, i) => Math.abs(value - b.data[i]))) / mean(a.data);

test.serial('coverage is about the share of the sky overhead that is hidden', async (t) => {
  const decks = ['cumulus', 'stratus', 'cirrus'].flatMap((type) => [0.4, 0.75].map((coverage) => ({ type, coverage })));
  const view = SPHERE;
  const [clear, none, ...cloudy] = await shoot(t, [
    [view, DAY],
    [view, DAY, [{ ...HEAPS, coverage: 0 }]],
    ...decks.map((deck) => [view, DAY, [deck]]),
  ]);
  t.deepEqual(none.data, clear.data);
  const blue = colorsOf(clear, overhead).map(redness);
  const areas = [...pixelsOf([clear])].filter(overhead).map(({ x, y }) => pixelSolidAngle(clear.view, x, y));
  cloudy.forEach((image, i) => {
    const hidden =
      mean(colorsOf(image, overhead).map((color, at) => (redness(color) > blue[at] + 0.15 ? areas[at] : 0))) /
      mean(areas);
    near(t, hidden, decks[i].coverage, 0.17, decks[i].type);
  });
});

test.serial('drift shifts the clouds by so many metres', async (t) => {
  const [side, fov, pixels] = [64, 40, 6];
  const view = camera(0, 90, fov, side);
  for (const deck of [
    { ...WISPS, coverage: 0.75, altitude: 8000, thickness: 50 },
    { ...OVERCAST, altitude: 8000 },
  ]) {
    const metres = (pixels * 2 * 8050 * Math.tan((fov * Math.PI) / 360)) / side;
    const drifts = [{}, { drift_x: metres }, { drift_z: metres }];
    const [still, right, forward] = await shoot(
      t,
      drifts.map((drift) => [view, DAY, [{ ...deck, ...drift }]]),
    );
    const green = ({ data, channels }, x, y) => data[(y * side + x) * channels + 1];
    const mismatch = (moved, dx, dy) => {
      const places = Array.from({ length: 40 * 40 }, (_, i) => [12 + (i % 40), 12 + Math.floor(i / 40)]);
      const slope = (image, x, y) => Math.log(green(image, x + 2, y + 2) / green(image, x, y));
      return mean(places.map(([x, y]) => Math.abs(slope(moved, x + dx, y + dy) - slope(still, x, y))));
    };
    // To a camera that has tilted up, forward is at the bottom.
    under(t, mismatch(right, pixels, 0), 0.3 * mismatch(right, 0, 0), deck.type);
    under(t, mismatch(forward, 0, pixels), 0.3 * mismatch(forward, 0, 0), deck.type);
  }
});

test.serial('cloud dims the sun by its density, and an overcast hides it', async (t) => {
  const [view, sunny] = [camera(0, 25, 2, 16), { ...DAY, sun_size: 0.53 }];
  const veil = (density) => [{ ...WISPS, coverage: 1, density }];
  const shots = [[], veil(0.5), veil(1), [OVERCAST]].map((decks) => [view, sunny, decks]);
  const [clear, thin, thick, hidden] = (await shoot(t, shots)).map((image) => totalLight([image]));
  under(t, thin, 0.9 * clear);
  near(t, thick / clear, (thin / clear) ** 2, 0.02);
  under(t, hidden, 1e-3 * clear);
});

test.serial('an overcast is grey to the horizon, shades the ground, and is white from above', async (t) => {
  const [clear, below, above] = await shoot(t, [
    [SPHERE, DAY],
    [SPHERE, DAY, [OVERCAST]],
    [SPHERE, { ...DAY, altitude: 3000 }, [OVERCAST]],
  ]);
  const sky = colorsOf(below, ({ direction }) => direction[1] > 0);
  near(t, [Math.min(...sky.map(redness)), Math.max(...sky.map(redness))], [1.05, 1.05], 0.3);
  const down = (image) => mean(colorsOf(image, ({ direction }) => direction[1] < -0.5).map(luminance));
  near(t, down(below) / down(clear), 0.22, 0.12);
  // The ground has an albedo of 0.1, so it must show a tenth of the sky that lights it.
  near(t, down(below) / mean(colorsOf(below, overhead).map(luminance)), 0.1, 0.04);
  near(t, down(above) / down(clear), 7.5, 3.5, 'cloud has an albedo of about 0.7');
});

test.serial('clouds are white by day, red at sunset, and lit by the moon at night', async (t) => {
  const night = { ...BARE, sun_pitch: -30, sun_yaw: 180, moon: 1, moon_yaw: 0, moon_pitch: 25, moon_size: 0 };
  const skies = [DAY, { ...DAY, sun_pitch: 2 }, night];
  const images = await shoot(
    t,
    skies.flatMap((sky) => [
      [SPHERE, sky],
      [SPHERE, sky, [HEAPS]],
    ]),
  );
  const [day, sunset, moonlit] = skies.map((_, i) => {
    const [clear, cloudy] = [images[2 * i], images[2 * i + 1]].map((image) => colorsOf(image, ({ y }) => y < 21));
    const lit = cloudy.filter((color, at) => color[0] > 2 * clear[at][0]);
    t.true(lit.length > 0.01 * cloudy.length);
    return mean(lit.map(redness));
  });
  near(t, day, 1.05, 0.3);
  t.true(sunset > 1.5, `${sunset}`);
  under(t, moonlit, 1.3);
});

test.serial('decks lie in the order of their heights, and a higher one shades a lower', async (t) => {
  const roof = { ...OVERCAST, altitude: 5000 };
  const [up, between] = [camera(0, 60, 90, 16), { ...DAY, altitude: 4000 }];
  const [listed, reversed, sunlit, shaded, cloud, ground] = await shoot(t, [
    [up, DAY, [HEAPS, roof]],
    [up, DAY, [roof, HEAPS]],
    [camera(0, -90, 90, 16), between, [OVERCAST]],
    [camera(0, -90, 90, 16), between, [OVERCAST, roof]],
    [spot(0, -90), { ...DAY, altitude: 7000 }, [roof]],
    [spot(0, -90), { ...DAY, altitude: 7000 }, [HEAPS, roof]],
  ]);
  t.deepEqual(listed.data, reversed.data);
  under(t, mean(shaded.data), 0.75 * mean(sunlit.data));
  under(t, change(cloud, ground), 0.1, 'what is under an overcast does not show from above');
});

test.serial('a small step of the sun, the wind or the coverage is a small change', async (t) => {
  const view = camera(0, 25, 90, 48);
  const [start, ...steps] = await shoot(t, [
    [view, DAY, [HEAPS]],
    [view, { ...DAY, sun_pitch: 25.1 }, [HEAPS]],
    [view, DAY, [{ ...HEAPS, drift_x: 1 }]],
    [view, DAY, [{ ...HEAPS, coverage: 0.401 }]],
  ]);
  for (const step of steps) near(t, change(start, step), 0.00501, 0.005);
});

test.serial('light is finite and not negative from anywhere, at the ends of the ranges', async (t) => {
  const view = openSphere(12);
  const images = await shoot(t, [
    ...[0, 1300, 50_000].map((altitude) => [view, { ...DAY, altitude }, [HEAPS, OVERCAST, WISPS]]),
    [view, { ...DAY, sun_pitch: -90 }, [{ ...OVERCAST, altitude: 0, drift_x: 2e6, density: 10 }]],
    [view, { ...DAY, sun_pitch: 0 }, [{ type: 'stratus', thickness: 50, scale: 10, altitude: 20_000 }]],
    [view, { ...DAY, sun_pitch: 90 }, [{ type: 'cumulus', coverage: 0.1, thickness: 15_000, scale: 0.1 }]],
  ]);
  for (const { data } of images) t.true(data.every((value) => value >= 0 && value < 100));
});

test.serial('no schedule changes a byte', async (t) => {
  const output = openSphere(33, { output_image_format: 'pfm' });
  const sky = oneOutput(output, { air: { type: 'sky', clouds: 'a,b' } }, { a: HEAPS, b: WISPS });
  const folder = await scratch(t, { 'sky.ini': sky });
  const bytesOf = async (options) => {
    await build(folder.path('sky.ini'), { ...options, force: true });
    return (await folder.image('out.pfm')).data;
  };
  t.deepEqual(await bytesOf({ threads: 2, tile: 7 }), await bytesOf({ threads: 1 }));
});

test.serial('mistakes are errors at their lines', async (t) => {
  const text = `[project]\noutput=out\n[out]\ntype=sphere_map\nlayers=loose,air
[loose]\ntype=Cumulus\ncoverage=0.3
[air]\ntype=sky\nclouds=much,old,missing,much
[much]\ntype=stratus\ncoverage=40\nsoftness=1
[old]\ntype=clouds\n`;
  const { status, stderr } = await (await scratch(t, { 'sky.ini': text })).run(['check', 'sky.ini']);
  t.not(status, 0);
  t.regex(stderr, /sky.ini:7: .*not a layer by itself.*"clouds" of a sky layer.*clouds=loose/);
  t.regex(stderr, /sky.ini:11: .*no section for "missing"/);
  t.regex(stderr, /sky.ini:11: .*listed twice/);
  t.regex(stderr, /sky.ini:14: .*limit of 1.*such as 0.4/);
  t.regex(stderr, /sky.ini:15: .*"softness" has no effect/);
  t.regex(stderr, /sky.ini:17: .*cumulus, stratus, cirrus/);
  t.notRegex(stderr, /sky.ini:8: /);
});

test('a farm takes only whole decks that are within the limits', (t) => {
  const deck = { ...HEAPS, altitude: 1, thickness: 99, scale: 1, density: 1, seed: 1, drift_x: 0, drift_z: 0 };
  t.true(CLOUDS.holds([deck]));
  const wrong = [null, 'heaps', HEAPS, { ...deck, type: 'toString' }, { ...deck, scale: 0 }, { ...deck, more: 1 }];
  for (const part of wrong) t.false(CLOUDS.holds([part]));
  t.false(CLOUDS.holds(Array(7).fill(deck)));
});
