import test from 'ava';
import { render } from '../../dist/index.js';
import { oneOutput } from '../support/definitions.js';
import { paint } from '../support/images.js';
import { scratch } from '../support/project.js';
import { cube, near, openSphere, under } from '../support/sky.js';

const AUTO = { hdr: 1, blend_space: 'linear', exposure: 'auto' };
const grey = (value) => ({ type: 'color', color: `${value},${value},${value}` });
const imagesOf = (output, layers) => render(oneOutput(output, layers), { threads: 1 });

/** The green of the top left pixel, which looks at the zenith. */
const zenith = async (layers, keys) => (await imagesOf(openSphere(8, { ...AUTO, ...keys }), layers))[0].pixels[1];

test.serial('an even sky of any brightness becomes middle grey, plus the stops that are asked for', async (t) => {
  for (const value of [1e-12, 0.3, 1e12]) near(t, await zenith({ sky: grey(value) }), 0.18, 1e-5);
  near(t, await zenith({ sky: grey(7) }, { exposure: 'Auto - 1' }), 0.09, 1e-5);
  near(t, await zenith({ sky: grey(0.1) }, { blend_space: 'stored' }), 0.5, 1e-5);
  t.is(await zenith({ sky: grey(0) }), 0);
});

test.serial('the sun and a black ground are ignored, wherever they are and even under a blur', async (t) => {
  const ground = { type: 'gradient', pitch: -90, stops: '90:0,0,0; 90:0,0,0,0' };
  near(t, await zenith({ sky: grey(3), ground }), 0.18, 0.002);
  for (const yaw of [0, 0.3, 0.7, 1.2]) {
    const sun = { type: 'gradient', stops: '1:1e5,1e5,1e5; 1.2:0,0,0,0', yaw };
    near(t, await zenith({ sky: grey(1), sun }, { blur: yaw > 1 ? 10 : 0 }), 0.18, 1e-4);
  }
});

test.serial('all faces have one gain, which changes without jumps from frame to frame', async (t) => {
  const layers = (stops) => ({
    sky: grey(1),
    glow: { type: 'gradient', stops: '0:1,1,1; 25:1,1,1,0', mode: 'addition', exposure: stops },
  });
  const faces = await imagesOf(cube(3, AUTO), layers(4));
  t.is(new Set(faces.map(({ pixels }) => pixels[1])).size, 1);

  const sky = oneOutput(openSphere(2, { ...AUTO, frames: 25, output_image_format: 'pfm' }), layers('0..12'));
  const folder = await scratch(t, { 'sky.ini': sky });
  t.like(await folder.run(['build', 'sky.ini', '--threads', 1]), { status: 0 });
  const names = folder.list().filter((name) => name.endsWith('.pfm'));
  const stops = await Promise.all(names.map(async (name) => Math.log2((await folder.image(name)).data[1])));
  t.is(stops.length, 25);
  under(t, Math.max(...stops.slice(1).map((value, i) => Math.abs(value - stops[i]))), 0.1);
});

test.serial('a sky in physical units is darker by night than by day, but can be seen', async (t) => {
  const at = (sun_pitch) => zenith({ sky: { type: 'sky', sun_pitch, stars: 0 } });
  const [day, dusk, night] = [await at(30), await at(-5), await at(-40)];
  t.true(day > dusk && dusk > night && night > day / 30, `${[day, dusk, night]}`);
  under(t, night, day / 3);
});

test('convert hints at it when much of a float source is clipped', async (t) => {
  const rows = (count) => paint(40, 20, (_, y) => Array(3).fill(y < count ? 4 : 1));
  const folder = await scratch(t, { 'bright.pfm': rows(8), 'sunny.pfm': rows(1) });
  const said = async (...args) => (await folder.run(['convert', ...args, '--log-level', 'warn'])).stderr;
  t.regex(await said('bright.pfm', 'a.png'), /40% .* clipped.*--exposure auto/);
  t.is(await said('sunny.pfm', 'b.png'), '');
  t.is(await said('bright.pfm', 'c.png', '--exposure', 'auto'), '');
  under(t, Math.max(...(await folder.image('c.png')).data.slice(0, 3)), 0.8);
});
