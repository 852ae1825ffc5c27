/** The files that people download and write, from 8192×4096 to six 2048 faces, against OpenCV with each of its filters. */
import { rmSync, statSync } from 'node:fs';
import { readImage } from '../../test/support/images.js';
import { GRAINY } from '../support/grainy.js';
import { scratch } from '../support/inputs.js';
import { race, skyloom } from '../support/measure.js';
import { FACES, likeness, peer, SAME_PICTURE_DB } from '../support/peers.js';
import { atLeast, atMost, decibels, heading, megabytes, note, times, timing } from '../support/report.js';

const SIZE = 2048;
const MOST_FILE_GROWTH = 1.25;

/** `target` is the least speed against OpenCV's Lanczos. */
const ROWS = {
  'jpeg-tga': { from: 'JPEG', to: 'tga', target: 2.3 },
  'jpeg-png': { from: 'JPEG', to: 'png', target: 2.2 },
  'jpeg-jpeg': { from: 'JPEG', to: 'jpg', flags: ['--quality', 95], target: 2 },
  'progressive-tga': { from: 'Progressive JPEG', to: 'tga', target: 2 },
  'png-png': { from: 'PNG', to: 'png', target: 1.8 },
  'piz-hdr': { from: 'Float PIZ', to: 'hdr', target: 2.5 },
  'zip-hdr': { from: 'Half ZIP', to: 'hdr', target: 2.5 },
  'dwab-hdr': { from: 'Half DWAB', to: 'hdr', target: 2.5 },
  'zip-exr': { from: 'Half ZIP', to: 'exr', flags: ['--bit-depth', 32], target: 2 },
};

const bytesOf = ({ pathOf }) => FACES.reduce((sum, face) => sum + statSync(pathOf(face)).size, 0);

async function contest({ from, to, flags = [], target }, remap) {
  const source = await GRAINY[from]();
  heading(`8192×4096 ${from} (${megabytes(statSync(source).size / 1e6)}) to six ${SIZE} .${to} faces`);
  const extension = to === 'tga' ? 'bmp' : to;
  const contenders = {
    Skyloom: {
      command: skyloom(
        'convert',
        source,
        scratch('formats', `sky.${to}`),
        '--to',
        'cube_map',
        '--size',
        SIZE,
        ...flags,
      ),
      pathOf: (face) => scratch('formats', `sky_${face}.${to}`),
    },
    'OpenCV, Lanczos': remap([source], SIZE, { extension }),
    'OpenCV, bilinear': remap([source], SIZE, { extension, flags: ['--bilinear'] }),
  };
  const results = race(Object.fromEntries(Object.entries(contenders).map(([name, { command }]) => [name, command])));
  for (const [name, result] of Object.entries(results)) timing(name, result);

  const [ours, lanczos, bilinear] = Object.keys(contenders).map((name) => ({ ...contenders[name], ...results[name] }));
  atLeast('speed against Lanczos', lanczos.seconds / ours.seconds, target);
  note('speed against bilinear', times(bilinear.seconds / ours.seconds));
  atMost(
    `our ${megabytes(bytesOf(ours) / 1e6)} of files against Lanczos`,
    bytesOf(ours) / bytesOf(lanczos),
    MOST_FILE_GROWTH,
  );
  // One side has both sky and ground, and reading all six would take longer than the race.
  const [own, theirs] = [await readImage(ours.pathOf('px')), await readImage(lanczos.pathOf('px'))];
  atLeast('the same picture', likeness([own], [theirs]), SAME_PICTURE_DB, decibels);
  for (const { pathOf } of Object.values(contenders)) for (const face of FACES) rmSync(pathOf(face));
}

export async function formats(rows) {
  const remap = peer('OpenCV');
  if (remap) for (const row of rows) await contest(ROWS[row], remap);
}

formats.rows = Object.keys(ROWS);
