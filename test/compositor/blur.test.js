import test from 'ava';
import { angleBetween, direction, toRadians } from '../../dist/geometry/vector.js';
import { pixelSolidAngle } from '../../dist/geometry/view.js';
import { paintView, pixelOf, sphereView } from '../support/images.js';
import {
  cube,
  mapOf,
  near,
  openSphere,
  pixelsOf,
  renderSky,
  SMOOTH,
  totalLight,
  under,
  worstError,
} from '../support/sky.js';

const spot = (yaw, pitch) => ({
  type: 'gradient',
  start_color: '1000,1000,1000',
  start_angle: 0.6,
  end_angle: 1.6,
  yaw,
  pitch,
});

const PLACES = {
  'a cube corner': [45, 35.26],
  'the zenith': [0, 90],
  'beside the nadir': [70, -84],
  'the wrap': [180, 3],
};

for (const [title, [yaw, pitch]] of Object.entries(PLACES)) {
  test(`a spot at ${title} blurs into a round Gaussian with the same light`, async (t) => {
    const layers = { spot: spot(yaw, pitch) };
    const light = totalLight(await renderSky(t, cube(200, { hdr: 1, supersampling: 3 }), layers));
    const images = await renderSky(t, cube(96, { hdr: 1, blur: 10 }), layers);
    near(t, totalLight(images) / light, 1, 0.03);

    const [axis, sigma] = [direction(toRadians(yaw), toRadians(pitch)), toRadians(10)];
    const peak = light / (2 * Math.PI * sigma ** 2);
    const gaussian = (pixel) => [peak * Math.exp(-((angleBetween(pixel.direction, axis) / sigma) ** 2) / 2)];
    under(t, worstError(images, gaussian) / peak, 0.03);
    t.true([...pixelsOf(images)].every(({ color }) => color[0] >= 0));
  });
}

test('narrow and very wide blurs keep the light too', async (t) => {
  const layers = { sky: { type: 'color', color: '0.1,0.1,0.1' }, spot: spot(20, 50) };
  const light = totalLight(await renderSky(t, cube(200, { hdr: 1, supersampling: 3 }), layers));
  for (const blur of [0.01, 1, 60, 180]) {
    near(t, totalLight(await renderSky(t, openSphere(128, { hdr: 1, blur }), layers)) / light, 1, 0.03, `${blur}°:`);
  }
});

test('a blur spreads alpha without darkening the colour, and honours flip', async (t) => {
  const layers = { spot: { type: 'gradient', start_color: '1,0.5,0', start_angle: 20, end_angle: 20, yaw: 90 } };
  const images = await renderSky(t, cube(17, { alpha: 1, blur: 15, flip: 1 }), layers);
  under(
    t,
    worstError(images, ({ color }) => (color[3] > 0.01 ? [1, 0.5, 0] : undefined)),
    1e-3,
  );
  near(t, [...pixelsOf(images)].find((pixel) => pixel.direction[0] === -1).color[3], 0.6, 0.03);
});

test('a spot on or near a pole keeps its light and its place, in pixels as large as the blur', async (t) => {
  // A cone holds a third of the light of its cylinder.
  const lightOf = (radiusDeg) => (1000 * Math.PI * toRadians(radiusDeg) ** 2) / 3;
  for (const [radiusDeg, blur, height, pitch] of [
    [1.5, 5, 36, 90],
    [1.5, 5, 50, -87],
    [0.6, 3, 128, -90],
    [0.6, 3, 128, 88],
  ]) {
    const layers = { spot: { type: 'gradient', stops: `0:1000,1000,1000; ${radiusDeg}:0,0,0`, pitch } };
    const images = await renderSky(t, openSphere(height, { hdr: 1, blur }), layers);
    near(t, totalLight(images) / lightOf(radiusDeg), 1, 0.015, `pitch ${pitch}:`);

    const middle = [0, 0, 0];
    for (const { color, direction: towards, image, x, y } of pixelsOf(images))
      towards.forEach((part, axis) => (middle[axis] += part * color[1] * pixelSolidAngle(image.view, x, y)));
    const pitchDeg = (Math.atan2(middle[1], middle[2]) * 180) / Math.PI;
    near(t, pitchDeg, pitch, (0.05 * 180) / height);
  }
});

test('a blurred layer turns as a sharp one does, even with a shift', async (t) => {
  for (const shift of [{}, { x_shift: 15, y_shift: 10 }]) {
    const map = mapOf('map.png', { yaw: 40, pitch: 50, roll: 20, flip: 1, ...shift });
    const [late] = await renderSky(t, openSphere(16, { blur: 20 }), { map }, SMOOTH);
    const early = await renderSky(t, openSphere(16), { map: { ...map, blur: 20 } }, SMOOTH);
    under(
      t,
      worstError(early, ({ x, y }) => pixelOf(late, x, y)),
      0.01,
    );
  }
});

test('pixels beside a pole show their own direction', async (t) => {
  const files = { 'map.pfm': paintView(sphereView(128), (towards) => towards.map((part) => 1 + part)) };
  for (const height of [16, 128]) {
    const images = await renderSky(t, openSphere(height, { hdr: 1, blur: 5 }), { map: mapOf('map.pfm') }, files);
    // A blur only shortens a direction.
    const strays = [...pixelsOf(images)].map(({ color, direction: towards }) => {
      const shown = color.slice(0, 3).map((value) => value - 1);
      return angleBetween(
        shown.map((part) => part / Math.hypot(...shown)),
        towards,
      );
    });
    under(t, (Math.max(...strays) * height) / Math.PI, 0.15, `${height} rows, in pixels:`);
  }
});
