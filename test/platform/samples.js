/** Makes the files that every platform must write alike: `node samples.js COMMAND_FILE FOLDER`. */
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const [bin, folder] = process.argv.slice(2).map((path) => resolve(path));
const skyloom = (...args) => execFileSync(process.execPath, [bin, ...args], { cwd: folder, stdio: 'pipe' });

mkdirSync(folder);
skyloom('init', 'classic');
const definition = join(folder, 'sky.ini');
writeFileSync(definition, readFileSync(definition, 'utf8').replace(/^height=1024|(?<=gzdoom_sky)$/gm, '\nheight=64'));
skyloom('build', 'sky.ini');
skyloom('convert', join('out', 'dusk_ft.tga'), 'pano.png', '--size', '128');
skyloom('convert', 'pano.png', join('unity', 'sky.exr'), '--layout', 'unity', '--size', '16');
skyloom('convert', 'pano.png', 'view.png', '--to', 'perspective', '--size', '32');
