/** The air and the ground of the `sky` layer, against path tracers and the laws of light. */
import test from 'ava';
import { SKY_KEYS } from '../../dist/compositor/layers/sky/keys.js';
import { defaultsOf } from '../../dist/definition/section-reader.js';
import { direction, toRadians } from '../../dist/geometry/vector.js';
import { BARE, luminance, shoot, spot } from '../support/physical-sky.js';
import { openSphere, pixelsOf, under } from '../support/sky.js';
import { sky as twinOf } from '../twin/sky.js';

/**
 * Pitch, bearing from the sun, and RGB in cd/m², from a null-collision Monte Carlo tracer of the same air that shares no
 * code with the layer or its twin. Each has a standard error under 1.6%.
 */
// prettier-ignore
const TRACED = [
  [{ haze: 4, ozone: 1, altitude: 1, ground_color: 0.1, sun_pitch: 30 }, [
    [1, 0, 32370, 25750, 19150],
    [4, 180, 3568, 3867, 4612],
    [10, 110, 3132, 3766, 4991],
    [25, 180, 2048, 2960, 4933],
  ]],
  [{ haze: 4, ozone: 1, altitude: 1, ground_color: 0.1, sun_pitch: -2 }, [
    [4, 40, 95.57, 81.28, 88.91],
    [10, 0, 215.3, 189.7, 187.2],
    [25, 15, 140.9, 162.7, 219.7],
    [45, 75, 54.69, 70.29, 116.6],
  ]],
  [{ haze: 1, ozone: 0.3, altitude: 3000, ground_color: 0.7, sun_pitch: 10 }, [
    [1, 0, 30190, 25480, 17060],
    [4, 180, 6688, 8846, 10070],
    [10, 110, 2306, 3592, 5541],
    [25, 180, 1386, 2270, 3958],
  ]],
  [{ haze: 1, ozone: 1, altitude: 10000, ground_color: 0.1, sun_pitch: -4 }, [
    [1, 0, 578.5, 601.8, 609.9],
    [10, 0, 98.02, 139.4, 262.7],
    [25, 15, 30.63, 43.34, 87.51],
    [45, 75, 8.863, 12.04, 24.65],
  ]],
  [{ haze: 3, ozone: 1, altitude: 1, ground_color: 0.1, sun_pitch: 86 }, [
    [1, 0, 5234, 5290, 6129],
    [4, 180, 4881, 5247, 6425],
    [10, 110, 4210, 5153, 7214],
    [25, 180, 2768, 3726, 6193],
  ]],
];

/** The largest error in any channel, as a share of the brightest. */
const errorOf = (got, wanted) => Math.max(...wanted.map((value, c) => Math.abs(got[c] - value))) / Math.max(...wanted);

/** The colour in each `[pitch, yaw]` of one sky. */
async function look(t, keys, directions) {
  const images = await shoot(
    t,
    directions.map(([pitch, yaw]) => [spot(yaw, pitch), { ...BARE, ...keys }]),
  );
  return images.map(({ data }) => [data[0], data[1], data[2]]);
}

for (const [keys, rows] of TRACED) {
  test.serial(`the air matches a path tracer with ${JSON.stringify(keys)}`, async (t) => {
    const colors = await look(t, keys, rows);
    rows.forEach((row, i) =>
      under(
        t,
        errorOf(
          colors[i],
          row.slice(2).map((value) => value / 10_000),
        ),
        0.05,
        row.join(),
      ),
    );
  });
}

test.serial('the air and the ground match the twin', async (t) => {
  const keys = { sun_yaw: 50, sun_pitch: 25, altitude: 800, ground_color: [0.3, 0.3, 0.3] };
  const directions = [
    [35, 70],
    [8, -100],
    [-30, 0],
  ];
  const { shade } = twinOf({ ...defaultsOf(SKY_KEYS), ...keys }, { paths: 100 });
  const colors = await look(t, keys, directions);
  directions.forEach(([pitch, yaw], i) => {
    const wanted = shade(...direction(toRadians(yaw), toRadians(pitch))).slice(0, 3);
    // Most of this bound is the twin's noise.
    under(t, errorOf(colors[i], wanted), 0.07, `${pitch}, ${yaw}`);
  });
});

test.serial('the ground reflects its albedo of the light that falls on it, and fades into the air', async (t) => {
  const keys = { sun_pitch: 40, moon: 0, ground_color: '0.3,0.2,0.05' };
  const [map, below, far, low] = await shoot(
    t,
    [openSphere(128), spot(0, -90), spot(90, -0.05), spot(90, 0.05)].map((view) => [view, keys]),
  );
  const falling = [0, 0, 0];
  for (const {
    color,
    direction: [, up],
  } of pixelsOf([map])) {
    if (up > 0) for (const c of [0, 1, 2]) falling[c] += color[c] * up * Math.sqrt(1 - up * up) * (Math.PI / 128) ** 2;
  }
  [0.3, 0.2, 0.05].forEach((albedo, c) =>
    under(t, Math.abs((below.data[c] * Math.PI) / falling[c] / albedo - 1), 0.02),
  );
  under(t, errorOf(far.data, [...low.data.subarray(0, 3)]), 0.25);
});

test.serial("dusk is blue overhead, and Earth's shadow lies under a pink belt", async (t) => {
  const [zenith, shadow, belt] = await look(t, { sun_pitch: -2 }, [
    [90, 0],
    [1.5, 180],
    [7, 180],
  ]);
  t.true(zenith[2] > 1.3 * zenith[1] && zenith[1] > zenith[0], `${zenith}`);
  t.true(luminance(shadow) < 0.7 * luminance(belt));
  t.true(shadow[2] > shadow[0] && belt[0] > belt[2], `${shadow} under ${belt}`);
});

test.serial('twilight fades evenly into a moonlit night', async (t) => {
  const pitches = Array.from({ length: 21 }, (_, i) => 4 - 1.2 * i);
  const images = await shoot(
    t,
    pitches.map((sun_pitch) => [spot(60, 20), { sun_pitch, moon_yaw: 180, moon_pitch: 10 }]),
  );
  const stops = images.map(({ data }) => Math.log2(luminance(data)));
  for (let i = 2; i < stops.length; i++) {
    t.true(stops[i] < stops[i - 1] + 0.05, `darker at ${pitches[i]}`);
    under(t, Math.abs(stops[i] - 2 * stops[i - 1] + stops[i - 2]), 0.5, `no jolt at ${pitches[i]}`);
  }
});

test.serial('the limits of every key give finite light', async (t) => {
  const limits = [
    { haze: 100, ozone: 10, ground_color: 1, sun_pitch: 90, sun_size: 90, altitude: 0 },
    { haze: 0, ozone: 0, ground_color: 0, sun_pitch: -90, moon_pitch: 90, moon_size: 90, altitude: 50_000 },
    { sun_pitch: 30, sun_yaw: 140, sun_size: 1e-30, moon_size: 1e-30, latitude: -90 },
  ];
  const images = await shoot(
    t,
    limits.flatMap((keys) => [1, 9].map((height) => [openSphere(height), keys])),
  );
  for (const { data } of images) t.true(data.every((value) => value >= 0 && value < 1e6) && data[1] > 0);
});
