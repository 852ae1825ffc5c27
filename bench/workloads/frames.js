/** An animation, whose frames share their sources and passes. */
import { oneOutput } from '../../test/support/definitions.js';
import { definition, photograph, sprite } from '../support/inputs.js';
import { median, rebuild, runOnce } from '../support/measure.js';
import { atMost, heading, note, seconds } from '../support/report.js';
import { cube, mapOf } from '../support/skies.js';

const FRAMES = 24;
const DEGREES_A_FRAME = 5;
const ROUNDS = 3;

export async function frames() {
  heading(`${FRAMES} frames of a moving sprite over a blurred 4096×2048 JPEG, to six 512 faces each`);
  const [photo, bitmap] = [await photograph(4096), await sprite(256)];
  const command = (name, keys, yaw) => {
    const layers = { photo: mapOf(photo, { blur: 3 }), mover: { type: 'sprite', bitmap, angle: 20, yaw } };
    return rebuild(definition(`frames/${name}`, oneOutput({ ...cube(512), ...keys }, layers)));
  };
  const animation = command('all', { frames: FRAMES }, `0..${DEGREES_A_FRAME * (FRAMES - 1)}`);
  const stills = Array.from({ length: FRAMES }, (_, frame) => command(frame, {}, DEGREES_A_FRAME * frame));

  const laps = Array.from({ length: ROUNDS }, () => ({
    together: runOnce(animation).seconds,
    apart: stills.reduce((sum, still) => sum + runOnce(still).seconds, 0),
  }));
  const [together, apart] = ['together', 'apart'].map((name) => median(laps.map((lap) => lap[name])));
  note('as frames', seconds(together));
  note('as separate builds', seconds(apart));
  atMost('time as frames against separate builds', together / apart, 0.5);
}
