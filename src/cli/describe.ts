/** The level and the words of each event. */
import { basename, dirname, join } from 'node:path';
import { formatDiagnostic, type BuildEvent } from '../report/events.js';

interface Description {
  readonly level: 'debug' | 'info' | 'warn' | 'error';
  readonly message: string;
  /** More lines for people. Programs have the same in the record's fields. */
  readonly details?: readonly string[];
  /** Programs want the record, but people have been told already or would not care. */
  readonly quietly?: boolean;
}

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
const duration = (ms: number): string => (ms < 1000 ? `${ms} ms` : `${(ms / 1000).toFixed(1)} s`);

/** Files of one folder, as a shell would abbreviate them: `out/sky_{ft,bk}.tga`. */
function listFiles(files: readonly string[]): string {
  const extension = /\.[^.]*$/.exec(files[0] ?? '')?.[0] ?? '';
  const images = files.filter((file) => file.endsWith(extension)).map((file) => basename(file, extension));
  if (images.length < 2) return files.join(', ');
  let shared = 0;
  while (images.every((name) => shared < name.length && name[shared] === images[0]![shared])) shared++;
  const faces = `${images[0]!.slice(0, shared)}{${images.map((name) => name.slice(shared)).join(',')}}${extension}`;
  return [join(dirname(files[0]!), faces), ...files.slice(images.length)].join(', ');
}

function summarise({
  built,
  skipped,
  failed,
  failures,
  ms,
}: Extract<BuildEvent, { event: 'build.done' }>): Description {
  const message = `${counted(built, 'output')} built, ${skipped} skipped, ${counted(failed, 'project')} failed, in ${duration(ms)}`;
  // With one project, its errors stand just above.
  const alone = failed === 1 && built + skipped === 0;
  const details = alone ? [] : failures.map(({ reason }) => `  failed: ${reason}`);
  return { level: failed > 0 ? 'error' : 'info', message, details };
}

export function describe(event: BuildEvent): Description {
  switch (event.event) {
    case 'problem':
      return { level: event.severity === 'error' ? 'error' : 'warn', message: formatDiagnostic(event) };
    case 'output.written':
      return { level: 'info', message: `wrote ${listFiles(event.files)} (${duration(event.ms)})` };
    case 'output.skipped':
      return { level: 'info', message: `${listFiles(event.files)} is up to date`, quietly: true };
    case 'project.failed':
      return { level: 'error', message: `${event.project} failed, and its files are as they were`, quietly: true };
    case 'project.outdated':
      return { level: 'info', message: `dropped an outdated build of ${event.project}`, quietly: true };
    case 'project.removed':
      return { level: 'info', message: `${event.project} is gone; its outputs stay` };
    case 'source.recognised': {
      const layout = event.layout === undefined ? '' : ` (${event.layout})`;
      return { level: 'info', message: `reading ${event.file} as ${event.type}${layout}, and writing ${event.to}` };
    }
    case 'source.decoded':
      return { level: 'debug', message: `decoded ${event.file} (${duration(event.ms)})` };
    case 'file.encoded':
      return { level: 'debug', message: `encoded ${event.file} (${duration(event.ms)})` };
    case 'thread.died':
      return { level: 'warn', message: `a worker thread died, and its work is done again: ${event.reason}` };
    case 'watch.error':
      return { level: 'warn', message: `some changes may be missed: ${event.reason}` };
    case 'watch.ready':
      return { level: 'info', message: `watching ${counted(event.projects, 'project')}; Ctrl+C stops` };
    case 'preview.ready':
      return { level: 'info', message: `${event.project} is at ${event.url}; Ctrl+C stops` };
    case 'farm.waiting':
      return { level: 'warn', message: `waiting for workers; start one with: skyloom worker --redis ${event.url}` };
    case 'redis.lost':
      return { level: 'warn', message: `waiting for Redis at ${event.url}: ${event.reason}` };
    case 'redis.back':
      return { level: 'info', message: `Redis at ${event.url} is back` };
    case 'worker.joined':
      return { level: 'info', message: `worker ${event.worker} is on the farm` };
    case 'worker.left':
      return { level: 'info', message: `worker ${event.worker} has left the farm` };
    case 'worker.refused':
      return { level: 'warn', message: `worker ${event.worker} refuses this build: ${event.reason}` };
    case 'worker.ready': {
      const { worker, url, threads, version } = event;
      return {
        level: 'info',
        message: `worker ${worker} is ready at ${url}, with ${counted(threads, 'thread')} and renderer ${version}`,
      };
    }
    case 'worker.draining':
      return { level: 'info', message: `worker ${event.worker} stops after the jobs in hand` };
    case 'job.started':
      return { level: 'debug', message: `worker ${event.worker} took a job` };
    case 'job.done':
      return {
        level: 'debug',
        message: `worker ${event.worker} rendered ${counted(event.bytes, 'byte')} (${duration(event.ms)})`,
      };
    case 'job.dropped':
      return { level: 'debug', message: `worker ${event.worker} dropped a job that is no longer wanted` };
    case 'job.failed':
      return { level: 'warn', message: `worker ${event.worker}: ${event.reason}` };
    case 'source.fetched':
      return {
        level: 'debug',
        message: `fetched source ${event.hash}, ${counted(event.bytes, 'byte')} (${duration(event.ms)})`,
      };
    case 'build.done':
      return summarise(event);
  }
}
