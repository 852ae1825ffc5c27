/**
 * The allocator of the one shared memory. Each page has an owner, claimed by compare-and-swap, so any thread can
 * allocate, and none can leave a lock behind when it dies. First fit keeps to pages that were touched before,
 * which are several times cheaper than fresh ones.
 */
import { PAGE_BYTES } from '../codes';
import { Address } from './planes';

// The fixed part of the memory. Nothing here may be a data segment, which each new thread would write again.

/** Six slots that stay empty, for a window that has no rows of its own. */
export const NULL_ROWS: usize = 1024;
/** The page after the last that was ever claimed. */
const HIGH_WATER: usize = 2048;
export const WEIGHTS: usize = 4096;
/** A word for each page. */
const OWNERS: usize = 1 << 19;
const FIRST_PAGE: u32 = (2 << 20) / PAGE_BYTES;

/** Vector loads may run this far past the last texel. */
const SLACK: u32 = 16;

/** Throws in the host. */
declare function outOfMemory(): void;

function ownerSlot(page: u32): usize {
  return OWNERS + (page << 2);
}

/** Claims `count` pages from `first`, or none if another thread gets to one of them first. */
function claim(owner: i32, first: u32, count: u32): bool {
  for (let taken: u32 = 0; taken < count; taken++) {
    if (atomic.cmpxchg<i32>(ownerSlot(first + taken), 0, owner) == 0) continue;
    while (taken > 0) atomic.store<i32>(ownerSlot(first + --taken), 0);
    return false;
  }
  let seen = atomic.load<u32>(HIGH_WATER);
  while (seen < first + count) seen = atomic.cmpxchg<u32>(HIGH_WATER, seen, first + count);
  return true;
}

/** The memory is not cleared. */
export function allocate(owner: i32, bytes: u32): Address {
  const count = <u32>((<u64>bytes + SLACK + PAGE_BYTES - 1) / PAGE_BYTES);
  const end = <u32>memory.size() * (65536 / PAGE_BYTES) - 1;
  let run: u32 = 0;
  for (let page = FIRST_PAGE; page < end; page++) {
    run = load<i32>(ownerSlot(page)) == 0 ? run + 1 : 0;
    if (run < count) continue;
    if (claim(owner, page + 1 - count, count)) return (page + 1 - count) * PAGE_BYTES;
    run = 0;
  }
  outOfMemory();
  return 0;
}

/** Frees all that `owner` holds beyond the address `keepUntil`. */
export function release(owner: i32, keepUntil: usize): void {
  const end = atomic.load<u32>(HIGH_WATER);
  for (let page = (<u32>keepUntil + SLACK + PAGE_BYTES - 1) / PAGE_BYTES; page < end; page++) {
    if (load<i32>(ownerSlot(page)) == owner) atomic.store<i32>(ownerSlot(page), 0);
  }
}

export function pagesInUse(): u32 {
  let count: u32 = 0;
  for (let page = FIRST_PAGE; page < atomic.load<u32>(HIGH_WATER); page++)
    count += <u32>(load<i32>(ownerSlot(page)) != 0);
  return count;
}
