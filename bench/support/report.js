/** Prints figures, and holds each against its target. */
let missed = 0;

export const heading = (text) => console.log(`\n${text}`);
export const note = (label, text) => console.log(`  ${label.padEnd(44)}${text}`);
export const times = (ratio) => `${ratio.toFixed(2)}×`;

export function timing(label, { seconds, cpuSeconds, megabytes }) {
  const cpu = Number.isFinite(cpuSeconds) ? ` (${cpuSeconds.toFixed(2)} s of CPU)` : '';
  note(label, `${seconds.toFixed(3)} s${cpu}${Number.isFinite(megabytes) ? `, ${megabytes.toFixed(0)} MB` : ''}`);
}

function judge(label, value, holds, target, format) {
  if (Number.isNaN(value)) return note(label, 'not measured: install GNU time');
  if (!holds) missed++;
  note(label, `${format(value).padEnd(12)}${holds ? 'ok' : 'MISSED'} (${target})`);
}

export const atLeast = (label, value, floor, format = times) =>
  judge(label, value, value >= floor, `at least ${format(floor)}`, format);
export const atMost = (label, value, ceiling, format = times) =>
  judge(label, value, value <= ceiling, `at most ${format(ceiling)}`, format);

export const megabytes = (value) => `${value.toFixed(0)} MB`;
export const seconds = (value) => `${value.toFixed(3)} s`;
export const decibels = (value) => `${value.toFixed(1)} dB`;
export const percent = (value) => `${(100 * value).toFixed(1)}%`;

export function stages({ start, decode, render, finish }) {
  const parts = { 'start-up': start, decoding: decode, rendering: render, 'last file and exit': finish };
  note(
    'where our time went',
    Object.entries(parts)
      .map(([name, value]) => `${name} ${value.toFixed(2)}`)
      .join(', '),
  );
}

export const missedTargets = () => missed;
