/** The other converters. Each gives a command that turns a sphere map into standard faces, and reads them back. */
import { spawnSync } from 'node:child_process';
import { basename, dirname, extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { paint, pixelOf, readImage } from '../../test/support/images.js';
import { scratch } from './inputs.js';
import { note } from './report.js';

export const FACES = ['px', 'nx', 'py', 'ny', 'pz', 'nz'];

const folderFor = (peer) => dirname(scratch('peers', peer, 'file'));
export const readFaces = (pathOf) => Promise.all(FACES.map((face) => readImage(pathOf(face))));

/** `flags` are those of remap.py. OpenCV writes no TGA, and BMP is the same pixels under another header. */
function remap(sources, size, { extension = 'bmp', flags = [] } = {}) {
  const [script, folder] = [fileURLToPath(new URL('remap.py', import.meta.url)), folderFor(`opencv${flags.join('')}`)];
  const pathOf = (face) => join(folder, `0_${face}.${extension}`);
  return {
    command: ['/usr/bin/python3', script, ...flags, `${size}`, extension, folder, ...sources],
    pathOf,
    faces: () => readFaces(pathOf),
  };
}

const PEERS = {
  OpenCV: {
    needs: 'python3-opencv and python3-openimageio',
    probe: ['/usr/bin/python3', '-c', 'import cv2, OpenImageIO'],
    convert: remap,
  },

  ffmpeg: {
    needs: 'ffmpeg',
    probe: ['ffmpeg', '-version'],
    convert([source], size) {
      const strip = join(folderFor('ffmpeg'), 'strip.bmp');
      const filter = `v360=e:c6x1:interp=lanczos:w=${6 * size}:h=${size}`;
      return {
        command: ['ffmpeg', '-v', 'error', '-y', '-i', source, '-vf', filter, strip],
        async faces() {
          const image = await readImage(strip);
          return FACES.map((_, face) => paint(size, size, (x, y) => pixelOf(image, face * size + x, y)));
        },
      };
    },
  },

  cmgen: {
    needs: 'libfilament-tools',
    probe: ['cmgen', '--help'],
    convert: ([source], size) => ({
      command: [
        'cmgen',
        '--quiet',
        '--no-mirror',
        '--format=hdr',
        `--size=${size}`,
        `--extract=${folderFor('cmgen')}`,
        source,
      ],
      faces: () => readFaces((face) => join(folderFor('cmgen'), basename(source, extname(source)), `${face}.hdr`)),
    }),
  },
};

export const PEER_NAMES = Object.keys(PEERS);

const leftOut = new Set();
export const leaveOut = (name) => leftOut.add(name);

/** Filters differ, and some peers are half a texel off. A wrong face or turn scores under 20. */
export const SAME_PICTURE_DB = 25;

/** A peer's converter, or nothing, with a word on what to install. */
export function peer(name) {
  if (leftOut.has(name)) return undefined;
  const { needs, probe, convert } = PEERS[name];
  if (spawnSync(probe[0], probe.slice(1)).status === 0) return convert;
  note(name, `passed over: install ${needs}`);
  return undefined;
}

/** How alike two sets of faces are, in dB. Values are clipped at 1, where a sun would drown all else. */
export function likeness(ours, theirs) {
  let [sum, count] = [0, 0];
  ours.forEach((face, index) => {
    const other = theirs[index];
    for (let pixel = 0; pixel < face.width * face.height; pixel++, count += 3) {
      for (let c = 0; c < 3; c++) {
        sum +=
          (Math.min(1, face.data[pixel * face.channels + c]) - Math.min(1, other.data[pixel * other.channels + c])) **
          2;
      }
    }
  });
  return -10 * Math.log10(sum / count);
}
