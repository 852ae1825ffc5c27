/** Sends commands in order, one at a time. A drag makes many, and only its latest waits. */
import { computed, signal } from '@preact/signals';
import { COMMAND_PATH, type Command, type KeyValues, type Reply } from '../../protocol/commands.js';
import { outline, say } from '../state.js';
import { ask } from './post.js';

interface Waiting {
  command: Command;
  readonly resolve: (reply: Reply | undefined) => void;
}

const queue: Waiting[] = [];
const sending = signal(false);
/** Of the outline that shows the last command's result. */
export const awaitedRevision = signal(0);

/** The outline does not yet show all that the user has done. */
export const busy = computed(() => sending.value || (outline.value?.revision ?? 0) < awaitedRevision.value);

async function drain(): Promise<void> {
  sending.value = true;
  for (let next; (next = queue.shift());) {
    try {
      const reply = await ask<Reply>(COMMAND_PATH, next.command);
      awaitedRevision.value = reply.revision;
      next.resolve(reply);
    } catch (error) {
      say((error as Error).message, true);
      next.resolve(undefined);
    }
  }
  sending.value = false;
}

/** Nothing, if it was refused. The user has then been told why. */
export function send(command: Command): Promise<Reply | undefined> {
  return new Promise((resolve) => {
    queue.push({ command, resolve });
    if (!sending.peek()) void drain();
  });
}

/** Resolves once the outline shows the result of every command so far. */
export function settled(): Promise<void> {
  return new Promise((resolve) => {
    const stop = busy.subscribe((isBusy) => {
      if (isBusy) return;
      queueMicrotask(() => stop());
      resolve();
    });
  });
}

/** A gesture lasts for one press of a button or a key. It starts at random, to tell this tab's from another's. */
let gestureNumber = Math.floor(Math.random() * 2 ** 40);
for (const type of ['pointerup', 'pointercancel', 'keyup', 'change'])
  document.addEventListener(type, () => gestureNumber++);

export function setKeys(section: string, values: KeyValues): void {
  const gesture = JSON.stringify([gestureNumber, section, Object.keys(values)]);
  const command = { kind: 'set', section, values, gesture } as const;
  const last = queue.at(-1);
  if (last?.command.kind === 'set' && last.command.gesture === gesture) last.command = command;
  else void send(command);
}
