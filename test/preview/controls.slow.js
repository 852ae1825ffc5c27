/** The editor's controls, in a browser. Each test looks at the lines that they write. */
import { oneOutput } from '../support/definitions.js';
import { paint } from '../support/images.js';
import { CUBE, near, open, solid, test } from '../support/page.js';

async function saved({ tab, folder }) {
  await tab.click(/^Save$/);
  return folder.read('sky.ini').toString();
}

const namesIn = ({ page }) => page.locator('#layers .name').allTextContents();
const row = ({ page }, name) => page.locator('.layer', { has: page.getByText(name, { exact: true }) });

test('a slider is one step of undo, and a picker writes light above white', async (t) => {
  const preview = await open(t, {
    'sky.ini': oneOutput({ ...CUBE, hdr: 1, blend_space: 'linear' }, { paint: solid('1,0.5,0') }),
  });
  const { tab } = preview;
  const slider = tab.page.getByLabel('Opacity slider');
  await slider.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await slider.boundingBox();
  await tab.page.mouse.move(x + width - 5, y + height / 2);
  await tab.page.mouse.down();
  await tab.page.mouse.move(x + width / 2, y + height / 2, { steps: 4 });
  await tab.page.mouse.up();
  await tab.reaches();
  near(t, (await tab.read()).color, [0.5, 0.25, 0], 0.02);
  await tab.click('Undo');
  t.true(await tab.page.getByTitle('Undo').isDisabled());

  await tab.click('Pick color');
  await tab.page.getByLabel('Intensity in stops').fill('5');
  await tab.reaches();
  t.deepEqual((await tab.read()).color, [32, 16, 0]);
  t.regex(await saved(preview), /color=32\.0,16\.0,0\n$/);
  t.true(await tab.page.isHidden('#problems'));
});

test('layers are reordered by keys and by dragging, and a new sprite is dragged once it has a bitmap', async (t) => {
  const sky = oneOutput(
    { ...CUBE, height: 64 },
    { red: solid('1,0,0,0.5'), blue: solid('0,0,1,0.5'), box: { type: 'group', layers: 'green', yaw: 20 } },
    { green: solid('0,1,0,0.1') },
  );
  const preview = await open(t, { 'sky.ini': sky, 'dot.png': paint(4, 4, () => [1, 1, 1]) });
  const { tab } = preview;
  await row(tab, 'blue').locator('.choose').focus();
  await tab.press('Enter', 'ArrowDown', 'Alt+ArrowUp');
  await tab.reaches();
  t.deepEqual(await namesIn(tab), ['box', 'green', 'red', 'blue']);
  await row(tab, 'blue').dragTo(row(tab, 'green'), { targetPosition: { x: 40, y: 4 } });
  await tab.reaches();
  t.deepEqual(await namesIn(tab), ['box', 'blue', 'green', 'red']);

  await tab.click(/^Add$/);
  await tab.page.getByRole('button', { name: 'Sprite' }).click();
  await tab.reaches('failed');
  await tab.type('Bitmap', 'dot.png');
  await tab.drag('Move sprite', 0.25, 0.3);
  await tab.press('ArrowRight');
  await tab.reaches();
  t.deepEqual((await tab.read(0.25, 0.3)).color, [1, 1, 1]);
  t.regex(await saved(preview), /layers=red,box\n.*layers=green, blue, sprite\n/s);
});

test('a drag moves the keyframe on show, and the timeline and the sun both set the time of day', async (t) => {
  const air = { type: 'sky', time: '2025-06-21T12:00Z', latitude: 70, longitude: 0, yaw: 180, stars: 0, moon: 0 };
  const spot = { type: 'gradient', start_color: '1,0,0', end_angle: 5, yaw: '-20..20', pitch: '-10..-10' };
  const preview = await open(t, { 'sky.ini': oneOutput({ ...CUBE, frames: 3 }, { air, spot }) });
  const { tab } = preview;
  await tab.page.fill('#frame', '2');
  await tab.reaches();
  await tab.drag('Move spot', 0.5, 0.5);
  await tab.page.getByLabel('Time of day').fill(String(23 * 60));
  await tab.reaches();
  t.regex(await saved(preview), /time=2025-06-21T23:00Z\n.*yaw=-20\.\.-?0(\.\d)?\npitch=-10\.\.-?0(\.\d)?\n/s);

  // The midnight sun stands low in the north, which is behind.
  await tab.click('Turn to the sun');
  await tab.drag('Move the sun of air', 0.555, 0.5);
  t.regex(await saved(preview), /time=2025-06-21T23:[23]\dZ/);
});
