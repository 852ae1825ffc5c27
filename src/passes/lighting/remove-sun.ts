/** `remove_sun`: finds the sun in a layer's own picture, and fills its place from the sky around it. */
import { rawFinish } from '../../compositor/develop.js';
import { passType, singleCell, type Pass } from '../../compositor/pass.js';
import type { Finish } from '../../compositor/scene.js';
import { dot, WORLD } from '../../geometry/vector.js';
import { mapLayer, standIn, type LinkedStack, type StackLayer } from '../stack.js';
import { findSun, neighboursOf, ringOf } from './find-sun.js';
import { MEASURED_ROWS } from './measure.js';
import { PatchMap } from './patch-map.js';
import { patchesOf, type PatchSettings } from './patches.js';
import { surveyOf } from './survey.js';

/** Four floats: the axis and the radius of the cone to be filled. Without a sun, all are 0. */
export const sunHole = passType<PatchSettings>({
  name: 'sun hole',
  kind: 'reduce',
  grid: () => singleCell(16),
  prepare: (settings, context) => (_, target) => {
    const sun = findSun(new PatchMap(settings, context), 1);
    context.machine.floats(target.origin, 4).set(sun ? [...sun.axis, sun.radiusRad] : [0, 0, 0, 0]);
  },
});

/**
 * The patches as a sphere map, with the hole filled. Each patch in it is a mean of the rim, weighted by the inverse
 * square of distance. That is Poisson's kernel, which gives the smoothest fill that meets the rim all round.
 */
export const sunlessMap = passType<PatchSettings>({
  name: 'sunless map',
  kind: 'filter',
  grid({ patchRows }) {
    const size = { width: 2 * patchRows, height: patchRows };
    return { ...size, cellBytes: 16, tile: size, step: size, work: 1 };
  },
  prepare: (settings, context) => (_, target) => {
    const map = new PatchMap(settings, context);
    const out = context.machine.floats(target.origin, 4 * map.count);
    for (let at = 0; at < out.length; at++) out[at] = map.energy(at >> 2, at & 3) / map.solidAngles[at >> 2]!;

    const [x = 0, y = 0, z = 0, radiusRad = 0] = context.machine.floats(context.results[1]!.address, 4);
    const neighbours = neighboursOf(map, [x, y, z]);
    const rim = ringOf(neighbours, radiusRad);
    for (const { patch, direction } of neighbours.filter(({ angleRad }) => angleRad < radiusRad)) {
      const weights = rim.map((other) => 1 / Math.max(1 - dot(direction, other.direction), 1e-9));
      const total = rim.reduce((sum, other, i) => sum + weights[i]! * map.solidAngles[other.patch]!, 0);
      for (let channel = 0; channel < 4; channel++) {
        const light = rim.reduce((sum, other, i) => sum + weights[i]! * map.energy(other.patch, channel), 0);
        out[4 * patch + channel] = light / total;
      }
    }
  },
});

/** A layer that shows `layer` without its sun. `picture` is that layer, linked. */
export function sunlessLayer(picture: LinkedStack, layer: StackLayer, { debug }: Pick<Finish, 'debug'>): StackLayer {
  // The fill is shown as an upright map, and only needs the light around the sun, which resampling does not harm.
  const { rows } = surveyOf(picture, MEASURED_ROWS);
  const settings = { rows, orientation: WORLD, patchRows: MEASURED_ROWS, fromSrgb: false };
  const patches = patchesOf(picture, settings, rawFinish({ alpha: true, debug }));
  const hole = sunHole.of(settings, patches);
  return { ...standIn('sunless', {}, { hole }), children: [layer, mapLayer(sunlessMap.of(settings, patches, hole))] };
}

/** One byte: whether any of its inputs, which are holes, found no sun. */
export const missingSun = passType<null>({
  name: 'missing sun',
  kind: 'reduce',
  grid: () => singleCell(1),
  prepare:
    (_, { machine, results }) =>
    (_tile, target) =>
      void machine
        .bytes(target.origin, 1)
        .fill(Number(results.some(({ address }) => machine.floats(address, 4)[3] === 0))),
});

export function missingSunOf({ inputs }: LinkedStack): Pass {
  const seen = new Set(inputs);
  for (const pass of seen) for (const input of pass.inputs) seen.add(input);
  return missingSun.of(null, ...[...seen].filter(({ type }) => type === sunHole.name));
}
