import { InvalidArgumentError, Option, type Command } from 'commander';
import { BadValue, choicesOf, type Field } from '../../definition/fields.js';
import { CONVERT_FLAGS, type Flags } from '../../library/convert-flags.js';
import { runConversions } from '../../library/conversions.js';
import { misuseOf } from '../../plan/convert/targets.js';
import type { Emit } from '../../report/events.js';
import type { RunOptions } from '../../scheduler/options.js';
import { withLogFlags, withRunFlags } from '../flags.js';
import type { LogFlags } from '../log.js';
import { runSession } from '../session.js';
import { expandWildcards } from '../wildcards.js';

const EXAMPLES = `
The source's projection shows in its files and proportions, and the size follows the source's.
Without --to or --layout, a cube map becomes a sphere map (but stays a cube in DDS and KTX2), and the rest stay.

Examples:
  skyloom convert pano.hdr out/sky --engine three  the files that it loads, and a snippet
  skyloom convert pano.hdr out/sky.png --to cube_map --layout unity --size 1024
  skyloom convert out/sky.png pano.exr            finds out/sky_front.png and the other five
  skyloom convert pano.exr sky.ktx2 --to cube_map --mipmaps
  skyloom convert pano.jpg view.png --to perspective --yaw 40 --fov 75
  skyloom convert *.hdr cubes/ --layout quake --format png`;

/** A flag whose value is read as the key of the same name would be. */
function keyFlag(flags: string, help: string, field: Field<unknown>): Option {
  const choices = choicesOf(field);
  return new Option(flags, choices ? `${help}: ${choices.join(', ')}` : help).argParser((text) => {
    try {
      return field.parse(text);
    } catch (error) {
      throw error instanceof BadValue ? new InvalidArgumentError(error.message) : error;
    }
  });
}

/** Messages advise keys, such as `layout=unity`. Here the user has flags instead. */
const reworded = (message: string): string =>
  message
    .replace(/(?<=[\s(])(layout|faces|fov|lens)=/g, '--from-$1 ')
    .replace(/(?<=[\s(])stereo=1/g, '--stereo')
    .replace(
      /(?<=[\s(])(blend_seam|prefilter|left|right|top|bottom|pitch|roll)=/g,
      (_, key: string) => `--${key.replace('_', '-')} `,
    );

export const inFlags =
  (log: Emit): Emit =>
  (event) =>
    log(event.event === 'problem' ? { ...event, message: reworded(event.message) } : event);

export function addConvertFlags(command: Command, names: readonly string[]): void {
  for (const [name, [field, placeholder, help]] of Object.entries(CONVERT_FLAGS)) {
    if (!names.includes(name)) continue;
    const flag = `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
    command.addOption(placeholder === '' ? new Option(flag, help) : keyFlag(`${flag} <${placeholder}>`, help, field));
  }
}

export function addConvert(program: Command): void {
  const command = program
    .command('convert')
    .description('turn images into another projection or format, with no definition')
    .usage('[options] <in...> <out>')
    .argument('<in>', 'images, or cube maps: one face, its name without the face word, or its folder')
    // Only the last argument can be a list, so this one also takes the inputs after the first.
    .argument('<out...>', 'a file, whose extension sets the format, or a folder/; faces get their suffixes')
    .addHelpText('after', EXAMPLES);
  addConvertFlags(command, Object.keys(CONVERT_FLAGS));
  withLogFlags(withRunFlags(command)).action((first: string, rest: string[], flags: Flags & RunOptions & LogFlags) => {
    const [inputs, output] = [expandWildcards([first, ...rest.slice(0, -1)]), rest.at(-1)!];
    const misuse = misuseOf(inputs, output, flags.format);
    if (misuse !== undefined) command.error(`error: ${misuse}`);
    return runSession(flags, async (hooks) => {
      const onEvent = inFlags(hooks.onEvent);
      const { threads, tile, memory } = flags;
      return (await runConversions(inputs, output, flags, { threads, tile, memory, ...hooks, onEvent })).ok;
    });
  });
}
