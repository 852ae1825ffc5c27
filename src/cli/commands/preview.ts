import type { Command } from 'commander';
import type { PreviewOptions } from '../../preview/options.js';
import { wholeNumber, withLogFlags, withRunFlags, withSourceFlags } from '../flags.js';
import { keepHeapSmall } from '../heap.js';
import type { LogFlags } from '../log.js';
import { runSession } from '../session.js';

export function addPreview(program: Command): void {
  const command = program
    .command('preview')
    .description('edit a sky in a browser, or look around in an image')
    .argument('[file]', 'a definition, a folder that holds one, an image or a cube map', '.')
    .option('--port <n>', 'listen here, or anywhere with 0 (default: 7590, or any free port)', wholeNumber(0, 65535));
  withLogFlags(withRunFlags(withSourceFlags(command))).action(
    (file: string, flags: Omit<PreviewOptions, 'signal'> & LogFlags) =>
      runSession(flags, async (hooks) => {
        keepHeapSmall();
        const { preview } = await import('../../preview/preview.js');
        await preview(file, { ...flags, ...hooks });
        return true;
      }),
  );
}
