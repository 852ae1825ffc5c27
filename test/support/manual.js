/** The pages of the manual, and the definitions that they show. */
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { compass, paint, paintView, sphereView } from './images.js';
import { ROOT } from './project.js';

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name.replaceAll('\\', '/')}`),
];
export const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');

const PHOTO = paintView(sphereView(64), compass);

/** A blue sky with a sun of about 5000 at a yaw of 45.7° and a pitch of 33°, as an uncompressed Radiance file. */
function sunnyHdri() {
  const pixels = Buffer.alloc(256 * 128 * 4, Uint8Array.of(77, 102, 154, 128));
  pixels.set([156, 140, 125, 141], (40 * 256 + 160) * 4);
  return Buffer.concat([Buffer.from('#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 128 +X 256\n'), pixels]);
}

/** The images that the manual's definitions read. */
export const PHOTOGRAPHS = {
  'meadow.jpg': PHOTO,
  'art/meadow.jpg': PHOTO,
  'meadow.hdr': sunnyHdri(),
  'overcast.jpg': paintView(sphereView(64), ([, up]) => (up > 0 ? [0.9, 0.9, 0.9] : [0.2, 0.4, 0.1])),
  'floor.png': paint(8, 8, () => [1, 0, 0]),
};

export const definitionsOf = (page) => [...textOf(page).matchAll(/```ini\n([^`]*)```/g)].map(([, text]) => text);

/** Each as a title, and the files of a project. A long animation is cut down to two frames. */
export const DEFINITIONS = PAGES.flatMap((page) =>
  definitionsOf(page).map((text, index) => [
    `definition ${index + 1} of ${page}`,
    {
      'sky.ini': text.replace(/^frames=\d\d+/m, 'frames=2'),
      ...Object.fromEntries(Object.entries(PHOTOGRAPHS).filter(([name]) => text.includes(basename(name)))),
    },
  ]),
);
