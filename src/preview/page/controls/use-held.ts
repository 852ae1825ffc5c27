import { useEffect, useState } from 'preact/hooks';
import { busy } from '../link/commands.js';

/**
 * What a control shows: the value that the user last gave it, until the server has answered, and then the definition's.
 * `agrees` keeps a held value for longer, where it knows more than the definition does, such as the hue of a grey.
 */
export function useHeld<T>(settled: T, agrees?: (held: T) => boolean): [T, (value: T) => void] {
  const [held, setHeld] = useState<{ value: T }>();
  const isStale = held !== undefined && !busy.value && !agrees?.(held.value);
  useEffect(() => {
    if (isStale) setHeld((latest) => (latest === held ? undefined : latest));
  });
  return [held && !isStale ? held.value : settled, (value) => setHeld({ value })];
}
