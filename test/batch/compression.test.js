import test from 'ava';
import { check } from '../../dist/index.js';
import { oneOutput } from '../support/definitions.js';
import { compass, paintView, sphereView } from '../support/images.js';
import { scratch } from '../support/project.js';
import { builtHere } from '../support/projects.js';

const PHOTO = paintView(sphereView(128), compass);
const BRIGHT = paintView(sphereView(64), (direction) => compass(direction).map((value) => 400 * value));

const project = (keys, bitmap = 'photo.png') => ({
  'sky.ini': oneOutput({ type: 'cube_map', height: 16, ...keys }, { photo: { type: 'sphere_map', bitmap } }),
  [bitmap]: bitmap === 'photo.png' ? PHOTO : BRIGHT,
});

const meanError = (a, b) => {
  const errors = Array.from({ length: 3 * a.width * a.height }, (_, i) => {
    const at = ({ channels, data }) => data[Math.floor(i / 3) * channels + (i % 3)];
    return Math.abs(at(a) - at(b));
  });
  return errors.reduce((sum, error) => sum + error) / errors.length;
};

const SCHEDULED = {
  'a BC7 cube with mipmaps': { compression: 'bc7', output_image_format: 'dds', mipmaps: 1, height: 36 },
  'a BC6H cube in Zstandard': { compression: 'bc6h', hdr: 1, zstd: 1, mipmaps: 1, height: 36 },
  'a BC1 cross whose faces share blocks': { compression: 'bc1', layout: 'cross', height: 30 },
  'a UASTC sphere map': { compression: 'uastc', type: 'sphere_map', height: 32 },
};

for (const [name, keys] of Object.entries(SCHEDULED)) {
  test.serial(`${name} looks like a plain one, and has the same bytes on any schedule`, async (t) => {
    const folder = await scratch(t, project(keys));
    t.true((await builtHere(folder)).ok);
    const [file] = folder.list().filter((path) => path.startsWith('out'));
    const [bytes, image] = [folder.read(file), await folder.image(file)];
    t.like(await builtHere(folder, { threads: keys.compression === 'uastc' ? 1 : 2, tile: 3, force: true }), {
      written: ['out'],
    });
    t.deepEqual(folder.read(file), bytes);

    await folder.write(project({ ...keys, compression: 'none', output_image_format: file.split('.').at(-1) }));
    t.like(await builtHere(folder), { written: ['out'] });
    // The compass is steep in two directions at once, which no line of colours fits. A misplaced block errs by far more.
    const error = meanError(image, await folder.image(file));
    t.true(error < 0.02, `${error}`);
  });
}

const REFUSED = [
  [{ output_image_format: 'png', compression: 'bc7' }, 'compression', /PNG cannot hold BC7. Write it as DDS or KTX2/],
  [{ output_image_format: 'dds', compression: 'uastc' }, 'compression', /DDS cannot hold UASTC. Write it as KTX2/],
  [{ output_image_format: 'vtf', compression: 'bc7' }, 'compression', /VTF cannot hold BC7/],
  [{ compression: 'bc7', hdr: 1 }, 'compression', /BC7 cannot hold hdr.* use bc6h or uastc/],
  [{ output_image_format: 'vtf', compression: 'bc1', hdr: 1 }, 'compression', /BC1 cannot hold hdr/],
  [{ compression: 'bc6h', hdr: 0 }, 'compression', /BC6H holds only hdr/],
  [{ compression: 'etc1s', height: 1280, mipmaps: 1 }, 'compression', /ETC1S holds 12582912 texels at most/],
  [{ compression: 'uastc', type: 'sphere_map', height: 8200 }, 'height', /over the limit of UASTC/],
  [{ compression: 'etc1s', zstd: 1 }, 'zstd', /ETC1S is packed already/],
  [{ output_image_format: 'dds', zstd: 1 }, 'zstd', /DDS cannot hold Zstandard/],
  [{ zstd: 1, height: 8192 }, 'zstd', /over Zstandard's limit/],
  [{ output_image_format: 'vtf', height: 100 }, 'height', /powers of two, such as 64 or 128/],
  [{ output_image_format: 'env', height: 48 }, 'height', /powers of two/],
  [{ output_image_format: 'env', type: 'sphere_map' }, 'type', /holds only a cube map/],
];

test('a texture that cannot be written is an error at the key to blame, which check finds', async (t) => {
  const folder = await scratch(t);
  for (const [keys, key, message] of REFUSED) {
    await folder.write(project(keys));
    const { ok, projects } = await check(folder.root);
    const [problem, ...others] = projects[0].problems;
    t.deepEqual([ok, problem.severity, others], [false, 'error', []]);
    t.regex(problem.message, message);
    t.true(folder.read('sky.ini').toString().split('\n')[problem.line - 1].startsWith(key), problem.message);
  }
});

test('what a texture cannot keep brings a warning', async (t) => {
  const warned = [
    [{ compression: 'bc1', alpha: 1 }, /BC1 cannot hold alpha/],
    [{ output_image_format: 'vtf', hdr: 1, alpha: 1 }, /VTF with hdr cannot hold alpha/],
    [{ compression: 'bc7', height: 10 }, /may refuse BC7 of 10×10/],
    [{ compression: 'bc7', quality: 50 }, /BC7 has one quality/],
    [{ output_image_format: 'env' }, /pixels of \[out\] are brighter than 255/],
    [{ output_image_format: 'vtf', hdr: 1 }, /brighter than 8/],
  ];
  for (const [keys, message] of warned) {
    const { ok, said } = await builtHere(await scratch(t, project(keys, 'bright.pfm')));
    t.true(ok);
    t.regex(said, message);
  }
});

test('convert writes a Source sky with its materials, plain unless HDR is asked for', async (t) => {
  const folder = await scratch(t, { 'pano.pfm': paintView(sphereView(72), compass) });
  const convert = (...args) => folder.run(['convert', 'pano.pfm', ...args, '--layout', 'source', '--engine-files']);
  t.like(await convert('day.vtf', '--compression', 'bc1'), { status: 0 });
  t.is(folder.list().length, 13);
  t.like(await folder.image('dayft.vtf'), { width: 16 });
  const rest = '\t"$nofog" "1"\n\t"$ignorez" "1"\n}\n';
  t.is(folder.read('dayft.vmt').toString(), `"UnlitGeneric"\n{\n\t"$basetexture" "skybox/dayft"\n${rest}`);

  t.like(await convert('day_hdr.vtf', '--bit-depth', 16), { status: 0 });
  const textures = '\t"$basetexture" "skybox/dayup"\n\t"$hdrcompressedtexture" "skybox/day_hdrup"\n';
  t.is(folder.read('day_hdrup.vmt').toString(), `"Sky"\n{\n${textures}${rest}`);
});

test('convert makes a cube for an .env, and lets the compression settle hdr', async (t) => {
  const folder = await scratch(t, { 'pano.pfm': paintView(sphereView(72), compass), 'photo.png': PHOTO });
  const convert = async (...args) =>
    t.like(await folder.run(['convert', ...args, '--log-level', 'warn']), { status: 0, stderr: '' });
  await convert('pano.pfm', 'sky.env');
  t.like(await folder.image('sky.env'), { width: 16 });
  await convert('pano.pfm', 'a.ktx2', '--compression', 'bc7', '--zstd');
  await convert('photo.png', 'b.ktx2', '--compression', 'bc6h');
  t.deepEqual([folder.read('a.ktx2').readUInt32LE(12), folder.read('b.ktx2').readUInt32LE(12)], [146, 143]);
});
