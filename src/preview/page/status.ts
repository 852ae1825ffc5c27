/** How things stand: the light in the corner, the problems, and notices over the picture. */
import type { Diagnostic } from '../../report/events.js';
import type { Status } from '../protocol.js';
import { element, part, say } from './dom.js';

const STATES = { ready: 'Up to date', rendering: 'Rendering', failed: 'Has errors', offline: 'Offline' };

export function showState(state: keyof typeof STATES): void {
  part('state').dataset.state = state;
  part('state').textContent = STATES[state];
}

export function showOffline(reason: string): void {
  showState('offline');
  say(part('notice'), reason);
}

function itemOf({ severity, file, line, message }: Diagnostic): HTMLElement {
  const where = element('b', '', line === undefined ? `${file}:` : `${file}:${line}:`);
  return element('li', severity, where, severity === 'warning' ? ' warning: ' : ' ', message);
}

export function showStatus({ file, rendering, problems }: Status, hasPicture: boolean): void {
  const failed = problems.some(({ severity }) => severity === 'error');
  document.title = `${file} · Skyloom`;
  part('file').textContent = part('file').title = file;
  showState(rendering ? 'rendering' : failed ? 'failed' : 'ready');
  say(part('notice'), undefined);

  const verdict = `This sky cannot be rendered.${hasPicture ? ' The picture is the last good one.' : ''}`;
  say(part('verdict'), failed ? verdict : undefined);
  part('problem-list').replaceChildren(...problems.map(itemOf));
  part('problems').hidden = problems.length === 0;
}
