/** Tells a Redis that refuses a command from one that is away, and says what to do about a refusal. */
import { setTimeout as sleep } from 'node:timers/promises';
import { explain } from '../../report/explain.js';

/** How long a refusal may last before work fails. Other builds free their memory within a job or two. */
export const REFUSAL_PATIENCE_MS = 5000;
const RETRY_MS = 100;

const FULL = /\bOOM\b/;

const ADVICE: readonly (readonly [reply: RegExp, advice: string])[] = [
  [FULL, 'it is full, so raise its maxmemory or free some of it'],
  [/\bREADONLY\b/, 'it is a read-only replica, so give the address of its primary'],
  [/\bNOPERM\b|user executing the script|ACL failure/, 'its user lacks a right that the ACL in docs/farm.md grants'],
];

/** Whether Redis answered with an error. One that is loading its data or running a script only counts as away. */
export const isRefusal = (error: unknown): error is Error =>
  error instanceof Error && error.name === 'ReplyError' && !/^(LOADING|BUSY)\b/.test(error.message);

/** The cause of a failed command, to follow a colon: advice if there is any, and Redis's own words. */
export function explainRedis(error: unknown): string {
  const words = explain(error);
  const advice = isRefusal(error) ? ADVICE.find(([reply]) => reply.test(words))?.[1] : undefined;
  return advice === undefined ? words : `${advice} (${words})`;
}

export const unusable = (url: string, cause: string): Error => new Error(`Redis at ${url} cannot be used: ${cause}`);

/** Repeats a write for a few seconds while Redis is full, and then throws its refusal. */
export async function retryWhileFull<T>(write: () => Promise<T>): Promise<T> {
  const deadline = performance.now() + REFUSAL_PATIENCE_MS;
  for (;;) {
    try {
      return await write();
    } catch (error) {
      if (!isRefusal(error) || !FULL.test(error.message) || performance.now() > deadline) throw error;
      await sleep(RETRY_MS);
    }
  }
}
