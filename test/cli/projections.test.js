import test from 'ava';
import { OUTPUT_TYPE_NAMES } from '../../dist/definition/output-types.js';
import { SOURCE_TYPES } from '../../dist/plan/convert/sense.js';
import { compass, paint, paintView, sphereView } from '../support/images.js';
import { scratch } from '../support/project.js';
import { LEVEL, under, worstError } from '../support/sky.js';

const PANORAMA = { 'pano.png': paintView(sphereView(128), compass) };
const quietly = async (t, folder, line) =>
  t.like(await folder.run(['convert', ...line.split(' '), '--log-level', 'warn']), { status: 0, stderr: '' });

test('convert reads every projection that it writes', (t) =>
  t.deepEqual(
    SOURCE_TYPES,
    OUTPUT_TYPE_NAMES.filter((name) => name !== 'q3_cube_map'),
  ));

test('a panorama goes to an octahedral map and back at its own size', async (t) => {
  const folder = await scratch(t, PANORAMA);
  await quietly(t, folder, 'pano.png square.png --to octahedral');
  t.like(await folder.image('square.png'), { width: 64, height: 64 });
  await quietly(t, folder, 'square.png back.png --from octahedral --to sphere_map');
  const back = { ...(await folder.image('back.png')), view: sphereView(128) };
  t.like(back, { width: 128, height: 64 });
  under(
    t,
    worstError([back], ({ direction }) => compass(direction)),
    3 * LEVEL,
  );
});

test('a view goes back to its place on a sphere map, which is clear elsewhere', async (t) => {
  const folder = await scratch(t, PANORAMA);
  await quietly(t, folder, 'pano.png view.png --to perspective --fov 70 --yaw 90 --size 64');
  await quietly(t, folder, 'view.png back.png --from perspective --from-fov 70 --yaw 90 --size 128');
  const back = { ...(await folder.image('back.png')), view: sphereView(128) };
  const expected = ({ direction, color }) =>
    direction[0] > 0.96 ? [...compass(direction), 1] : direction[0] < 0.7 ? color.with(3, 0) : undefined;
  t.like(back, { height: 64, channels: 4 });
  under(t, worstError([back], expected), 3 * LEVEL);
});

test('a square photograph that is no probe is told of --from perspective and --from octahedral', async (t) => {
  const folder = await scratch(t, {
    'flat.png': paint(64, 64, (x, y) => [x / 64, y / 64, 0.5 + 0.4 * Math.sin(x / 5 + y / 3)]),
  });
  const { stderr } = await folder.run(['convert', 'flat.png', 'map.png', '--to', 'sphere_map']);
  t.regex(stderr, /--from perspective.*--from octahedral/);
});
