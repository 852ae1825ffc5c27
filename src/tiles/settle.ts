/**
 * Like `Promise.all`, but it waits for every promise before it rejects.
 * Work that writes to shared memory must have stopped before that memory is freed.
 */
export async function settleAll<T>(promises: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(promises);
  return Promise.all(promises);
}

/** Maps `items` in order with at most `width` under way, and starts no more after a failure. */
export async function mapInLanes<T, R>(
  items: readonly T[],
  width: number,
  work: (item: T) => Promise<R>,
): Promise<R[]> {
  const results: R[] = [];
  let next = 0;
  const lane = async (): Promise<void> => {
    try {
      while (next < items.length) {
        const index = next++;
        results[index] = await work(items[index]!);
      }
    } finally {
      next = items.length;
    }
  };
  await settleAll(Array.from({ length: Math.min(width, items.length) }, lane));
  return results;
}

/** Like `mapInLanes`, for work that ends in order. Each is given the one before it, to wait for when it has to. */
export function mapInTurn<T, R>(
  items: readonly T[],
  width: number,
  work: (item: T, earlier: Promise<unknown> | undefined) => Promise<R>,
  first?: Promise<unknown>,
): Promise<R[]> {
  let earlier = first;
  return mapInLanes(items, width, (item) => (earlier = work(item, earlier)));
}
