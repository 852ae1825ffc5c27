/** A user's mistake is data with a position, so that one run can report them all. */

/** A line of the definition, from 1, or `undefined` for a value that came from the command line. */
export type Line = number | undefined;

export interface Problem {
  readonly severity: 'error' | 'warning';
  readonly line: Line;
  readonly message: string;
}

export class Problems {
  readonly #found = new Map<string, Problem>();

  error(line: Line, message: string): void {
    this.add({ severity: 'error', line, message });
  }

  warn(line: Line, message: string): void {
    this.add({ severity: 'warning', line, message });
  }

  /** Outputs share layers, so one mistake can be met many times. It is kept once. */
  add(problem: Problem): void {
    this.#found.set(`${problem.line ?? ''}:${problem.message}`, problem);
  }

  get failed(): boolean {
    return this.list().some(({ severity }) => severity === 'error');
  }

  list(): Problem[] {
    return [...this.#found.values()].sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  }
}

/** Users' text as it stands in a message: quoted, and cut short if it would flood the screen. */
export const quote = (text: string): string => `"${text.length > 200 ? `${text.slice(0, 200)}…` : text}"`;
