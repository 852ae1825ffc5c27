/** Which files a preset writes, what lies in them, and how it gives way to the user's keys. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { ENGINE_NAMES } from '../../dist/definition/engines.js';
import { STANDARD_FACES } from '../../dist/geometry/cube.js';
import { directionAt } from '../../dist/geometry/view.js';
import { check, convert, render } from '../../dist/index.js';
import { compass, faceView, paintView, pixelOf, sphereView } from '../support/images.js';
import { ROOT, scratch } from '../support/project.js';
import { builtHere } from '../support/projects.js';
import { near } from '../support/sky.js';

const faces = (words, extension) => words.split(' ').map((word) => `${word}.${extension}`);
const QUAKE = 'ft bk lf rt up dn';

/** What follows the output's name. */
const FILES = {
  three: ['.ktx2', '.three.js', '_specular.ktx2'],
  babylon: ['.env', '.babylon.js'],
  luanti: [...faces('_top _bottom _east _west _south _north', 'png'), '.luanti.lua'],
  blender: ['.exr', '.blender.py'],
  godot: ['.hdr', '.godot.gd'],
  quake3: [...faces('_ft _bk _lf _rt _up _dn', 'tga'), '.shader'],
  bevy: ['.ktx2', '.bevy.rs', '_specular.ktx2', '_diffuse.ktx2'],
  filament: ['.ktx', '.filament.js', '_specular.ktx'],
  unreal: ['.dds', '.unreal.py'],
  source: [...faces(QUAKE, 'vtf'), ...faces(QUAKE, 'vmt'), '.source.txt'],
  goldsrc: [...faces(QUAKE, 'tga'), '.goldsrc.txt'],
  unity: [...faces('_front _back _left _right _up _down', 'png'), '.unity.txt'],
  gzdoom: [...faces('_n _e _s _w _t _b', 'png'), 'GLDEFS.panorama', '.gzdoom.txt'],
  minecraft: [...faces('_0 _1 _2 _3 _4 _5', 'png'), '.minecraft.txt'],
};

const COMPASS = paintView(sphereView(64), compass);

const project = (keys, name = 'day', layer = { type: 'color', color: '0.2,0.4,0.6' }) => ({
  project: { output: name },
  [name]: { ...keys, layers: 'paint' },
  paint: layer,
});

/** Plans without rendering. Each problem quotes the line that it names. */
async function planned(t, definition, options) {
  const folder = await scratch(t, { 'sky.ini': definition });
  const [{ outputs, problems }] = (await check(folder.path('sky.ini'), options)).projects;
  const lines = folder.read('sky.ini').toString().split('\n');
  return {
    names: outputs.map(({ output }) => output),
    files: outputs.flatMap(({ files }) => files.map((file) => file.split(/[\\/]/).at(-1))),
    said: problems.map(({ severity, line, message }) => `${severity} at ${lines[line - 1]}: ${message}`),
  };
}

for (const engine of ENGINE_NAMES) {
  test(`engine=${engine} is all that an output needs`, async (t) => {
    const { files, said } = await planned(t, project({ engine }, 'panorama'));
    t.deepEqual(said, []);
    t.deepEqual(
      files,
      FILES[engine].map((end) => (end.startsWith('GLDEFS') ? end : `panorama${end}`)),
    );
    t.true(readFileSync(join(ROOT, 'docs/engines.md'), 'utf8').includes(`\n| [\`${engine}\`](#`));
  });
}

test("the user's keys win, and the preset's others follow them", async (t) => {
  const cases = [
    [{ engine: 'three', output_image_format: 'jpg' }, 'day_px.jpg', 'day.three.js'],
    [{ engine: 'three', type: 'sphere_map' }, 'day.hdr', 'day.hdr'],
    [{ engine: 'three', compression: 'etc1s' }, 'day.ktx2', 'day_specular.ktx2'],
    [{ engine: 'three', prefilter: 'none' }, 'day.ktx2', 'day.three.js'],
    [{ engine: 'three', prefilter: 'ggx', roughness: 0.3 }, 'day.ktx2', 'day.ktx2'],
    [{ engine: 'bevy', compression: 'bc7', mipmaps: 1, levels: 3, width: 64 }, 'day.ktx2', 'day_diffuse.ktx2'],
    [{ engine: 'bevy', output_image_format: 'dds' }, 'day.dds', 'day_diffuse.dds'],
    [{ engine: 'babylon', output_image_format: 'png' }, 'day_px.png', 'day.babylon.js'],
    [{ engine: 'blender', hdr: 0 }, 'day.png', 'day.blender.py'],
    [{ engine: 'godot', layout: 'strip' }, 'day.hdr', 'day.hdr'],
    [{ engine: 'unity', hdr: 1 }, 'day_front.exr', 'day.unity.txt'],
    [{ engine: 'gzdoom', type: 'gzdoom_sky' }, 'day.png', 'day.gzdoom.txt'],
    [{ engine: 'Minetest', engine_files: 0 }, 'day_top.png', 'day_north.png'],
  ];
  for (const [keys, first, last] of cases) {
    const { files, said } = await planned(t, project(keys));
    t.deepEqual([said, files[0], files.at(-1)], [[], first, last], JSON.stringify(keys));
  }
  const inherited = await planned(t, project({ engine: 'luanti' }), { set: ['project.output_image_format=jpg'] });
  t.is(inherited.files[0], 'day_top.jpg');
});

