/** What every long command needs: a log, a progress bar, and a clean end on a signal. */
import { constants } from 'node:os';
import { CommanderError } from 'commander';
import type { BuildOptions } from '../batch/options.js';
import { createLog, logFailure, type LogFlags } from './log.js';
import { ProgressBar } from './progress.js';
import { isRelaunched } from './relaunch.js';

/** A terminal signals a relaunched command directly, and its parent passes the same signal on. That counts once. */
const REPEATED_SIGNAL_MS = 500;

export type Hooks = Required<Pick<BuildOptions, 'signal' | 'onEvent'>> & Pick<BuildOptions, 'onProgress'>;

/** Runs `work`, and sets the exit status from whether it succeeded. A second signal ends the process at once. */
export async function runSession(flags: LogFlags, work: (hooks: Hooks) => Promise<boolean>): Promise<void> {
  const wantsBar = process.stderr.isTTY && flags.logFormat === 'pretty' && flags.logLevel !== 'silent';
  const bar = wantsBar ? new ProgressBar() : undefined;
  const stop = new AbortController();
  let interrupted: number | undefined;
  let ignoreUntil = 0;
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    process.on(name, () => {
      if (performance.now() < ignoreUntil) return;
      if (interrupted !== undefined) process.exit(interrupted);
      if (isRelaunched()) ignoreUntil = performance.now() + REPEATED_SIGNAL_MS;
      interrupted = 128 + constants.signals[name];
      stop.abort();
    });
  }
  try {
    const ok = await work({ signal: stop.signal, onEvent: createLog(flags, bar), onProgress: bar?.update });
    process.exitCode = interrupted ?? (ok ? 0 : 1);
  } catch (error) {
    bar?.clear();
    if (interrupted !== undefined) process.exitCode = interrupted;
    else if (error instanceof CommanderError) throw error;
    else logFailure(error, flags.logFormat);
  } finally {
    bar?.clear();
  }
}
