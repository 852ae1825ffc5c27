/** What a build tells its caller as it goes. The command logs these, and programs can rely on their names. */

/** A mistake or a doubt, and where it stands. */
export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  readonly file: string;
  /** From 1. Absent when the problem has no line, such as a file that cannot be read. */
  readonly line?: number | undefined;
  readonly message: string;
}

export interface OutputResult {
  readonly output: string;
  readonly files: readonly string[];
  /** `planned` is what `check` gives. */
  readonly status: 'written' | 'skipped' | 'planned';
}

export interface ProjectResult {
  /** The path of its definition. */
  readonly project: string;
  readonly ok: boolean;
  readonly problems: readonly Diagnostic[];
  /** None if it failed: a project's files are replaced together or not at all. */
  readonly outputs: readonly OutputResult[];
}

export interface BuildResult {
  readonly ok: boolean;
  readonly projects: readonly ProjectResult[];
}

interface OutputEvent {
  readonly project: string;
  readonly output: string;
  readonly files: readonly string[];
}

/** A `url` never has its credentials. */
type FarmEvent =
  | { readonly event: 'farm.waiting' | 'redis.back'; readonly url: string }
  | { readonly event: 'redis.lost'; readonly url: string; readonly reason: string }
  | { readonly event: 'worker.joined' | 'worker.left'; readonly worker: string }
  | { readonly event: 'worker.refused'; readonly worker: string; readonly reason: string }
  | { readonly event: 'job.done'; readonly worker: string; readonly bytes: number; readonly ms: number }
  // Only a worker tells of the rest.
  | {
      readonly event: 'worker.ready';
      readonly worker: string;
      readonly url: string;
      readonly threads: number;
      readonly version: string;
    }
  | { readonly event: 'worker.draining' | 'job.started' | 'job.dropped'; readonly worker: string }
  | { readonly event: 'job.failed'; readonly worker: string; readonly reason: string }
  | { readonly event: 'source.fetched'; readonly hash: string; readonly bytes: number; readonly ms: number };

export type BuildEvent =
  | ({ readonly event: 'problem'; readonly project: string } & Diagnostic)
  | ({ readonly event: 'output.written'; readonly ms: number } & OutputEvent)
  | ({ readonly event: 'output.skipped' } & OutputEvent)
  | { readonly event: 'project.failed'; readonly project: string; readonly reason: string }
  | { readonly event: 'project.outdated' | 'project.removed'; readonly project: string }
  | { readonly event: 'source.decoded' | 'file.encoded'; readonly file: string; readonly ms: number }
  | { readonly event: 'thread.died' | 'watch.error'; readonly reason: string }
  | { readonly event: 'watch.ready'; readonly projects: number }
  | { readonly event: 'preview.ready'; readonly project: string; readonly url: string }
  | {
      readonly event: 'source.recognised';
      readonly file: string;
      readonly type: string;
      readonly layout: string | undefined;
      readonly to: string;
    }
  | FarmEvent
  | {
      readonly event: 'build.done';
      /** Outputs. */
      readonly built: number;
      readonly skipped: number;
      /** Projects. */
      readonly failed: number;
      readonly failures: readonly { readonly project: string; readonly reason: string }[];
      readonly ms: number;
    };

export type Emit = (event: BuildEvent) => void;

/** `file:line: message`, as editors and terminals recognise it. */
export function formatDiagnostic({ severity, file, line, message }: Diagnostic): string {
  return `${file}${line === undefined ? '' : `:${line}`}: ${severity === 'warning' ? 'warning: ' : ''}${message}`;
}

/** Starts a stopwatch that reads whole milliseconds. */
export function stopwatch(): () => number {
  const start = performance.now();
  return () => Math.round(performance.now() - start);
}
