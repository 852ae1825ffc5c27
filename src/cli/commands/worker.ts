import { InvalidArgumentError, type Command } from 'commander';
import type { WorkerOptions } from '../../scheduler/farm/worker.js';
import { byteSize, withLogFlags, withRedisFlag, withRunFlags } from '../flags.js';
import { keepHeapSmall } from '../heap.js';
import type { LogFlags } from '../log.js';
import { runSession } from '../session.js';

const EXAMPLES = `
Examples:
  skyloom worker --redis redis://farm.example
  SKYLOOM_REDIS=rediss://:password@farm.example:6380 skyloom worker --threads 8

The first SIGTERM or Ctrl+C lets it finish the jobs in hand; a second ends it at once.`;

function workerName(text: string): string {
  if (text.length >= 1 && text.length <= 100) return text;
  throw new InvalidArgumentError('Give a name from 1 to the limit of 100 characters.');
}

export function addWorker(program: Command): void {
  const command = withRedisFlag(program.command('worker'), 'the Redis to take jobs from')
    .description('render for builds on other machines')
    .option('--name <name>', 'what logs call this worker (default: its host and process id)', workerName)
    .option('--cache <size>', 'how much of the source files to keep on disk (default: 4G)', byteSize)
    .addHelpText('after', EXAMPLES);
  withLogFlags(withRunFlags(command), true).action(async (flags: Partial<WorkerOptions> & LogFlags) => {
    const redis = flags.redis ?? command.error('error: a worker needs --redis <url>, or SKYLOOM_REDIS');
    await runSession(flags, async ({ signal, onEvent }) => {
      keepHeapSmall();
      const { work } = await import('../../scheduler/farm/worker.js');
      await work({ ...flags, redis, signal, onEvent });
      return true;
    });
    // BullMQ may reopen a connection while it closes, if Redis is frozen, and that would keep the process alive.
    process.exit();
  });
}
