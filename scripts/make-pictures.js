/** Renders the pictures in `docs/images` from the examples, as perspective views. */
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { build } from '../dist/index.js';

const SMALL = { width: 400, height: 225 };
const LARGE = { width: 1280, height: 540 };

/** Picture: [example, output, keys to set on that output]. */
const PICTURES = {
  banner: ['sunset', 'sunset', { ...LARGE, fov: 95, yaw: 12, pitch: 19 }],
  noon: ['noon', 'noon'],
  sunset: ['sunset', 'sunset'],
  fog: ['fog', 'morning'],
  night: ['night', 'night'],
  nebula: ['nebula', 'nebula'],
  classic: ['classic', 'dusk', { engine_files: 0 }],
  'layer-gradient': ['classic', 'dusk', { layers: 'sky,afterglow,sun', engine_files: 0 }],
  'layer-sprite': ['night', 'night', { layers: 'dark,moon', yaw: 22, pitch: 27, fov: 30 }],
  'layer-sphere-map': ['classic', 'dusk', { layers: 'sky,mountains', pitch: 5, engine_files: 0 }],
  'layer-daylight': ['noon', 'noon', { layers: 'daylight', yaw: -35, pitch: 33, fov: 100 }],
  'layer-atmosphere': ['sunset', 'sunset', { layers: 'air' }],
  'layer-fog': ['fog', 'morning', { layers: 'daylight,fog', yaw: 100 }],
  'layer-stars': ['night', 'night', { layers: 'dark,stars', fov: 45, pitch: 40 }],
  'layer-clouds': ['noon', 'noon', { layers: 'daylight,clouds', yaw: 100 }],
  blur: ['sunset', 'sunset', { blur: 3 }],
};

const out = await mkdtemp(join(tmpdir(), 'skyloom-pictures-'));
for (const [picture, [example, output, keys]] of Object.entries(PICTURES)) {
  const view = {
    type: 'perspective',
    ...SMALL,
    fov: 90,
    pitch: 20,
    supersampling: 3,
    output_image_format: 'png',
    ...keys,
  };
  const set = Object.entries(view).map(([key, value]) => `${output}.${key}=${value}`);
  const { projects } = await build(`config/${example}/sky.ini`, { set, only: [output], out });
  if (!projects[0].ok) throw new Error(JSON.stringify(projects[0].problems));
  await sharp(join(out, `${output}.png`))
    .jpeg({ quality: 90, chromaSubsampling: '4:4:4', mozjpeg: true })
    .toFile(`docs/images/${picture}.jpg`);
}
await rm(out, { recursive: true });
