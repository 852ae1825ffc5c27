/** The sun, the moon and the stars of the `sky` layer, and the keys that place them. */
import test from 'ava';
import fc from 'fast-check';
import { heavensOf } from '../../dist/compositor/layers/sky/heavens.js';
import { SKY_KEYS } from '../../dist/compositor/layers/sky/keys.js';
import { defaultsOf } from '../../dist/definition/section-reader.js';
import { angleBetween, direction, toDegrees, toRadians, toWorld } from '../../dist/geometry/vector.js';
import { camera, shoot, spot } from '../support/physical-sky.js';
import { scratch } from '../support/project.js';
import { totalLight, under } from '../support/sky.js';

const toward = (yaw, pitch) => direction(toRadians(yaw), toRadians(pitch));
const anglesOf = ([x, y, z]) => [toDegrees(Math.atan2(x, z)), toDegrees(Math.asin(y))];
const degreesApart = (a, b) => toDegrees(angleBetween(a, b));
const heavensAt = (keys) => heavensOf({ ...defaultsOf(SKY_KEYS), ...keys, time: SKY_KEYS.time.parse(keys.time) });
const near = (t, value, wanted, share, what) => under(t, Math.abs(value / wanted - 1), share, what);

const DALLAS = { time: '2024-04-08T18:42:40Z', latitude: 32.78, longitude: -96.8 };

/** The green light in lux that each shot has more of than it would with the keys `off`. */
async function luxOf(t, shots, off) {
  const images = await shoot(
    t,
    shots.flatMap(([view, keys]) => [
      [view, keys],
      [view, { ...keys, ...off }],
    ]),
  );
  return shots.map((_, i) => 10_000 * (totalLight([images[2 * i]]) - totalLight([images[2 * i + 1]])));
}

test("the sun is where NREL's worked example has it", (t) => {
  const { sun } = heavensAt({ time: '2003-10-17T12:30:30-07:00', latitude: 39.742476, longitude: -105.1786 });
  // The example's 39.888° includes 0.016° of refraction.
  under(t, degreesApart(sun.direction, toward(194.34024, 39.872)), 0.005);
});

test.serial('the sun gives the same light at any size and resolution', async (t) => {
  const shots = [
    [0.53, 32],
    [0.53, 151],
    [0.01, 64],
    [5, 64],
    [20, 40],
  ].map(([sun_size, side]) => [camera(1, 88, 100, side), { sun_pitch: 90, sun_size, moon: 0 }]);
  const lux = await luxOf(t, shots, { sun_size: 0 });
  // Beer's law for each band straight up, worked by hand, leaves this of the 130,150 lux of green.
  near(t, lux[0], 106_260, 0.005);
  lux.forEach((value, i) => near(t, value, lux[0], 0.01, `shot ${i}`));
});

test.serial('the sun is darker and redder at its limb, redder when low, and cut by the horizon', async (t) => {
  const [high, setting] = [{ sun_pitch: 60 }, { sun_pitch: 0 }];
  const images = await shoot(t, [
    [spot(0, 60), high],
    [spot(0, 60.25), high],
    [spot(0, 0.1), setting],
    [spot(0, -0.1), setting],
    [spot(0, -0.1), { ...setting, sun_size: 0 }],
  ]);
  const [middle, limb, above, below, without] = images.map(({ data }) => data);
  near(t, limb[1] / middle[1], (1 - (0.25 / 0.265) ** 2) ** 0.25, 0.03);
  t.true(limb[0] / limb[2] > 1.2 * (middle[0] / middle[2]));
  t.true(above[0] > 3 * above[1] && above[0] > 10 * below[0]);
  t.deepEqual(below, without);
});

test.serial('a sun near the horizon gives the same light at any resolution', async (t) => {
  const lux = await luxOf(
    t,
    [400, 90, 30].map((side) => [camera(0.3, 1, 40, side), { sun_pitch: 1, moon: 0 }]),
    { sun_size: 0 },
  );
  lux.forEach((value) => near(t, value, lux[0], 0.03));
});

