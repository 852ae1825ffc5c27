import { lstatSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Argument, type Command } from 'commander';

/** The projects in `config/`. */
export const TEMPLATES = {
  cumulus: 'a real summer sky, with cumulus and cirrus',
  golden_hour: 'a real sky under a low sun, with gilded clouds',
  storm: 'a real sky with towering clouds',
  timelapse: 'a real day in 24 frames, by the clock and with wind',
  noon: 'a clear noon, for Quake 3 and for image-based lighting',
  sunset: 'a sunset with clouds, for Unity',
  fog: 'a foggy morning, with its blurred shadow map',
  night: 'stars and a moon',
  nebula: 'deep space, as a cross',
  classic: 'bitmaps and gradients, for Quake 3 and GZDoom',
  aurora: 'northern lights, with a mask and a grade',
  day_cycle: 'day, dusk and night from one base',
};

function filesOf(folder: string): string[] {
  const art = readdirSync(folder).includes('art') ? readdirSync(join(folder, 'art')) : [];
  return ['sky.ini', ...art.map((name) => join('art', name))];
}

function init(template: string): void {
  const folder = join(dirname(createRequire(import.meta.url).resolve('#package')), 'config', template);
  const files = filesOf(folder);
  const taken = files.filter((file) => lstatSync(file, { throwIfNoEntry: false }));
  if (taken.length > 0) throw new Error(`this folder already has ${taken.join(' and ')}, so nothing was written`);
  for (const file of files) mkdirSync(dirname(file), { recursive: true });
  // A copy would keep the mode of the template, which is read-only in some installs.
  for (const file of files) writeFileSync(file, readFileSync(join(folder, file)), { flag: 'wx' });
  console.log(`Wrote ${files.join(', ')}. Next:\n\n  skyloom preview sky.ini\n  skyloom build sky.ini`);
}

export function addInit(program: Command): void {
  const list = Object.entries(TEMPLATES).map(([name, about]) => `  ${name.padEnd(13)}${about}`);
  program
    .command('init')
    .description('start a project in this folder')
    .addArgument(new Argument('[template]').choices(Object.keys(TEMPLATES)).default('noon'))
    .addHelpText('after', `\nTemplates:\n${list.join('\n')}`)
    .action(init);
}
