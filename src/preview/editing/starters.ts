/** The keys of a new layer: those that it needs, with values under which it shows and does not hide the rest. */
import { PLACED_TYPES } from '../outline/handles.js';
import type { Change } from '../protocol/commands.js';

type Keys = Readonly<Record<string, string>>;

const STARTERS = new Map<string, Keys>([
  ['color', { color: 'srgb(#4a78b0)', opacity: '0.5' }],
  ['gradient', { start_color: 'srgb(#ffd9a0)', end_angle: '25' }],
  ['sprite', { angle: '15' }],
  ['clouds', { projection: 'plane' }],
  ['daylight', { sun_size: '1.5' }],
  ['atmosphere', { sun_size: '1.5' }],
]);

/** It lets its layer show in a soft circle. */
const MASK: Keys = { start_color: '#ffffff', start_angle: '20', end_angle: '40' };

export function starterKeys({ to, type, facing, around }: Extract<Change, { kind: 'add' }>): Keys {
  return {
    type,
    ...(to.key === 'mask' && type === 'gradient' ? MASK : STARTERS.get(type)),
    ...(facing && PLACED_TYPES.includes(type) && { yaw: String(facing[0]), pitch: String(facing[1]) }),
    ...(around !== undefined && { layers: around }),
  };
}