test.serial('a sun that has set leaves no disc or aureole, however coarse the picture', async (t) => {
  t.deepEqual(await luxOf(t, [[camera(0, 0, 40, 16), { sun_pitch: -0.6 }]], { sun_size: 0 }), [0]);
});

test.serial('the moon covers the sun over Dallas, and the day goes dark', async (t) => {
  const { sun, moon, uncovered } = heavensAt(DALLAS);
  under(t, degreesApart(sun.direction, moon.direction), toDegrees(moon.radiusRad - sun.radiusRad));
  t.is(uncovered, 0);
  const partly = { ...DALLAS, time: '2024-04-08T18:10Z' };
  const views = [DALLAS, partly].map((keys) => [camera(...anglesOf(heavensAt(keys).sun.direction), 60, 48), keys]);
  const [total, partial, whole] = await luxOf(t, [...views, [views[1][0], { ...partly, moon: 0 }]], { sun_size: 0 });
  t.true(total > 0.01 && total < 1, `the corona gives ${total} lux`);
  near(t, partial / whole, heavensAt(partly).uncovered, 0.02);
  const [dark, day] = await shoot(
    t,
    [DALLAS, { ...DALLAS, moon: 0 }].map((keys) => [spot(0, 30), keys]),
  );
  under(t, dark.data[1] / day.data[1], 1e-3);
});

test.serial('the moon has its phase, and lights the ground', async (t) => {
  const full = { sun_pitch: -90, moon_yaw: 0, moon_pitch: 90, stars: 0 };
  const half = { sun_yaw: 90, sun_pitch: 0, moon_yaw: 0, moon_pitch: 45 };
  const [lux, larger] = await luxOf(
    t,
    [
      [camera(0, 90, 60, 32), full],
      [camera(0, 90, 60, 64), { ...full, moon_size: 8 }],
    ],
    { moon_size: 0 },
  );
  t.true(lux > 0.23 && lux < 0.3, `${lux} lux`);
  near(t, larger, lux, 0.01);
  const [lit, unlit, sky, ground] = await shoot(t, [
    [spot(0.2, 45), half],
    [spot(-0.2, 45), half],
    [spot(-0.2, 45), { ...half, moon: 0 }],
    [spot(0, -90), full],
  ]);
  t.true(lit.data[1] > 2 * sky.data[1]);
  near(t, unlit.data[1], sky.data[1], 0.02);
  near(t, 10_000 * ground.data[1], (0.1 * lux) / Math.PI, 0.2);
});

test.serial('Sirius is in its place, with its light at any resolution, and dimmer when low', async (t) => {
  const at = (latitude) => ({ time: '2025-01-29T22:08Z', latitude, longitude: 0, moon: 0 });
  const sirius = (keys) => anglesOf(toWorld(heavensAt(keys).stars, toward(101.2872, -16.7161)));
  const [high, low] = [at(-10), at(65)];
  // It is on the meridian then, so due south of anyone north of it.
  under(t, degreesApart(toward(...sirius(low)), toward(180, 90 - 65 - 16.74)), 0.5);
  const shots = [
    [high, 12],
    [high, 90],
    [low, 30],
  ].map(([keys, side]) => [camera(...sirius(keys), 0.7, side), keys]);
  const [coarse, fine, dimmed] = await luxOf(t, shots, { stars: 0 });
  // Magnitude −1.46 is 9.7 µlx, of which the air lets four fifths through.
  near(t, fine, 7.8e-6, 0.06);
  near(t, coarse, fine, 0.02);
  t.true(dimmed < 0.4 * fine && dimmed > 0.2 * fine);
});

