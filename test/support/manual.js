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

/** The images that the manual's definitions read. */
export const PHOTOGRAPHS = {
  'meadow.jpg': PHOTO,
  'art/meadow.jpg': PHOTO,
  'meadow.hdr': paint(256, 128, (x, y) => (x === 160 && y === 40 ? [5000, 4500, 4000] : [0.3, 0.4, 0.6])),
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
