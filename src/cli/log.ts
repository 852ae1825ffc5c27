/** Events → pino → standard error, as JSON lines or for people. */
import { format } from 'node:util';
import { pino, type Level, type Logger } from 'pino';
import type { BuildEvent, Emit } from '../report/events.js';
import { explain } from '../report/explain.js';
import { describe } from './describe.js';
import type { ProgressBar } from './progress.js';

export const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'] as const;
export const LOG_FORMATS = ['pretty', 'json'] as const;

export interface LogFlags {
  readonly logLevel: (typeof LOG_LEVELS)[number];
  readonly logFormat: (typeof LOG_FORMATS)[number];
}

const COLOURS: Partial<Record<Level, string>> = { error: '31', warn: '33', debug: '2' };

/** Names come from users' files. None may move the cursor, start a line or turn the text around. */
export const printable = (text: string): string =>
  text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (code) => `\\u${code.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

function prettyStream(bar: ProgressBar | undefined): { write(line: string): void } {
  const coloured = process.stderr.isTTY && process.stderr.hasColors();
  return {
    write(line) {
      const { level, msg } = JSON.parse(line) as { level: number; msg: string };
      const colour = coloured ? COLOURS[pino.levels.labels[level] as Level] : undefined;
      bar?.clear();
      process.stderr.write(colour ? `\x1b[${colour}m${printable(msg)}\x1b[0m\n` : `${printable(msg)}\n`);
    },
  };
}

/** Libraries and Node itself print warnings straight to standard error, where they would break a log of JSON lines. */
function captureWarnings(logger: Logger): void {
  const warn = (...args: unknown[]): void => logger.warn({ event: 'library.warning' }, '%s', format(...args));
  console.warn = console.error = warn;
  // Node has no listener of its own if the user has turned its warnings off.
  if (process.listenerCount('warning') > 0)
    process.removeAllListeners('warning').on('warning', ({ name, message }) => warn(`${name}: ${message}`));
  // Worker threads would print the same warnings again.
  process.env.NODE_NO_WARNINGS = '1';
}

/** Reports the error that ends a command. No log level hides it. */
export function logFailure(error: unknown, logFormat: LogFlags['logFormat'] = 'pretty'): void {
  const message = `${explain(error)}.`;
  if (logFormat === 'json') pino(process.stderr).fatal({ event: 'command.failed' }, '%s', message);
  else process.stderr.write(`skyloom: ${printable(message)}\n`);
  process.exitCode = 1;
}

export function createLog({ logLevel, logFormat }: LogFlags, bar?: ProgressBar): Emit {
  const pretty = logFormat === 'pretty';
  const logger = pino({ level: logLevel }, pretty ? prettyStream(bar) : process.stderr);
  captureWarnings(logger);
  return (event: BuildEvent) => {
    const { level, message, details = [], quietly } = describe(event);
    if (!pretty) logger[level](event, message);
    else for (const line of [message, ...details]) logger[quietly ? 'debug' : level](line);
  };
}
