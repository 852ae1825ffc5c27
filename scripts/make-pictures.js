/**
 * Renders the manual's pictures into `docs/images`: all of them, or those whose names start with an argument.
 * The guides' pictures come from the definitions on their own pages.
 */
import { cp, mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import sharp from 'sharp';
import { build } from '../dist/index.js';
import { PICTURES } from './pictures.js';

/** It is kept between runs, so that only what has changed is rendered again. */
const WORK = resolve('node_modules/.cache/skyloom-pictures');
const GAP = 4;

async function mustBuild(definition, options) {
  const [{ ok, problems }] = (await build(definition, options)).projects;
  if (!ok) throw new Error(problems.map(({ message }) => message).join('\n'));
}

/** The guides start from photographs, and these stand in for them. */
async function makeStandIns() {
  await cp('scripts/stand-ins', WORK, { recursive: true });
  await mustBuild(join(WORK, 'sky.ini'));
  await mustBuild(join(WORK, 'tripod.ini'));
}

/** An example's folder, or a page, whose first definition is put beside the stand-ins. */
async function definitionOf(source) {
  if (!source.endsWith('.md')) return `config/${source}/sky.ini`;
  const [, text] = /```ini\n([^`]*)```/.exec(await readFile(source, 'utf8'));
  const path = join(WORK, 'page.ini');
  await writeFile(path, text);
  return path;
}

function withoutCorners(image, side) {
  const disc = `<svg width="${side}" height="${side}"><circle cx="50%" cy="50%" r="49%"/></svg>`;
  return image.composite([{ input: Buffer.from(disc), blend: 'dest-in' }]);
}

async function renderPanel({ source, output, keys, set = [], frame }, out) {
  const name = frame === undefined ? output : `${output}_${String(frame).padStart(4, '0')}`;
  const own = { engine: '', engine_files: 0, lighting_file: 0, output_image_format: 'png', ...keys };
  const settings = [...Object.entries(own).map(([key, value]) => `${output}.${key}=${value}`), ...set];
  await mustBuild(await definitionOf(source), { set: settings, only: [name], out });
  const image = sharp(join(out, `${name}.png`));
  const input = await (keys.type === 'angular_map' ? withoutCorners(image, keys.height) : image).toBuffer();
  return { input, ...(await sharp(input).metadata()) };
}

async function makePicture(name, panels) {
  const placed = [];
  let [width, height] = [-GAP, 0];
  for (const [index, panel] of panels.entries()) {
    const rendered = await renderPanel(panel, join(WORK, 'panels', name, `${index}`));
    placed.push({ input: rendered.input, left: width + GAP, top: 0 });
    [width, height] = [width + GAP + rendered.width, Math.max(height, rendered.height)];
  }
  const path = `docs/images/${name}.jpg`;
  await mkdir(dirname(path), { recursive: true });
  await sharp({ create: { width, height, channels: 3, background: 'white' } })
    .composite(placed)
    .jpeg({ quality: 88, chromaSubsampling: '4:4:4', mozjpeg: true })
    .toFile(path);
}

const starts = process.argv.length > 2 ? process.argv.slice(2) : [''];
await makeStandIns();
for (const [name, panels] of Object.entries(PICTURES)) {
  if (starts.some((start) => name.startsWith(start))) await makePicture(name, panels);
}