test('what an engine cannot load is said once, at the line that caused it', async (t) => {
  const cases = [
    [{ engine: 'three', compression: 'none' }, /^warning at compression=none: .* flat picture/],
    [{ engine: 'three', compression: 'bc6h' }, /^warning at compression=bc6h: .* BC6H/],
    [{ engine: 'three', output_image_format: 'dds' }, /^warning at output_image_format=dds: .* as DDS/],
    [{ engine: 'three', roughness_map: 'linear' }, /^warning at roughness_map=linear: .* "filament"/],
    [{ engine: 'three', roughness: 0.5 }, /^error at roughness=0.5: /],
    [{ engine: 'babylon', output_image_format: 'ktx2' }, /^warning at output_image_format=ktx2: /],
    [{ engine: 'babylon', height: 100 }, /^error at height=100: .* powers of two/],
    [{ engine: 'bevy', compression: 'etc1s' }, /^warning at compression=etc1s: /],
    [{ engine: 'bevy', compression: 'uastc' }, /^warning at compression=uastc: .* hdr/],
    [{ engine: 'unreal', compression: 'bc7' }, /^warning at compression=bc7: /],
    [{ engine: 'unreal', axes: 'standard' }, /^warning at axes=standard: /],
    [{ engine: 'luanti', layout: 'quake' }, /^warning at layout=quake: .* layout=luanti/],
    [{ engine: 'luanti', type: 'sphere_map' }, /^warning at type=sphere_map: /],
    [{ engine: 'blender', non_closed_horizontally: 0 }, /^warning at non_closed_horizontally=0: .* welded/],
    [{ engine: 'quake3', output_image_format: 'webp' }, /^warning at output_image_format=webp: /],
    [{ engine: 'quake3', height: 4096 }, /^warning at height=4096: .* crash/],
    [{ engine: 'goldsrc', height: 512 }, /^warning at height=512: /],
    [{ engine: 'minecraft' }, /^warning at engine=minecraft: .* "panorama"/],
    [{ engine: 'bevvy', height: 8 }, /^error at engine=bevvy: .* Did you mean "bevy"/],
  ];
  for (const [keys, message] of cases) {
    const { said } = await planned(t, project(keys));
    t.is(said.length, 1, said.join('\n'));
    t.regex(said[0] ?? '', message);
  }
});

test("Unreal's and Filament's cubes are stored in their own axes", async (t) => {
  const folder = await scratch(t, { 'compass.png': COMPASS });
  const shows = { unreal: ([a, b, c]) => [b, c, a], filament: ([a, b, c]) => [-a, b, c] };
  for (const [engine, file] of Object.entries({ unreal: 'unreal.dds', filament: 'filament.ktx' })) {
    const flags = { engine, size: 8, prefilter: 'none', threads: 1 };
    t.true((await convert(folder.path('compass.png'), folder.path(engine), flags)).ok);
    const cube = await folder.image(file);
    for (const [index, face] of STANDARD_FACES.entries()) {
      const stored = directionAt(faceView(face, 8), 1.5, 2.5);
      near(t, pixelOf(cube, 1, 8 * index + 2).slice(0, 3), compass(shows[engine](stored)), 0.02, engine);
    }
  }
  const { projects } = await convert(folder.path('filament.ktx'), folder.path('back.png'), { threads: 1 });
  t.regex(projects[0].problems[0].message, /mirrored for Filament/);
});

