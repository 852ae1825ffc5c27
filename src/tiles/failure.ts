/** An error loses its class and code between threads, so it travels as data. */
import { OutOfMemory } from '../compositor/machine.js';
import { ImageError } from '../formats/image.js';

export interface Failure {
  readonly kind: 'image' | 'memory' | 'other';
  readonly message: string;
  readonly code: string | undefined;
  readonly stack: string | undefined;
}

export type Outcome<T> = { readonly value: T } | { readonly failure: Failure };

export function toFailure(thrown: unknown): Failure {
  const error: NodeJS.ErrnoException = thrown instanceof Error ? thrown : new Error(String(thrown));
  const kind = thrown instanceof ImageError ? 'image' : thrown instanceof OutOfMemory ? 'memory' : 'other';
  return { kind, message: error.message, code: error.code, stack: error.stack };
}

export function toError({ kind, message, code, stack }: Failure): Error {
  if (kind === 'image') return new ImageError(message);
  return kind === 'memory' ? new OutOfMemory() : Object.assign(new Error(message), { code, stack });
}
