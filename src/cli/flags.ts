/** The flags that several commands share. */
import { InvalidArgumentError, Option, type Command } from 'commander';
import { parseOverride } from '../definition/syntax.js';
import { parseAddress } from '../scheduler/farm/address.js';
import { LOG_FORMATS, LOG_LEVELS } from './log.js';

export function wholeNumber(low: number, high: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= low && Number(text) <= high) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${low} to the limit of ${high}.`);
  };
}

export function byteSize(text: string): number {
  const [, amount, unit = 'm'] = /^(\d+(?:\.\d+)?)\s*(?:([kmg])i?b?)?$/i.exec(text) ?? [];
  if (!(Number(amount) > 0)) throw new InvalidArgumentError('Give a size such as 512M or 2G.');
  return Math.ceil(Number(amount) * 1024 ** ('kmg'.indexOf(unit.toLowerCase()) + 1));
}

function addOverride(text: string, earlier: string[] = []): string[] {
  if (!parseOverride(text)) throw new InvalidArgumentError('Write it as section.key=value.');
  return [...earlier, text];
}

const addNames = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text.split(',').map((name) => name.trim()),
];

export const withSourceFlags = (command: Command): Command =>
  command
    .option('--set <section.key=value>', "use this value instead of the definition's; may be repeated", addOverride)
    .option('--confine <dir>', 'refuse to read or write outside this folder, links included');

export const withPlanFlags = (command: Command): Command =>
  withSourceFlags(
    command
      .option('--only <output>', 'this output alone; may be repeated', addNames)
      .option('--out <dir>', 'write here instead of each output_path'),
  );

export const withRunFlags = (command: Command): Command =>
  command
    .option('--threads <n>', 'worker threads (default: one for each core)', wholeNumber(1, 256))
    .option('--tile <n>', 'side of a tile in pixels; never changes the picture', wholeNumber(1, 65536))
    .option(
      '--memory <size>',
      'hold work back to stay near this, such as 512M (default: 2G, or half the RAM)',
      byteSize,
    );

/** Commander quotes what it cannot use. This takes out all that comes before the host, in any argument that has an @. */
export function hideCredentials(text: string, args: readonly string[]): string {
  const secrets = args.flatMap((arg) => /^(?:--[\w-]+=)?(?:\w+:\/\/)?(.+@)/s.exec(arg)?.[1] ?? []);
  return secrets.reduce((safe, secret) => safe.replaceAll(secret, '***@'), text);
}

/** Leaves `redis` a good URL or undefined. An option's own parser would not do, as its complaints quote the value. */
function settleRedis(command: Command): void {
  if (command.args.some((arg) => /^rediss?:\/\//i.test(arg))) command.error('error: a Redis URL goes after --redis');
  const url = command.getOptionValue('redis') as string | false | undefined;
  const emptyVariable = url === '' && command.getOptionValueSource('redis') === 'env';
  if (url === undefined || url === false || emptyVariable) return void command.setOptionValue('redis', undefined);
  try {
    parseAddress(url);
  } catch (error) {
    command.error(`error: ${(error as Error).message}`);
  }
}

export const withRedisFlag = (command: Command, help: string): Command =>
  command.addOption(new Option('--redis <url>', help).env('SKYLOOM_REDIS')).hook('preAction', settleRedis);

export const withFarmFlags = (command: Command): Command =>
  withRedisFlag(command, 'render on the workers of this Redis').option(
    '--no-redis',
    'render here, even if SKYLOOM_REDIS is set',
  );

/** A `daemon` that has no terminal is talking to a program. */
export const withLogFlags = (command: Command, daemon = false): Command =>
  command
    .addOption(new Option('--log-level <level>', 'the least that is logged').choices(LOG_LEVELS).default('info'))
    .addOption(
      new Option('--log-format <format>', 'for people, or JSON lines')
        .choices(LOG_FORMATS)
        .default(daemon && !process.stderr.isTTY ? 'json' : 'pretty'),
    );
