/** What can be dragged across the sky, and the axes that its angles are measured in. */
import { heavensOf } from '../../compositor/layers/sky/heavens.js';
import type { SkySettings } from '../../compositor/layers/sky/keys.js';
import type { Layer } from '../../definition/layers.js';
import type { Output } from '../../definition/sky.js';
import { mirror, nest, toDegrees, toWorld, turned, WORLD, type Orientation, type Vec3 } from '../../geometry/vector.js';
import { clockOf, DAY_MINUTES } from '../protocol/clock.js';
import type { DayPath, Handle, LayerEntry, Steering } from '../protocol/outline.js';

/** These sit at one place in the sky. Other layers show their handle only while they are selected. */
export const PLACED_TYPES: readonly string[] = ['sprite', 'gradient', 'perspective'];

/** Between two steps of half an hour, a straight line strays from the sun's path by a tenth of a degree at most. */
const DAY_STEPS = 48;
const MINUTE_MS = 60_000;

type Placing = Pick<Handle, 'direction' | 'moves'>;

function steered(orientation: Orientation, prefix: string, values: Layer['settings']): Placing {
  const [yawKey, pitchKey] = [`${prefix}yaw`, `${prefix}pitch`];
  const moves: Steering = {
    orientation,
    yawKey,
    pitchKey,
    yawDeg: Number(values[yawKey]),
    pitchDeg: Number(values[pitchKey]),
  };
  return { direction: toWorld(orientation, turned(moves.yawDeg, moves.pitchDeg, 0)[2]), moves };
}

/** The last path that was worked out. A drag along it asks for the same one many times a second. */
let knownDay: { readonly key: string; readonly directions: readonly Vec3[] } | undefined;

function dayPath(settings: SkySettings, midnight: number, orientation: Orientation): DayPath {
  const key = String([midnight, settings.latitude, settings.longitude]);
  if (knownDay?.key !== key) {
    const at = (step: number): number => midnight + (step / DAY_STEPS) * DAY_MINUTES * MINUTE_MS;
    const sunAt = (step: number): Vec3 => heavensOf({ ...settings, time: at(step), moon: false }).sun.direction;
    knownDay = { key, directions: Array.from({ length: DAY_STEPS + 1 }, (_, step) => sunAt(step)) };
  }
  const { directions } = knownDay;
  return {
    path: directions.map((direction) => toWorld(orientation, direction)),
    pitchesDeg: directions.map(([, y]) => toDegrees(Math.asin(y))),
  };
}

/** A sun that `time` places can be dragged along its path, unless the time changes with the frames. */
function timedSun({ settings, origin }: Layer, orientation: Orientation): Placing {
  const sky = settings as SkySettings;
  const clock = clockOf(origin.entries.get('time')?.value ?? '');
  const midnight = clock && (Math.floor(sky.time! / MINUTE_MS) - clock.minutes) * MINUTE_MS;
  return {
    direction: toWorld(orientation, heavensOf(sky).sun.direction),
    moves: midnight === undefined ? undefined : dayPath(sky, midnight, orientation),
  };
}

/** `outer` is the orientation of the layer's group, as `compositor/graph.ts` has it. */
function handlesOfLayer(layer: Layer, entry: LayerEntry, outer: Orientation): Handle[] {
  if (!entry.shown) return [];
  const { common, settings, children, mask } = layer;
  const own = turned(common.yaw, common.pitch, common.roll);
  const orientation = nest(outer, common.flip ? mirror(own) : own);
  const handles: Handle[] = [];
  const add = (kind: Handle['kind'], prominent: boolean, placing: Placing): void =>
    void handles.push({ kind, layer: entry.id, section: entry.name, prominent, ...placing });

  if (settings.time !== undefined) add('sun', true, timedSun(layer, orientation));
  else if ('sun_yaw' in settings) add('sun', true, steered(orientation, 'sun_', settings));
  else if (layer.type !== 'color')
    add('layer', PLACED_TYPES.includes(layer.type) && !entry.masks, steered(outer, '', common));
  if (settings.moon === true && settings.time === undefined)
    add('moon', false, steered(orientation, 'moon_', settings));

  return [
    ...handles,
    ...children.flatMap((child, index) => handlesOfLayer(child, entry.children[index]!, orientation)),
    // A mask stays where it is when its layer turns.
    ...(mask ? handlesOfLayer(mask, entry.attachments[0]!, outer) : []),
  ];
}

/** `entries` is the outline of the output's layers. */
export function handlesOf({ layers, settings }: Output, entries: readonly LayerEntry[]): Handle[] {
  const world = settings.flip ? mirror(WORLD) : WORLD;
  return layers.flatMap((layer, index) => handlesOfLayer(layer, entries[index]!, world));
}
