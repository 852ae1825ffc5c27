import test from 'ava';
import { open } from '../formats/helpers.js';
import { skyOfBothRanges, gpano, jpeg, SEGMENTS, srgbToLinear } from '../formats/photographs.js';
import { oneOutput } from '../support/definitions.js';
import { scratch } from '../support/project.js';
import { builtHere, convertHere } from '../support/projects.js';

const grey = () => [128, 128, 128];
const panoramaOf = async (folder, name) => (await open(folder.read(name))).tags?.panorama;

test('one build gives an HDR output the gain map, and an 8-bit output the base picture', async (t) => {
  const folder = await scratch(t, await skyOfBothRanges());
  t.like(await folder.run(['build', 'sky.ini', '--out', 'out']), { status: 0 });
  t.is(Math.round(255 * (await folder.image('out/base.png')).data[0]), 128);
  t.true(Math.abs((await folder.image('out/light.pfm')).data[0] - 8 * srgbToLinear(128)) < 1e-4);
});

test('a sphere map is called a panorama unless it is welded', async (t) => {
  const sky = (keys) =>
    oneOutput(
      { type: 'sphere_map', height: 8, output_image_format: 'jpg', ...keys },
      { sky: { type: 'color', color: '0,0,1' } },
    );
  const folder = await scratch(t, { 'open.ini': sky({ non_closed_horizontally: 1 }), 'welded.ini': sky() });
  for (const [name, fullWidth] of Object.entries({ open: 16, welded: undefined })) {
    await builtHere(folder, { path: `${name}.ini`, out: folder.path(name) });
    t.is((await panoramaOf(folder, `${name}/${folder.list(name)[0]}`))?.fullWidth, fullWidth);
  }
});

test('a copy keeps what its source said, and a square is no panorama', async (t) => {
  const crop = gpano({ FullPanoWidthPixels: 64, CroppedAreaLeftPixels: 5, PoseHeadingDegrees: 30, PoseRollDegrees: 2 });
  const folder = await scratch(t, {
    'crop.jpg': await jpeg(16, 8, grey, SEGMENTS.xmp(crop)),
    'whole.jpg': await jpeg(16, 8, grey),
    'square.jpg': await jpeg(8, 8, grey),
  });
  for (const name of ['crop', 'whole', 'square']) await convertHere(folder, `${name}.jpg`, `${name}.png`);
  t.like(await panoramaOf(folder, 'crop.png'), { fullWidth: 64, left: 5, width: 16, poseHeading: 30, poseRoll: 2 });
  t.like(await panoramaOf(folder, 'whole.png'), { fullWidth: 16, left: 0, width: 16 });
  t.is(await panoramaOf(folder, 'square.png'), undefined);
});
