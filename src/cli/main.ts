import { availableParallelism } from 'node:os';
import { Command, CommanderError } from 'commander';
import { VERSION } from '../version.js';
import { addBuild } from './commands/build.js';
import { addCheck } from './commands/check.js';
import { addConvert } from './commands/convert.js';
import { addInfo } from './commands/info.js';
import { addInit } from './commands/init.js';
import { addPreview } from './commands/preview.js';
import { addWatch } from './commands/watch.js';
import { addWorker } from './commands/worker.js';
import { hideCredentials } from './flags.js';
import { logFailure } from './log.js';
import { isRelaunched, needsRelaunch, relaunch, stopWithParent } from './relaunch.js';
import { guardStandardStreams } from './streams.js';
import { expandWildcards } from './wildcards.js';

const WRONG_USAGE = 2;

// libvips decodes and encodes on libuv's threads, of which there are only four unless this says otherwise.
process.env.UV_THREADPOOL_SIZE ??= String(availableParallelism() + 3);

/** Serves every command whose argument is a list of paths. */
function expandPaths(command: Command): void {
  const [first] = command.registeredArguments;
  if (first?.variadic && first.name() === 'path' && command.args.length > 0)
    command.processedArgs[0] = expandWildcards(command.args);
}

const program = new Command('skyloom')
  .description('Compiles sky definitions into skyboxes.')
  .version(VERSION)
  .showHelpAfterError('Add --help to see what this command takes.')
  .addHelpText('after', '\nExit status: 0, 1 if a project failed, 2 for wrong usage, 130 or 143 when interrupted.')
  .configureOutput({ outputError: (text, write) => write(hideCredentials(text, process.argv.slice(2))) })
  .hook('preAction', (_, command) => expandPaths(command))
  .exitOverride();

for (const add of [addInit, addBuild, addCheck, addConvert, addInfo, addWatch, addPreview, addWorker]) add(program);

guardStandardStreams();
if (isRelaunched()) stopWithParent();

(needsRelaunch() ? relaunch() : program.parseAsync()).catch((error: unknown) => {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
  else logFailure(error);
});
