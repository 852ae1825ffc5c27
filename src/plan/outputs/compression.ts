/** Settles an output's `compression` and `zstd` against its format. */
import type { Report } from '../../definition/layers.js';
import type { Output } from '../../definition/sky.js';
import type { CompressionName, EncodeOptions, Format } from '../../formats/image.js';
import { FORMATS } from '../../formats/table.js';
import { COMPRESSIONS } from '../../formats/texture/compressions.js';

const either = (words: readonly string[]): string => words.join(', ').replace(/, (?!.*, )/, ' or ');

/** What stands in the way of a compression, if anything. */
function objectionTo(compression: CompressionName, { settings, origin }: Output, format: Format): string | undefined {
  const { name, range } = COMPRESSIONS[compression];
  const held = format.write!.compressions;
  if (!held.includes(compression)) {
    const holders = FORMATS.filter(({ write }) => write?.compressions.includes(compression)).map((one) => one.name);
    return `${format.name} cannot hold ${name}. Write it as ${either(holders)}.`;
  }
  if (range === 'display' && settings.hdr) {
    const others = held.filter((other) => COMPRESSIONS[other].range !== 'display');
    return `${name} cannot hold hdr. Leave one of them out${others.length > 0 ? `, or use ${either(others)}` : ''}.`;
  }
  // Where `hdr` is not given, the compression implies it, as a format of floats does.
  if (range === 'hdr' && !settings.hdr && origin.entries.has('hdr')) {
    return `${name} holds only hdr, which is turned off here. For display colours, use bc7.`;
  }
  return undefined;
}

/** The compressions that an output asks for, less those that are reported as impossible. */
export function compressionOf(
  output: Output,
  format: Format,
  report: Report,
): Pick<EncodeOptions, 'compression' | 'zstd'> {
  const { compression: asked = 'none', zstd } = output.settings;
  const objection = asked === 'none' ? undefined : objectionTo(asked, output, format);
  if (objection) report.error('compression', objection);
  const compression = asked === 'none' || objection ? undefined : asked;
  if (zstd && !format.write!.zstd) report.error('zstd', `${format.name} cannot hold Zstandard. Write it as KTX2.`);
  else if (zstd && compression === 'etc1s') report.error('zstd', 'ETC1S is packed already, so it takes no Zstandard.');
  else if (zstd) return { compression, zstd };
  return { compression };
}
