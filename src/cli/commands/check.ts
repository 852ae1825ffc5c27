import type { Command } from 'commander';
import { check, type CheckOptions } from '../../library/check.js';
import { withLogFlags, withPlanFlags } from '../flags.js';
import { createLog, printable, type LogFlags } from '../log.js';

export function addCheck(program: Command): void {
  const command = program
    .command('check')
    .description('report problems, and list the files that a build would write')
    .argument('[path...]', 'definitions, or folders to search for them', ['.']);
  withLogFlags(withPlanFlags(command)).action(async (paths: string[], flags: CheckOptions & LogFlags) => {
    const { ok, projects } = await check(paths, { ...flags, onEvent: createLog(flags) });
    for (const file of projects.flatMap(({ outputs }) => outputs).flatMap(({ files }) => files))
      console.log(printable(file));
    process.exitCode = ok ? 0 : 1;
  });
}
