/** A user's mistake is data with a position, so that one run can report them all. */
import { basename } from 'node:path';

/** Where a section or a value was written. */
export interface Line {
  /** The included file that holds it. Absent for the project's own. */
  readonly file?: string | undefined;
  /** From 1. Absent if it stands in no file. */
  readonly number?: number | undefined;
  /** What stands in for a line in messages: `--set sun.yaw=40`, or `[sun]` in a definition that is an object. */
  readonly label?: string | undefined;
}

export interface Problem {
  readonly severity: 'error' | 'warning';
  /** Absent if it concerns the whole project. */
  readonly line: Line | undefined;
  readonly message: string;
}

/** The project's own file comes first. */
const byPosition = ({ line: a }: Problem, { line: b }: Problem): number =>
  (a?.file ?? '').localeCompare(b?.file ?? '') || (a?.number ?? 0) - (b?.number ?? 0);

export class Problems {
  readonly #found = new Map<string, Problem>();

  error(line: Line | undefined, message: string): void {
    this.add({ severity: 'error', line, message });
  }

  warn(line: Line | undefined, message: string): void {
    this.add({ severity: 'warning', line, message });
  }

  /** Outputs and frames share layers, so one mistake can be met many times. It is kept once. */
  add(problem: Problem): void {
    const { line, message } = problem;
    this.#found.set([line?.file, line?.number, line?.label, message].join(':'), problem);
  }

  get failed(): boolean {
    return [...this.#found.values()].some(({ severity }) => severity === 'error');
  }

  list(): Problem[] {
    return [...this.#found.values()].sort(byPosition);
  }
}

/** Users' text as it stands in a message: quoted, and cut short if it would flood the screen. */
export const quote = (text: string): string => `"${text.length > 200 ? `${text.slice(0, 200)}…` : text}"`;

/** A line, for a message that stands at another. */
export const mention = ({ file, number = 0, label }: Line): string =>
  label ?? `line ${number}${file === undefined ? '' : ` of ${basename(file)}`}`;
