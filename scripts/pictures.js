/** The manual's pictures. Each is a row of panels, and a panel is one output of a definition with some keys changed. */
import { BLEND_MODES } from '../dist/definition/layers.js';

const CAMERA = { type: 'perspective', width: 400, height: 225, fov: 90, pitch: 20 };

/** `source` is a folder in `config/`, or a page of the manual. `set` changes other sections, as `--set` does. */
const panel = (source, output, keys, set) => ({ source, output, keys, set });
const example = (source, output, keys, set) => [panel(source, output, { ...CAMERA, supersampling: 3, ...keys }, set)];

const guide = (name, output, shared, panels) => ({
  [`guides/${name}`]: panels.map(({ set, frame, ...keys }) => ({
    ...panel(`docs/guides/${name}.md`, output, { ...shared, ...keys }, set),
    frame,
  })),
});

/** The example's sun becomes a disc of five colours. */
const blended = (mode) =>
  example('classic', 'dusk', { width: 176, height: 99, fov: 70, yaw: -22, pitch: 9, layers: 'sky,mountains,sun' }, [
    'sky.stops=50:#2f6fc4; 72:#7fb0e0; 86:#f2d9b8',
    `sun.mode=${mode}`,
    'sun.stops=3:#fff; 5:#f92; 7.5:#f92; 9:#808080; 11.5:#808080; 13:#26d; 15.5:#26d; 17:#000; 20:#000; 20.2:#0000',
  ]);

const BALL = { type: 'angular_map', lens: 'mirror_ball', height: 220, exposure: -0.3, tonemap: 'aces' };

export const PICTURES = {
  banner: [panel('README.md', 'evening', { ...CAMERA, width: 1280, height: 480, fov: 90, pitch: 19.5 })],

  noon: example('noon', 'noon'),
  sunset: example('sunset', 'sunset'),
  fog: example('fog', 'morning'),
  night: example('night', 'night'),
  nebula: example('nebula', 'nebula'),
  classic: example('classic', 'dusk'),
  aurora: example('aurora', 'aurora'),
  day_cycle: example('day_cycle', 'dusk'),

  'layer-gradient': example('classic', 'dusk', { layers: 'sky,afterglow,sun' }),
  'layer-sprite': example('night', 'night', { layers: 'dark,moon', yaw: 22, pitch: 27, fov: 30 }),
  'layer-sphere-map': example('classic', 'dusk', { layers: 'sky,mountains', pitch: 5 }),
  'layer-daylight': example('noon', 'noon', { layers: 'daylight', yaw: -35, pitch: 33, fov: 100 }),
  'layer-atmosphere': example('sunset', 'sunset', { layers: 'air' }),
  'layer-fog': example('fog', 'morning', { layers: 'daylight,fog', yaw: 100 }),
  'layer-stars': example('night', 'night', { layers: 'dark,stars', fov: 45, pitch: 40 }),
  'layer-clouds': example('noon', 'noon', { layers: 'daylight,clouds', yaw: 100 }),
  blur: example('sunset', 'sunset', { blur: 3 }),
  ...Object.fromEntries(BLEND_MODES.map((mode) => [`blend/${mode}`, blended(mode)])),

  ...guide('hdri', 'day', {}, [
    { type: 'sphere_map', height: 330 },
    { type: 'cube_map', layout: 'cross', height: 110, alpha: 1 },
  ]),
  ...guide('replace-sky', 'evening', { ...CAMERA, height: 260, fov: 75, pitch: 14 }, [
    { layers: 'old_sky', set: ['old_sky.exposure=0', 'old_sky.contrast=1', 'old_sky.mask='] },
    { layers: 'old_sky' },
    {},
  ]),
  ...guide('tripod', 'clean', { ...CAMERA, height: 300, pitch: -90 }, [{ layers: 'photo' }, {}]),
  'guides/day-dusk-night': ['day', 'dusk', 'night'].map((hour) =>
    panel('docs/guides/day-dusk-night.md', hour, { ...CAMERA, height: 300, fov: 80, pitch: 27 }),
  ),
  ...guide(
    'time-lapse',
    'evening',
    { width: 320, height: 180 },
    [0, 50, 76, 95].map((frame) => ({ frame })),
  ),
  ...guide('lighting', 'day', BALL, [
    { set: ['photo.remove_sun=0'] },
    { prefilter: 'ggx', roughness: 0.25 },
    { prefilter: 'ggx', roughness: 0.5 },
    { prefilter: 'irradiance' },
  ]),
};
