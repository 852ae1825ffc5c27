import { toRadians } from '../../dist/geometry/vector.js';
import { pixelOf } from '../support/images.js';
import { near, open, plain, test, turnsTo } from '../support/page.js';

const EDITED = `; A sky to edit.
[project]
output = out

[out]
type = perspective
width = 200
height = 160
fov = 110
flip = 1
layers = turned

[turned]
type = group
yaw = 25 ; to the right
roll = -30
flip = 1
layers = air, glow

[air]
type = daylight
sun_yaw = 10 ; the sun
sun_pitch = 20
sun_size = 8
intensity = 0.3

[glow]
type = gradient
start_color = #ff0000
start_angle = 6
end_angle = 8
`.replaceAll('\n', '\r\n');

test('drag the sun, change a colour, add a layer, undo and save: just those lines change, and build what was on screen', async (t) => {
  const { tab, folder } = await open(t, { 'sky.ini': EDITED });
  await tab.drag('Move the sun of air', 0.7, 0.25);
  await tab.drag('Move glow', 0.3, 0.6);
  await tab.click('Pick start color');
  await tab.type('Hex', '#2080ff');
  for (const type of ['Stars', 'Fog']) {
    await tab.click(/^Add$/);
    await tab.click(type);
  }
  t.deepEqual(await tab.page.locator('#layers .name').allTextContents(), ['turned', 'fog', 'stars', 'glow', 'air']);
  await tab.press('Control+z');
  await tab.reaches();
  t.is(folder.read('sky.ini').toString(), EDITED);
  await tab.click(/^Save$/);

  const saved = folder.read('sky.ini').toString();
  const expected = EDITED.replace('air, glow', 'air, glow, stars')
    .replace('#ff0000', 'srgb(#2080ff)')
    .replace(/(sun_yaw|sun_pitch) = \d+/g, '$1 = N')
    .concat('yaw = N\r\npitch = N\r\n\r\n[stars]\r\ntype = stars\r\n');
  t.is(saved.replace(/(yaw|pitch) = (?!25 ; to)-?[\d.]+/g, '$1 = N'), expected);

  await tab.press('m');
  const screen = await tab.screen();
  near(t, screen(0.7, 0.25), [1, 1, 1], 0.01, 'the sun is where it was dropped:');
  near(t, screen(0.3, 0.6), [0x20 / 255, 0x80 / 255, 1], 0.02, 'and so is the gradient:');
  t.is((await folder.run(['build', '--threads', 1])).status, 0);
  const built = await folder.image('out.tga');
  const { width, height } = await tab.page.locator('#sky').boundingBox();
  const zoom = Math.tan(toRadians(50)) / Math.tan(toRadians(55));
  for (const [u, v] of [
    [0.7, 0.25],
    [0.3, 0.6],
    [0.1, 0.1],
    [0.5, 0.4],
    [0.9, 0.8],
    [0.6, 0.9],
  ]) {
    const [x, y] = [u - 0.5, ((v - 0.5) * height) / width].map((offset) => offset * zoom * built.width);
    near(t, screen(u, v), pixelOf(built, Math.floor(100 + x), Math.floor(80 + y)).slice(0, 3), 0.02, `at ${u}, ${v}:`);
  }
});

test('the timeline scrubs frames, the readout passes 65504, and a tab without the secret only looks', async (t) => {
  const { tab, url } = await open(t, plain('1,2,3..200001,2,3', { hdr: 1, bit_depth: 16, frames: 3 }));
  await tab.page.fill('#frame', '1');
  await turnsTo(tab, [100000, 2, 3]);
  t.regex(await tab.text('footer'), /over the 65504 that the file holds/);

  await tab.page.goto(url.replace(/#.*/, '#'));
  await tab.page.waitForSelector('#view-only');
  t.true(await tab.page.getByLabel('Opacity slider').isDisabled());
  t.is(await tab.page.locator('#save').count(), 0);
});
