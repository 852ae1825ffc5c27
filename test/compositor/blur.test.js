import test from 'ava';
import { angleBetween, direction, toRadians } from '../../dist/geometry/vector.js';
import { cube, near, openSphere, pixelsOf, renderSky, totalLight, under, worstError } from '../support/sky.js';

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
