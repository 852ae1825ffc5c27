/**
 * One layer of every type, for the laws that walk the table. Each shows in front of the eye, and looks different when it
 * is turned or flipped, but for the keys in its `symmetric`. A type without a sample fails those laws.
 */
import { cells, CUBE_LAYOUTS } from '../../dist/geometry/cube.js';
import { compass, faceView, paint, paintView } from '../support/images.js';
import { SMOOTH } from '../support/sky.js';

const soft = (direction) => compass(direction).map((value) => 0.15 + 0.7 * value);

const facesOf = (name, layout) =>
  Object.fromEntries(
    CUBE_LAYOUTS[layout].map((sheet) => [
      `${name}${sheet.suffix}.png`,
      paintView(faceView(cells(sheet)[0].face, 16), soft),
    ]),
  );

const probe = paintView({ projection: 'disc', width: 48, height: 48, lens: 'equidistant', fovDeg: 360 }, soft);
const dome = paint(256, 480, (x, y) => [0.5 + 0.3 * Math.sin((x * Math.PI) / 128), 0.2 + y / 800, 0.4]);

const SUN = { sun_yaw: 30, sun_pitch: 20 };

/** `keys` are its section but for the type, `files` what it reads, and `inner` any sections that it names. */
export const LAYER_SAMPLES = {
  group: {
    keys: { layers: 'inner' },
    inner: { inner: { type: 'sphere_map', bitmap: 'map.png', yaw: 15, pitch: -10, flip: 1 } },
    files: { 'map.png': SMOOTH['map.png'] },
  },
  color: { keys: { color: '0.2,0.5,0.7' }, symmetric: ['yaw', 'pitch', 'roll', 'flip'] },
  gradient: { keys: { stops: '0:0.9,0.3,0.2; 120:0.1,0.4,0.8' }, symmetric: ['roll', 'flip'] },
  sprite: { keys: { bitmap: 'sprite.png', angle: 120 }, files: { 'sprite.png': SMOOTH['sprite.png'] } },
  sphere_map: { keys: { bitmap: 'map.png' }, files: { 'map.png': SMOOTH['map.png'] } },
  cube_map: { keys: { bitmap: 'box' }, files: facesOf('box', 'faces') },
  q3_cube_map: { keys: { bitmap: 'quake' }, files: facesOf('quake', 'quake') },
  angular_map: { keys: { bitmap: 'probe.png' }, files: { 'probe.png': probe } },
  gzdoom_sky: { keys: { bitmap: 'dome.png' }, files: { 'dome.png': dome } },
  octahedral: {
    keys: { bitmap: 'folded.png' },
    files: { 'folded.png': paintView({ projection: 'octahedral', width: 40, height: 40 }, soft) },
  },
  perspective: { keys: { bitmap: 'sprite.png', fov: 110 }, files: { 'sprite.png': SMOOTH['sprite.png'] } },
  daylight: { keys: SUN },
  atmosphere: { keys: SUN },
  sky: { keys: SUN },
  fog: { keys: { density: 0.3 }, symmetric: ['yaw', 'flip'] },
  stars: { keys: { brightness: 300 } },
  clouds: { keys: { octaves: 3 } },
};
