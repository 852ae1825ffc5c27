/** Names passes by their content, and walks the graph that they form. */
import { createHash } from 'node:crypto';
import type { Pass } from '../compositor/pass.js';
import { PASS_TYPES } from './table.js';

const keys = new WeakMap<Pass, string>();

/** Two passes with one key have the same result, whichever outputs, frames or projects they come from. */
export function keyOf(pass: Pass): string {
  let key = keys.get(pass);
  if (key === undefined) {
    const content = JSON.stringify([pass.type, pass.settings, pass.inputs.map(keyOf)]);
    keys.set(pass, (key = createHash('sha256').update(content).digest('hex')));
  }
  return key;
}

export const streamedInput = ({ type, inputs }: Pass): Pass | undefined =>
  PASS_TYPES[type]!.streams ? inputs[0] : undefined;

/** The passes whose results must be in memory before this one can start. */
export function storedInputs(pass: Pass): readonly Pass[] {
  const streamed = streamedInput(pass);
  return streamed ? [...storedInputs(streamed), ...pass.inputs.slice(1)] : pass.inputs;
}

/** Every stored pass that `roots` depend on, once, and after those that it depends on itself. */
export function passesBelow(...roots: Pass[]): Pass[] {
  const found = new Map<string, Pass>();
  const visit = (pass: Pass): void => {
    if (found.has(keyOf(pass))) return;
    storedInputs(pass).forEach(visit);
    found.set(keyOf(pass), pass);
  };
  roots.flatMap(storedInputs).forEach(visit);
  return [...found.values()];
}
