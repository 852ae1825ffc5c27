/** What the `convert` command and the library's function share, once their arguments have been checked. */
import { resolve } from 'node:path';
import { buildOnce } from '../batch/builder.js';
import type { BuildOptions } from '../batch/options.js';
import type { Member } from '../plan/batch.js';
import { targetsOf, type ConversionTarget } from '../plan/convert/targets.js';
import { conversionMember } from '../plan/convert/conversion.js';
import { presetFormat } from '../plan/engines/conversion.js';
import { failedProject } from '../plan/project.js';
import type { BuildResult } from '../report/events.js';
import { conversionOf, type Flags } from './convert-flags.js';

/** Each input is a project of its own, and all go through one pool. */
export function runConversions(
  inputs: readonly string[],
  output: string,
  flags: Flags,
  options: BuildOptions,
): Promise<BuildResult> {
  const memberFor = (target: ConversionTarget): Member =>
    'refusal' in target
      ? failedProject(resolve(target.input), target.refusal)
      : conversionMember(conversionOf(target.input, target.output, flags), (event) => options.onEvent?.(event));
  const format = flags.format ?? presetFormat(conversionOf('', output, flags));
  // A conversion keeps no cache, so it is never up to date.
  return buildOnce(() => targetsOf(inputs, output, format).map(memberFor), { ...options, force: true });
}
