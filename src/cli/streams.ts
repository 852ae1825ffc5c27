import { logFailure } from './log.js';

/** A reader that has gone away, as `head` does, is no fault and no reason to abandon a build. A full disk is a fault. */
export function guardStandardStreams(): void {
  let failure: Error | undefined;
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') failure ??= error;
  });
  process.stderr.on('error', () => undefined);
  // By then, no command can put the exit status back to 0.
  process.once('exit', () => {
    if (failure) logFailure(failure);
  });
}
