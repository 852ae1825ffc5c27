import test from 'ava';
import { pixelOf, paint, random } from '../support/images.js';
import { cube, near, openSphere, pixelsOf, renderSky, totalLight, under, worstError } from '../support/sky.js';

const TURN = { yaw: 140, pitch: -55, roll: 20 };
const WHITE = { 'white.png': paint(40, 20, () => [1, 1, 1]) };

test('a view that is pasted back comes out of the same camera unchanged, up to its corners', async (t) => {
  const next = random(4);
  const view = paint(50, 28, () => [0, 0, 0].map(() => Math.round(255 * next()) / 255));
  for (const fov of [2, 75, 170]) {
    const camera = { type: 'perspective', fov, ...TURN };
    const layers = { below: { type: 'color', color: '1,0,1' }, view: { ...camera, bitmap: 'view.png' } };
    const images = await renderSky(t, { ...camera, width: 50, height: 28 }, layers, { 'view.png': view });
    under(
      t,
      worstError(images, ({ x, y }) => pixelOf(view, x, y)),
      2e-3,
      `fov ${fov}`,
    );
  }
});

test('a view covers its own solid angle, with a smooth edge, and nothing beside or behind the eye', async (t) => {
  for (const fov of [20, 90, 150]) {
    const half = Math.tan((fov * Math.PI) / 360);
    const steradians = 4 * Math.asin(Math.sin(Math.atan(half)) * Math.sin(Math.atan(half / 2)));
    const view = { type: 'perspective', bitmap: 'white.png', fov };
    near(t, totalLight(await renderSky(t, cube(48), { view: { ...view, ...TURN } }, WHITE)) / steradians, 1, 0.01);

    const pixels = [...pixelsOf(await renderSky(t, openSphere(45, { alpha: 1 }), { view }, WHITE))];
    t.true(pixels.every(({ color, direction }) => direction[2] > 0.1 || color[3] === 0));
    t.true(pixels.some(({ color }) => color[3] > 0.1 && color[3] < 0.9));
  }
});
