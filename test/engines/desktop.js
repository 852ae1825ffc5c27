/**
 * Shows each preset's sky in its own program, with the snippet that was written, and measures what is seen.
 * It is no part of `npm test`. After a build: `node test/engines/desktop.js [ENGINE...]`. On Debian it needs
 * xvfb, libgl1-mesa-dri, minetest, godot3, blender and darkplaces.
 */
import { scratch } from '../support/project.js';
import { builtHere } from '../support/projects.js';
import { compassProject, worstAngle } from './compass.js';
import * as blender from './desktop/blender.js';
import * as darkplaces from './desktop/darkplaces.js';
import * as godot from './desktop/godot.js';
import * as luanti from './desktop/luanti.js';
import { openScreen } from './desktop/screen.js';

const PROGRAMS = { luanti, godot, blender, darkplaces };

/** Rounding to 8 bits alone costs up to 0.4°, and a wrong face or turn costs tens. */
const TOLERANCE_DEG = 2;

async function check({ keys, size, reach, shoot }) {
  const teardowns = [];
  const context = { teardown: (undo) => teardowns.unshift(undo) };
  try {
    const folder = await scratch(context, compassProject(keys));
    const { ok, said } = await builtHere(folder);
    if (!ok || said) throw new Error(said);
    return worstAngle(await shoot(folder, await openScreen(context, folder, size)), reach);
  } finally {
    for (const undo of teardowns) await undo();
  }
}

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PROGRAMS)) {
  try {
    if (!Object.hasOwn(PROGRAMS, name)) throw new Error(`Name one of ${Object.keys(PROGRAMS).join(', ')}.`);
    const degrees = await check(PROGRAMS[name]);
    if (!(degrees <= TOLERANCE_DEG)) throw new Error(`off by ${degrees.toFixed(2)}°`);
    console.log(`ok   ${name}: within ${degrees.toFixed(2)}°`);
  } catch (error) {
    console.log(`FAIL ${name}: ${error.message}`);
    process.exitCode = 1;
  }
}
