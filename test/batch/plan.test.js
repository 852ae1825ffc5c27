import test from 'ava';
import { check } from '../../dist/index.js';
import { oneOutput, toIni } from '../support/definitions.js';
import { paint } from '../support/images.js';
import { scratch } from '../support/project.js';
import { builtHere, plain, redOf, twoOutputs } from '../support/projects.js';

const WHITE = { white: { type: 'color', color: '1,1,1' } };

async function problemsOf(t, output, layers = WHITE, files = {}) {
  const folder = await scratch(t, { 'sky.ini': oneOutput(output, layers), ...files });
  return (await check(folder.path('sky.ini'))).projects[0].problems
    .map(({ severity, message }) => `${severity}: ${message}`)
    .join('\n');
}

const quake = (height, output_image_format = 'tga') => ({ type: 'q3_cube_map', height, output_image_format });
const sphere = { type: 'sphere_map', height: 8 };
const square = paint(10, 10, () => [1, 1, 1]);
const layer = (type, keys) => ({ layer: { type, bitmap: 'a.png', ...keys } });

const ADVICE = {
  'TGA faces of 2048': [[quake(2048)], /^$/],
  'faces of 4096': [[quake(4096)], /^warning: .*crash Quake 3/],
  'PNG faces of 2048': [[quake(2048, 'png')], /^warning: .*crash Quake 3/],
  'WebP faces': [[quake(64, 'webp')], /^warning: Quake 3 cannot load WebP/],
  'PNG faces beside old TGA ones': [
    [quake(64, 'png'), WHITE, { 'out_ft.tga': square }],
    /^warning: .*load the \.tga faces/,
  ],
  'Minecraft in TGA': [[{ type: 'cube_map', layout: 'minecraft' }], /^warning: Minecraft cannot load TGA/],
  'mipmaps in TGA': [[{ ...sphere, mipmaps: 1 }], /^warning: TGA cannot hold mipmaps/],
  'a format that is not written': [[quake(8, 'gif')], /^error: output_image_format: "gif" is not known/],
  'a sphere map that is not 2:1': [[sphere, layer('sphere_map'), { 'a.png': square }], /^warning: .*10×10, not 2:1/],
  'a sprite that meets itself': [
    [sphere, layer('sprite', { angle: 300 }), { 'a.png': square }],
    /^warning: .*shrinks to 254\.6°/,
  ],
  'a square for a cube map': [
    [sphere, layer('cube_map'), { 'a.png': square }],
    /^error: This 10×10 image is no cube map/,
  ],
  'a wrong value and an unreadable bitmap': [
    [sphere, layer('sphere_map', { yaw: 'x' }), { 'a.png': 'text' }],
    /^error: Cannot read .*\nerror: yaw/,
  ],
  'two whole sets of faces': [
    [sphere, layer('cube_map'), Object.fromEntries([...'012345neswtb'].map((face) => [`a_${face}.png`, square]))],
    /^warning: This reads a_0\.png .*not a_n\.png/,
  ],
  'a cube map with a face missing': [
    [
      sphere,
      layer('cube_map'),
      Object.fromEntries('ft bk lf rt dn'.split(' ').map((face) => [`a_${face}.png`, square])),
    ],
    /^error: Cannot find .*a_up\.png/,
  ],
};

for (const [title, [args, expected]] of Object.entries(ADVICE))
  test(`check on ${title}`, async (t) => t.regex(await problemsOf(t, ...args), expected));

test('files are found in another case, and under the code page in which they exist', async (t) => {
  const text = toIni(twoOutputs({ bitmap: '\xe9t\xe9.PNG', project: { input_path: '.\\ART\\' } }));
  for (const [name, red] of [
    ['été.png', 1],
    ['йtй.png', 2],
  ]) {
    const folder = await scratch(t, { 'sky.ini': Buffer.from(text, 'latin1'), [`art/${name}`]: plain(red) });
    await builtHere(folder);
    t.is(await redOf(folder, 'out/a.tga'), red);
  }
});

test('engine files name the faces as the engine will look for them', async (t) => {
  const cube = (layout, output_path) => ({
    type: 'cube_map',
    layout,
    output_path,
    height: 4,
    layers: 'white',
    engine_files: 1,
  });
  const outputs = { q: cube('quake', 'base/env/day'), g: cube('gzdoom', 'textures'), sky1: cube('optifine', '.') };
  const folder = await scratch(t, {
    'sky.ini': { project: { output: 'q,g,sky1', output_image_format: 'png' }, ...outputs, ...WHITE },
  });
  await builtHere(folder);
  t.regex(`${folder.read('base/env/day/q.shader')}`, /^textures\/skies\/q\n\{\n[^}]*\tskyparms env\/day\/q - -\n\}\n$/);
  t.is(
    `${folder.read('textures/GLDEFS.g')}`,
    `skybox "g" fliptop\n{\n${[...'neswtb'].map((face) => `\t"textures/g_${face}.png"\n`).join('')}}\n`,
  );
  t.is(`${folder.read('sky1.properties')}`, 'source=./sky1.png\nblend=replace\nrotate=false\n');
});

test('a name that would be code in a script is refused', async (t) => {
  const name = 'a } evil {';
  const folder = await scratch(t, {
    'sky.ini': { project: { output: name }, [name]: { ...quake(4), layers: 'white', engine_files: 1 }, ...WHITE },
  });
  t.regex((await builtHere(folder)).said, /sky\.ini:8: .* cannot stand in an engine's script/);
});
