/** Definitions that several workloads use. */
import { oneOutput } from '../../test/support/definitions.js';
import { photograph, sprite } from './inputs.js';

export const cube = (height, keys = {}) => ({ type: 'cube_map', height, ...keys });
export const mapOf = (bitmap) => ({ type: 'sphere_map', bitmap });

/** A sky as a designer would stack it: two photographs, three sprites, six gradients and a tint. */
export async function twelveLayers() {
  const gradient = (start_color, keys) => ({ type: 'gradient', start_color, ...keys });
  const puff = async (keys) => ({ type: 'sprite', bitmap: await sprite(256), ...keys });
  return {
    photo: mapOf(await photograph(2048)),
    zenith: gradient('0.1,0.2,0.6', {
      end_color: '0.9,0.8,0.7',
      end_angle: 95,
      pitch: 90,
      power: 2,
      mode: 'overlay',
      opacity: 0.6,
    }),
    veil: { ...mapOf(await photograph(2048, 2)), yaw: 70, pitch: 20, mode: 'soft_light', opacity: 0.5 },
    glow: gradient('1,0.7,0.3', { end_angle: 70, yaw: 30, pitch: 15, power: 0.5, mode: 'screen' }),
    sun: gradient('1,1,0.9', { start_angle: 2, end_angle: 4, yaw: 30, pitch: 15, mode: 'addition' }),
    cloud: await puff({ angle: 80, yaw: -60, pitch: 35 }),
    bank: await puff({ angle: 120, yaw: 150, pitch: 20, aspect_correction: 0.4, mode: 'multiply' }),
    moon: await puff({ angle: 25, yaw: -130, pitch: 50, mode: 'lighten_only' }),
    haze: gradient('0.8,0.85,0.9,0.7', { start_angle: 88, end_angle: 110, pitch: -90 }),
    dusk: gradient('0.5,0.4,0.7', { end_angle: 150, yaw: 210, mode: 'multiply', opacity: 0.7 }),
    shift: gradient('0.9,0.5,0.2', { end_color: '0.2,0.5,0.9', end_angle: 180, yaw: 30, mode: 'color', opacity: 0.2 }),
    tint: { type: 'color', color: '0.52,0.5,0.47', mode: 'grain_merge' },
  };
}

export const layeredSky = async (height, supersampling) =>
  oneOutput(cube(height, { supersampling }), await twelveLayers());
