import type { Command } from 'commander';
import { build } from '../../library/build.js';
import { statOrNothing } from '../../disk/paths.js';
import type { BuildOptions } from '../../batch/options.js';
import { withFarmFlags, withLogFlags, withPlanFlags, withRunFlags } from '../flags.js';
import { keepHeapSmall } from '../heap.js';
import type { LogFlags } from '../log.js';
import { runSession } from '../session.js';

const EXAMPLES = `
Examples:
  skyloom build sky.ini
  skyloom build                               every definition in this folder and below it
  skyloom build skies/                        every definition below the folder
  skyloom build sky.ini --only day --set project.supersampling=4 --out release`;

export function addBuild(program: Command): void {
  const command = program
    .command('build')
    .description('build definitions, skipping outputs that are up to date')
    .argument('[path...]', 'definitions, or folders to search for them', ['.'])
    .option('--force', 'build even what is up to date')
    .addHelpText('after', EXAMPLES);
  withLogFlags(withFarmFlags(withRunFlags(withPlanFlags(command)))).action(
    (paths: string[], flags: BuildOptions & LogFlags) =>
      runSession(flags, async (hooks) => {
        if (paths.length > 1 || statOrNothing(paths[0]!)?.isDirectory()) keepHeapSmall();
        return (await build(paths, { ...flags, ...hooks })).ok;
      }),
  );
}
