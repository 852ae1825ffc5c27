/** A sky that uses every type of layer and output, on bitmaps rough enough to show any slip. */
import { paint, random } from './images.js';
import { BENT_LUT } from './luts.js';
import { scratch } from './project.js';
import { convertHere } from './projects.js';

const next = random(2);
const noise = (width, height, channels, power = 1, gain = 1) =>
  paint(width, height, () => Array.from({ length: channels }, () => gain * next() ** power));

const ROUGH = {
  'rough.png': noise(701, 350, 3),
  'rough.tga': noise(90, 70, 4),
  'rough.pfm': noise(400, 200, 3, 40, 30),
  'look.cube': BENT_LUT,
  'sunny.pfm': paint(128, 64, (x, y) => (x === 80 && y === 20 ? [9000, 8000, 7000] : [0.2, 0.3, 1 - y / 64])),
  'strip.png': noise(600, 100, 3),
  'square.png': { ...noise(99, 99, 3), bitDepth: 16 },
};

const faint = { opacity: 0.3, yaw: 17, pitch: -28, roll: 5 };

export const EVERY_LAYER = {
  day: { type: 'daylight', sun_size: 4 },
  air: { type: 'atmosphere', sun_pitch: 3, sun_size: 3, ground_color: '#234', ...faint },
  real: { type: 'sky', sun_pitch: -1, sun_size: 9, moon_size: 20, exposure: 3, ...faint },
  photo: { type: 'sphere_map', bitmap: 'rough.png', opacity: 0.5 },
  floats: { type: 'sphere_map', bitmap: 'rough.pfm', mode: 'addition', ...faint },
  radiance: { type: 'sphere_map', bitmap: 'rough.hdr', mode: 'screen', ...faint, yaw: 100 },
  // Upright, so that the samples of a column share their rows.
  uprightFloats: { type: 'sphere_map', bitmap: 'rough.pfm', mode: 'addition', opacity: 0.3, yaw: 33 },
  uprightRadiance: { type: 'sphere_map', bitmap: 'rough.hdr', mode: 'addition', opacity: 0.3 },
  box: { type: 'cube_map', bitmap: 'strip.png', ...faint },
  quake: { type: 'q3_cube_map', bitmap: 'strip.png', filter: 'linear', mode: 'overlay', opacity: 0.2 },
  probe: { type: 'angular_map', bitmap: 'square.png', ...faint },
  ball: { type: 'angular_map', bitmap: 'square.png', lens: 'mirror_ball', fov: 200, ...faint },
  part: { type: 'sphere_map', bitmap: 'rough.png', left: 100, right: -140, top: 50, bottom: -10, ...faint },
  mended: { type: 'sphere_map', bitmap: 'rough.pfm', blend_seam: 30, ...faint },
  doom: { type: 'gzdoom_sky', bitmap: 'rough.png', ...faint },
  folded: { type: 'octahedral', bitmap: 'square.png', ...faint },
  pasted: { type: 'perspective', bitmap: 'rough.tga', fov: 70, ...faint },
  sprite: { type: 'sprite', bitmap: 'rough.tga', angle: 25, yaw: 40, mode: 'hue' },
  spot: { type: 'gradient', stops: '5:#f80; 12:#08f8; 30:#0f00', power: 1.7, pitch: 50 },
  hole: { type: 'gradient', start_color: '#123', start_angle: 150, mode: 'divide', opacity: 0.01 },
  tint: { type: 'color', color: '0.9,1,0.8', mode: 'multiply' },
  stars: { type: 'stars', count: 2000, brightness: 20, roll: 40 },
  clouds: { type: 'clouds', projection: 'plane', ...faint },
  fog: { type: 'fog', ...faint },
  masked: { type: 'color', color: '#c84', mask: 'sprite', hue: 30, tonemap: 'neutral', lut: 'look.cube' },
  holed: { type: 'group', layers: 'spot', blur: 20, contrast: 1.3, mask: 'sprite', invert_mask: 1, ...faint },
  sunless: { type: 'sphere_map', bitmap: 'sunny.pfm', remove_sun: 1, opacity: 0.3 },
  group: { type: 'group', layers: 'sprite,spot', yaw: 90, flip: 1, mode: 'difference' },
};

const layers = Object.keys(EVERY_LAYER).join();

/** Clouds and the night sky are slow, so only one small output has each. */
const WEATHER = {
  weather: { type: 'sky', clouds: 'heaps,deck,wisps' },
  heaps: { type: 'cumulus' },
  deck: { type: 'stratus' },
  wisps: { type: 'cirrus' },
  night: { type: 'sky', sun_pitch: -30, exposure: 20 },
};

const EVERY_OUTPUT = {
  faces: { type: 'cube_map', height: 37, layers, output_image_format: 'pfm' },
  q3: { type: 'q3_cube_map', height: 21, layers, supersampling: 3, dither: 1, blend_space: 'stored' },
  texture: { type: 'cube_map', height: 16, layers, output_image_format: 'ktx2', hdr: 1, mipmaps: 1 },
  sheet: {
    type: 'cube_map',
    layout: 'cross',
    height: 18,
    layers: 'group,clouds',
    alpha: 1,
    output_image_format: 'png',
    bit_depth: 16,
  },
  sphere: { type: 'sphere_map', height: 45, layers, output_image_format: 'hdr', flip: 1 },
  blurred: { type: 'sphere_map', height: 20, layers: 'photo,spot', blur: 9, output_image_format: 'exr' },
  graded: { type: 'cube_map', height: 19, layers: 'floats,holed', exposure: 'auto', tonemap: 'agx', lut: 'look.cube' },
  blocks: { type: 'cube_map', height: 20, layers: 'photo', output_image_format: 'dds', compression: 'bc7' },
  glossy: {
    type: 'cube_map',
    height: 8,
    layers: 'sunless',
    prefilter: 'ggx',
    roughness: 0.5,
    lighting_file: 1,
    hdr: 1,
  },
  cloudy: { type: 'cube_map', height: 9, layers: 'weather', hdr: 1 },
  // Faint stars show only in fine pixels.
  starry: { type: 'perspective', width: 40, height: 23, fov: 15, pitch: 40, layers: 'night', hdr: 1 },
  dome: { type: 'gzdoom_sky', layers: 'photo,spot', output_image_format: 'bmp' },
  disc: { type: 'angular_map', height: 41, layers, tonemap: 'aces' },
  chrome: { type: 'angular_map', height: 41, lens: 'mirror_ball', layers: 'photo,group,stars' },
  square: { type: 'octahedral', height: 43, layers },
  view: { type: 'perspective', width: 50, height: 23, fov: 40, yaw: 40, layers, output_image_format: 'jpg' },
};

/** A folder with that sky as `sky.ini`, and its sources. */
export async function everyType(t) {
  const sky = { project: { output: Object.keys(EVERY_OUTPUT).join() }, ...EVERY_OUTPUT, ...EVERY_LAYER, ...WEATHER };
  const folder = await scratch(t, { ...ROUGH, 'sky.ini': sky });
  await convertHere(folder, 'rough.pfm', 'rough.hdr');
  return folder;
}

/** The files that differ between two builds in a folder, or that only one of them has. */
export function differences(folder, first, second) {
  const [one, other] = [folder.snapshot(first), folder.snapshot(second)];
  return Object.keys({ ...one, ...other }).filter((name) => !(one[name] && other[name]?.equals(one[name])));
}
