/** The pages of the manual, and the definitions that they show. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compass, paintView, sphereView } from './images.js';
import { ROOT } from './project.js';

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
export const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');

const PHOTO = paintView(sphereView(64), compass);

/** Each as a title, and the files of a project. */
export const DEFINITIONS = PAGES.flatMap((page) =>
  [...textOf(page).matchAll(/```ini\n([^`]*)```/g)].map(([, text], index) => [
    `definition ${index + 1} of ${page}`,
    { 'sky.ini': text, 'meadow.jpg': PHOTO, 'art/meadow.jpg': PHOTO },
  ]),
);
