import type { Command } from 'commander';
import type { BuildOptions } from '../../batch/options.js';
import { withFarmFlags, withLogFlags, withPlanFlags, withRunFlags } from '../flags.js';
import { keepHeapSmall } from '../heap.js';
import type { LogFlags } from '../log.js';
import { runSession } from '../session.js';

export function addWatch(program: Command): void {
  const command = program
    .command('watch')
    .description('build, and then rebuild whatever changes')
    .argument('[path...]', 'definitions, or folders in which definitions come and go', ['.'])
    .option('--force', 'build everything once at the start, even what is up to date');
  withLogFlags(withFarmFlags(withRunFlags(withPlanFlags(command))), true).action(
    (paths: string[], flags: BuildOptions & LogFlags) =>
      runSession(flags, async (hooks) => {
        keepHeapSmall();
        const { watch } = await import('../../batch/watch/watch.js');
        await watch(paths, { ...flags, ...hooks });
        return true;
      }),
  );
}