test('frames, --only, chains and the cache see the maps that a preset adds', async (t) => {
  const keys = { engine: 'bevy', height: 8, frames: 2, exposure: '0..1' };
  const all = ['0000', '0001'].flatMap((frame) => ['', '_specular', '_diffuse'].map((map) => `day_${frame}${map}`));
  const only = async (name) => (await planned(t, project(keys), { only: [name] })).names;
  t.deepEqual(await only('day'), all);
  t.deepEqual(await only('day_0001'), all.slice(3));
  t.deepEqual(await only('day_diffuse'), [all[2], all[5]]);

  const reader = project({ type: 'sphere_map', height: 4, hdr: 1 }, 'copy', {
    type: 'cube_map',
    bitmap: 'day_0001_diffuse.ktx2',
  });
  const folder = await scratch(t, { 'a.ini': reader, 'b.ini': project(keys) });
  t.like(await builtHere(folder), { said: '', written: ['copy', ...all].sort() });
  near(t, pixelOf(await folder.image('copy.exr'), 1, 1).slice(0, 3), [0.4, 0.8, 1.2], 0.01);
  t.regex(folder.read('day_0001.bevy.rs').toString(), /specular_map: asset_server.load\("day_0001_specular.ktx2"\)/);
  await folder.write({ 'b.ini': project({ ...keys, mipmaps: 1 }) });
  t.like(await builtHere(folder), { said: '', written: ['day_0000', 'day_0001'] });

  const images = await render(folder.path('b.ini'), { output: 'day', threads: 1 });
  t.deepEqual([images.length, images[6].name], [12, 'day_0001_px']);

  const clash = { ...project({ engine: 'three' }), project: { output: 'day, day_specular' } };
  const { said } = await planned(t, { ...clash, day_specular: { type: 'cube_map', layers: 'paint' } });
  t.regex(said[0], /"day_specular" is both an output and a map that "engine" adds to "day"/);
});

test('convert needs no extension, and follows its source as far as the engine goes', async (t) => {
  const folder = await scratch(t, { 'my.sky.png': COMPASS, 'wide.pfm': paintView(sphereView(140), compass) });
  t.like(await folder.run(['convert', 'my.sky.png', 'wide.pfm', 'out/', '--engine', 'bevy']), { status: 0 });
  t.deepEqual(folder.list('out'), ['my.sky', 'wide'].flatMap((name) => FILES.bevy.map((end) => name + end)).sort());
  t.like(await folder.image('out/my.sky.ktx2'), { width: 16, sample: 'u8' });
  t.like(await folder.image('out/wide.ktx2'), { width: 32, sample: 'f32' });

  const into = async (output, flags) => {
    const { projects } = await convert(folder.path('wide.pfm'), folder.path(output), { threads: 1, ...flags });
    t.deepEqual(projects[0].problems, []);
  };
  await into('a/day', { engine: 'blender' });
  await into('a/day.jpg', { engine: 'godot', size: 16 });
  t.deepEqual(folder.list('a'), ['day.blender.py', 'day.exr', 'day.godot.gd', 'day.jpg']);
  t.like(await folder.image('a/day.exr'), { width: 140, height: 70 });
});

test('a name stays text in a snippet, or is refused', async (t) => {
  const name = 'a"); b(\'${c}` #?%';
  const folder = await scratch(t, { 'compass.png': COMPASS });
  const into = async (engine, output = name) =>
    (await convert(folder.path('compass.png'), folder.path(output), { engine, size: 4, threads: 1 })).projects[0];
  // Windows has no such file names.
  if (process.platform !== 'win32') {
    await Promise.all(['babylon', 'blender'].map((engine) => into(engine)));
    let url;
    const BABYLON = { CubeTexture: { CreateFromPrefilteredData: (given) => (url = given) } };
    new Function('BABYLON', 'scene', folder.read(`${name}.babylon.js`))(BABYLON, { createDefaultSkybox() {} });
    t.is(decodeURIComponent(new URL(url, 'file:///').pathname), `/${name}.env`);
    t.true(folder.read(`${name}.blender.py`).includes(`load(${JSON.stringify(`//${name}.exr`)})`));
    t.regex((await into('unity', 'a\nb')).problems.find(({ severity }) => severity === 'error').message, /control/);
  }
  for (const engine of ['luanti', 'quake3', 'goldsrc', 'gzdoom']) {
    t.regex((await into(engine, 'a^[b')).problems[0].message, /cannot stand in an engine's script/);
  }
});
