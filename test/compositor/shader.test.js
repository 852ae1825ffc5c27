import test from 'ava';
import { PERMANENT } from '../../dist/compositor/machine.js';
import { FLOAT_PIXELS, rawFinish } from '../../dist/compositor/develop.js';
import { Shader } from '../../dist/compositor/shader.js';
import { Workspace } from '../../dist/compositor/workspace.js';
import { LAYER_KEYS } from '../../dist/definition/layers.js';
import { defaultsOf } from '../../dist/definition/section-reader.js';
import { createMachine } from '../../dist/tiles/memory.js';
import { sphereView } from '../support/images.js';

function shadeBrokenLayer(debug) {
  const machine = createMachine();
  // A texture outside the memory makes the kernel trap.
  const textures = [{ address: 2 ** 32 - 4, width: 2, height: 1, opaque: true }];
  const settings = { x_shift: 0, y_shift: 0, vertical_angle: 180, filter: 'lanczos' };
  const layers = [{ type: 'sphere_map', common: defaultsOf(LAYER_KEYS), settings, textures, children: [] }];
  const scene = { layers, finish: { ...rawFinish({ alpha: false, debug }), layout: FLOAT_PIXELS } };
  const tally = { nonFinite: 0 };
  const context = { machine, kernels: machine.kernels, workspace: new Workspace(machine), tally };
  const shader = new Shader(scene, sphereView(2), 1, context);
  const origin = machine.allocate(PERMANENT, 32);
  shader.shade({ x: 0, y: 0, width: 2, height: 1 }, { origin, rowStep: 32 });
  return { faults: tally.nonFinite, pixels: [...machine.floats(origin, 8)] };
}

test('a tile that throws fails, or is magenta with debug', (t) => {
  t.throws(() => shadeBrokenLayer(false), { instanceOf: WebAssembly.RuntimeError });
  t.deepEqual(shadeBrokenLayer(true), { faults: 2, pixels: [1, 0, 1, 1, 1, 0, 1, 1] });
});
