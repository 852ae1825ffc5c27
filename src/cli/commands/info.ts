import type { Command } from 'commander';
import { info, INFO_FLAGS, type ImageFacts, type InfoOptions } from '../../library/info.js';
import { DefinitionError } from '../../library/render.js';
import { withLogFlags, withRunFlags } from '../flags.js';
import { printable, type LogFlags } from '../log.js';
import { runSession } from '../session.js';
import { addConvertFlags, inFlags } from './convert.js';

const figures = (...values: number[]): string => values.map((value) => Number(value.toPrecision(4))).join(', ');

function rowsOf(facts: ImageFacts): [string, string][] {
  const { sun } = facts;
  return [
    ['file', facts.file],
    ['type', facts.layout === null ? facts.type : `${facts.type}, layout ${facts.layout}`],
    ['size', `${facts.width}×${facts.height}`],
    ['format', facts.format],
    ['depth', `${facts.depth} bits${facts.hdr ? ', high dynamic range' : ''}${facts.alpha ? ', alpha' : ''}`],
    ['colour space', facts.colorSpace],
    ['peak', figures(facts.peak)],
    ['mean', figures(...facts.mean)],
    [
      'sun',
      sun
        ? `yaw ${sun.yaw.toFixed(2)}°, pitch ${sun.pitch.toFixed(2)}°, irradiance ${figures(...sun.irradiance)}`
        : 'none',
    ],
  ];
}

export function addInfo(program: Command): void {
  const command = program
    .command('info')
    .description('say what an image is, how bright it is, and where its sun is')
    .argument('<file>', 'an image, or a cube map: one face, its name without the face word, or its folder')
    .option('--json', 'print one JSON object');
  addConvertFlags(command, INFO_FLAGS);
  withLogFlags(withRunFlags(command)).action((file: string, flags: InfoOptions & LogFlags & { json?: boolean }) =>
    runSession(flags, async ({ signal, onEvent: log }) => {
      const onEvent = inFlags(log);
      const given = Object.fromEntries(
        [...INFO_FLAGS, ...(['threads', 'tile', 'memory'] as const)].map((name) => [name, flags[name]]),
      );
      try {
        const facts = await info(file, { ...given, signal, onEvent });
        if (flags.json) console.log(JSON.stringify(facts, undefined, 2));
        else for (const [name, value] of rowsOf(facts)) console.log(`${name.padEnd(14)}${printable(value)}`);
        return true;
      } catch (error) {
        if (!(error instanceof DefinitionError)) throw error;
        for (const problem of error.problems) onEvent({ event: 'problem', project: file, ...problem });
        return false;
      }
    }),
  );
}
