/** Builds the guides' definitions straight from their pages, at a tiny size, and looks for what each guide promises. */
import test from 'ava';
import { compass, paintView, pixelOf, sphereView } from './support/images.js';
import { definitionsOf, PHOTOGRAPHS } from './support/manual.js';
import { scratch } from './support/project.js';
import { builtHere } from './support/projects.js';

const SIDE = 16;

async function builtGuide(t, name, { index = 0, files } = {}) {
  const text = definitionsOf(`docs/guides/${name}.md`)[index];
  const definition = text.replace(/^height=\d+/m, `height=${SIDE}`).replace(/^frames=\d+/m, 'frames=2');
  const folder = await scratch(t, { 'sky.ini': definition, ...PHOTOGRAPHS, ...files });
  t.like(await builtHere(folder), { ok: true, said: '' });
  return folder;
}

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const brightness = async (folder, name) => mean((await folder.image(name)).data);
const middleOf = async (folder, name) => pixelOf(await folder.image(name), SIDE / 2, SIDE / 2);

test.serial('an HDRI becomes six faces that are neither black nor burnt out', async (t) => {
  const folder = await builtGuide(t, 'hdri');
  t.is(folder.list('out').filter((name) => name.endsWith('.png')).length, 6);
  const level = await brightness(folder, 'out/day_back.png');
  t.true(level > 0.3 && level < 0.8, `${level}`);
});

test.serial('a grey sky is replaced, and the green land stays', async (t) => {
  const folder = await builtGuide(t, 'replace-sky');
  const { data } = await folder.image('out/evening_py.png');
  t.true(data.some((red, i) => i % 3 === 0 && data[i + 2] > red + 0.15));
  const [red, green, blue] = await middleOf(folder, 'out/evening_ny.png');
  t.true(green > 0.3 && green > red && green > blue);
});

test.serial('both patches cover a black tripod', async (t) => {
  const withTripod = paintView(sphereView(128), (direction) => (direction[1] < -0.97 ? [0, 0, 0] : compass(direction)));
  for (const index of [0, 1]) {
    const folder = await builtGuide(t, 'tripod', { index, files: { 'meadow.jpg': withTripod } });
    t.true(mean(pixelOf(await folder.image('out/clean.jpg'), SIDE, SIDE - 1)) > 0.2);
  }
});

test.serial('the night is darker than the day and the dusk, and is not black', async (t) => {
  const folder = await builtGuide(t, 'day-dusk-night');
  const hours = ['day', 'dusk', 'night'].map((hour) => brightness(folder, `out/${hour}_up.tga`));
  const [day, dusk, night] = await Promise.all(hours);
  t.true(night < Math.min(day, dusk) && night > 0.02, `${[day, dusk, night]}`);
});

test.serial('the time-lapse ends darker than it begins', async (t) => {
  const folder = await builtGuide(t, 'time-lapse');
  t.true((await brightness(folder, 'frames/evening_0001.png')) < (await brightness(folder, 'frames/evening_0000.png')));
});

test.serial("the lighting guide writes the files in its table, and hands the HDRI's sun to the engine", async (t) => {
  const folder = await builtGuide(t, 'lighting');
  t.deepEqual(folder.list('out'), ['day.ktx2', 'day.lighting.json', 'day.three.js', 'day_specular.ktx2']);
  const { sun } = JSON.parse(folder.read('out/day.lighting.json'));
  t.true(Math.abs(sun.yaw - 45.7) < 1 && Math.abs(sun.pitch - 33) < 1, JSON.stringify(sun));
  t.regex(folder.read('out/day.three.js').toString(), /DirectionalLight/);
});
