/**
 * What the air tells whatever floats in it. Places are in km in the layer's axes, with x and z measured from the eye,
 * and heights from the curved ground. A colour is one vector of red, green and blue, where 1 is 10,000 cd/m² or lux.
 */
import { AIR_DIFFUSE, AIR_GLOW, AIR_GROUND_RGB, AIR_KEY, AIR_MOON, AIR_SUN } from '../../layers/sky/codes';
import { LAMP_BEARING, LAMP_PITCH, LAMP_SHARE, LAMP_VIEW } from '../../layers/sky/codes';
import { PI } from '../math';
import { add, float, max, mul, splat, times } from '../simd';
import { FROM_ABOVE, FROM_BELOW, irradianceAt, levelOf } from './diffuse';
import { Air, between, Lamp, toRgb } from './medium';
import { RADIUS } from './ray';
import { sunlightAt, sunlightColumn, sunlightRow } from './sunlight';

/** A lamp stands higher over places that lie towards it. */
function pitchAt(lamp: Lamp, x: f32, z: f32): f32 {
  const towards = x * load<f32>(lamp, LAMP_BEARING) + z * load<f32>(lamp, LAMP_BEARING + 4);
  return load<f32>(lamp, LAMP_PITCH) + towards * (180 / (PI * RADIUS));
}

/** The key light's irradiance on a surface that faces it. It is 0 in Earth's shadow. */
export function keyLight(air: Air, x: f32, height: f32, z: f32): v128 {
  const row = sunlightRow(height);
  const column = sunlightColumn(pitchAt(air + AIR_KEY, x, z));
  const rgb = toRgb(air, sunlightAt(air, 0, row, column), sunlightAt(air, 16, row, column));
  return mul(rgb, v128.load(air + AIR_KEY, LAMP_SHARE));
}

function lampAmbient(air: Air, lamp: Lamp, side: i32, level: f32, x: f32, z: f32): v128 {
  if (!load<usize>(lamp, LAMP_VIEW)) return splat(0);
  const table = load<usize>(air, AIR_DIFFUSE);
  const pitchDeg = pitchAt(lamp, x, z);
  const lower = <i32>level;
  const up = splat(level - float(lower));
  const low = between(
    irradianceAt(table, lower, side, 0, pitchDeg),
    irradianceAt(table, lower + 1, side, 0, pitchDeg),
    up,
  );
  const high = between(
    irradianceAt(table, lower, side, 16, pitchDeg),
    irradianceAt(table, lower + 1, side, 16, pitchDeg),
    up,
  );
  return mul(times(toRgb(air, low, high), 1 / PI), v128.load(lamp, LAMP_SHARE));
}

function ambient(air: Air, side: i32, x: f32, height: f32, z: f32): v128 {
  const level = levelOf(max<f32>(height, 0));
  return add(lampAmbient(air, air + AIR_SUN, side, level, x, z), lampAmbient(air, air + AIR_MOON, side, level, x, z));
}

/** The mean radiance of the clear sky above a place: its irradiance over π. It is too slow to ask for each sample. */
export function skyAmbient(air: Air, x: f32, height: f32, z: f32): v128 {
  return add(ambient(air, FROM_ABOVE, x, height, z), v128.load(air, AIR_GLOW));
}

/** The same of the unshaded ground and the air below a place. */
export function groundAmbient(air: Air, x: f32, height: f32, z: f32): v128 {
  return add(ambient(air, FROM_BELOW, x, height, z), mul(v128.load(air, AIR_GLOW), v128.load(air, AIR_GROUND_RGB)));
}
