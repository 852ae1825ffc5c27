import { spawnSync } from 'node:child_process';
import { LAYER_TYPES } from '../../dist/compositor/layers/table.js';
import { OUTPUT_TYPES } from '../../dist/definition/output-types.js';
import { CUBE_LAYOUTS } from '../../dist/geometry/cube.js';
import { compass, faceView, paint, paintView } from '../support/images.js';
import { scratch } from '../support/project.js';
import { builtLocally, eventsOf, openFarm, PHOTO, test } from './helpers.js';

/** The keys that a type cannot do without. One that needs none is covered by being in the table. */
const NEEDS = {
  color: { color: '0.2,0.4,0.6' },
  gradient: { stops: '0:1,0,0;40:0,1,0,0.5;180:#00f' },
  sprite: { bitmap: 'puff.png', angle: 70, x_shift: '-0' },
  sphere_map: { bitmap: 'photo.pfm' },
  cube_map: { bitmap: 'strip.png' },
  q3_cube_map: { bitmap: 'box' },
  angular_map: { bitmap: 'puff.png' },
  gzdoom_sky: { bitmap: 'photo.png' },
  octahedral: { bitmap: 'puff.png' },
  perspective: { bitmap: 'puff.png' },
};

const FINISHES = [
  { output_image_format: 'png', bit_depth: 16, alpha: 1, flip: 1 },
  { output_image_format: 'exr', alpha: 1, supersampling: 3 },
  { output_image_format: 'hdr', layout: 'cross' },
  { output_image_format: 'pfm', layout: 'vertical_cross', blur: 20 },
  { output_image_format: 'ktx2', hdr: 1, mipmaps: 1 },
  { compression: 'bc7', mipmaps: 1, alpha: 1, zstd: 1 },
  { output_image_format: 'dds', mipmaps: 1, dither: 1, tonemap: 'aces', exposure: 1 },
];

/** For an output whose size is fixed, and large. */
const CHEAP = { layers: 'a_sphere_map,a_gradient' };

function everything() {
  const types = Object.keys(LAYER_TYPES);
  const layers = types.map((type, i) => [`a_${type}`, { type, ...NEEDS[type], opacity: 0.4, yaw: 25 * i }]);
  const outputs = [
    ...types.map((type) => ({ type: 'cube_map', height: 21, layers: `a_${type}` })),
    ...Object.entries(OUTPUT_TYPES).map(([type, { keys }]) => ({ type, ...(keys.height ? { height: 37 } : CHEAP) })),
    ...FINISHES.map((keys) => ({ type: 'cube_map', height: 20, ...keys })),
  ].map((keys, i) => [`out${i}`, { layers: 'all,all', ...keys }]);
  const faces = CUBE_LAYOUTS.quake.map(({ suffix, grid }) => [
    `box${suffix}.tga`,
    paintView(faceView(grid[0][0], 8), compass),
  ]);
  return {
    ...Object.fromEntries(faces),
    'photo.png': PHOTO,
    'photo.pfm': PHOTO,
    'puff.png': paint(16, 16, (x, y) => [x / 16, y / 16, 1, (x + y) / 32]),
    'strip.png': paint(48, 8, (x, y) => [x / 48, y / 8, 0.5]),
    'sky.ini': {
      project: { output: outputs.map(([name]) => name).join(',') },
      ...Object.fromEntries([...outputs, ...layers]),
      all: { type: 'group', layers: layers.map(([name]) => name).join(','), pitch: 20 },
    },
  };
}

/** Where the system allows it, a launcher under which the folder is empty. */
function blindTo({ root }) {
  const launcher = ['unshare', '-rm', 'sh', '-c', 'mount -t tmpfs none "$0" && exec "$@"', root];
  return spawnSync(launcher[0], [...launcher.slice(1), 'true']).status === 0 ? launcher : [];
}

test('every layer and output type has the bytes of a local build, from workers with only their own files', async (t) => {
  const [farm, folder] = await Promise.all([openFarm(t), scratch(t, everything())]);
  const launcher = blindTo(folder);
  if (launcher.length === 0) t.log('unshare is not allowed here, so the folder is not hidden from the workers');
  const workers = await Promise.all(['a', 'b'].map((name) => farm.worker(name, { launcher })));
  const build = farm.build(folder);
  t.is(await build.exited, 0, JSON.stringify(eventsOf(build, 'problem')));
  t.deepEqual(folder.snapshot('farm'), await builtLocally(t, folder));
  t.deepEqual(
    build.records.filter(({ event }) => !event),
    [],
  );

  for (const worker of workers) {
    const fetched = eventsOf(worker, 'source.fetched').map(({ hash }) => hash);
    t.is(new Set(fetched).size, fetched.length, 'each source travels once');
    t.true(eventsOf(worker, 'source.decoded').every(({ file }) => file.startsWith('skyloom-worker-')));
  }
  t.deepEqual(await farm.leftovers(), []);
});