test.serial('Antares is red, and Spica is blue', async (t) => {
  const keys = { time: '2025-05-27T23:00Z', latitude: -20, longitude: 0 };
  const at = (ascension, declination) => anglesOf(toWorld(heavensAt(keys).stars, toward(ascension, declination)));
  const [antares, spica] = await shoot(
    t,
    [at(247.352, -26.432), at(201.298, -11.161)].map((angles) => [camera(...angles, 0.1, 1), keys]),
  );
  t.true(antares.data[0] > 2 * antares.data[2] && antares.data[1] > 1e-6, `${antares.data}`);
  t.true(spica.data[2] > 1.3 * spica.data[0] && spica.data[1] > 1e-6, `${spica.data}`);
});

test('a time is read with any offset', (t) => {
  const two = (n) => `${n}`.padStart(2, '0');
  const moments = fc.integer({ min: Date.UTC(1601, 0), max: Date.UTC(2400, 0) });
  fc.assert(
    fc.property(moments, fc.integer({ min: -840, max: 840 }), (moment, minutes) => {
      const zone = `${minutes < 0 ? '-' : '+'}${two(Math.floor(Math.abs(minutes) / 60))}:${two(Math.abs(minutes) % 60)}`;
      return (
        Math.abs(SKY_KEYS.time.parse(new Date(moment + 60_000 * minutes).toISOString().replace('Z', zone)) - moment) <
        0.01
      );
    }),
    { seed: 1 },
  );
  t.is(SKY_KEYS.time.parse('2025-06-21 18:30+0200'), Date.UTC(2025, 5, 21, 16, 30));
});

test.serial('each frame of a range of times is the sky of its moment', async (t) => {
  const output = { ...camera(270, 10, 60, 8), output_image_format: 'pfm' };
  const place = { type: 'sky', latitude: 48, longitude: 11 };
  const folder = await scratch(t, {
    'sky.ini': {
      project: { output: 'moving,still' },
      moving: { ...output, frames: 3, layers: 'range' },
      still: { ...output, layers: 'moment' },
      range: { ...place, time: '2025-06-21T18:00+02:00..2025-06-21T19:00Z' },
      moment: { ...place, time: '2025-06-21T17:30Z' },
    },
  });
  t.like(await folder.run(['build', 'sky.ini', '--log-level', 'warn']), { status: 0, stderr: '' });
  const names = folder
    .list()
    .filter((name) => /^moving.*pfm$/.test(name))
    .sort();
  const [first, middle, , still] = await Promise.all([...names, 'still.pfm'].map((name) => folder.image(name)));
  t.deepEqual(middle.data, still.data);
  t.notDeepEqual(first.data, still.data);
});

test.serial('a bad value is an error at its line that shows a good one', async (t) => {
  const mistakes = [
    ['time=noon', /like 2025-06-21T18:30\+02:00/],
    ['time=2025-06-21T18:30', /no offset.*2025-06-21T18:30\+02:00/],
    ['time=2025-02-30T18:30Z', /calendar.*2025-06-21/],
    ['time=2025-13-01T25:30Z', /calendar.*2025-06-21/],
    ['time=2025-06-21T18:30+15:00', /14 hours.*2025-06-21/],
    ['time=0900-06-21T18:30Z', /1600 to 2400.*2025-06-21/],
    ['time=2025-06-21T18:30Z', /latitude=51.5 and longitude/],
    ['latitude=91', /limit of 90.*51.5/],
    ['haze=-1', /limit of 0.*clear day is 1/],
    ['ground_color=1.2', /albedo.*0.08,0.12,0.04/],
    ['longitude=5', /no effect without time/],
  ];
  const layers = mistakes.map(([line], i) => `[sky${i}]\ntype=sky\n${line}\n`).join('');
  const text = `[project]\noutput=out\n[out]\ntype=sphere_map\nlayers=${mistakes.map((_, i) => `sky${i}`)}\n${layers}`;
  const { status, stderr } = await (await scratch(t, { 'sky.ini': text })).run(['check', 'sky.ini']);
  t.not(status, 0);
  mistakes.forEach(([, pattern], i) => t.regex(stderr, new RegExp(`sky.ini:${8 + 3 * i}: .*${pattern.source}`)));
});
