/** A worker's side of the transfer of sources. */
import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { SourceError } from '../../report/source-error.js';
import { FILE_CHANGED } from './chunked-file.js';
import { channelOf, chunkKey, MAX_POLL_MS } from './keys.js';
import type { Notification } from './replies.js';

/** Each chunk takes a few round trips, so several are asked for together. */
const CHUNKS_AT_ONCE = 4;

/** A build that has only lost its connection listens again well within this time. */
const BUILD_GONE_MS = 2000;

/** Nobody listens on the build's channel, so its source will not come. */
export class BuildGone extends Error {}

export interface Download {
  readonly build: string;
  readonly hash: string;
  readonly bytes: number;
  readonly signal: AbortSignal;
}

/** Asks until the chunk is there, which also covers a lost notification and a Redis that has restarted. */
async function fetchChunk(redis: Redis, { build, hash, signal }: Download, index: number): Promise<Buffer> {
  const request: Notification = { wants: hash, chunk: index };
  let lastHeard = performance.now();
  for (let pauseMs = 2; ; pauseMs = Math.min(1.5 * pauseMs, MAX_POLL_MS)) {
    signal.throwIfAborted();
    const chunk = await redis.getBuffer(chunkKey(build, hash, index));
    if (chunk?.length) return chunk;
    const listeners = await redis.publish(channelOf(build), JSON.stringify(request));
    if (listeners > 0) lastHeard = performance.now();
    else if (performance.now() - lastHeard > BUILD_GONE_MS) throw new BuildGone();
    await sleep(pauseMs);
  }
}

/** Yields a source's chunks in order, and throws a `SourceError` at the end if they do not have its hash. */
export async function* download(redis: Redis, source: Download): AsyncGenerator<Buffer> {
  const first = await fetchChunk(redis, source, 0);
  const count = Math.ceil(source.bytes / first.length);
  const digest = createHash('sha256').update(first);
  let received = first.length;
  yield first;
  for (let next = 1; next < count; next += CHUNKS_AT_ONCE) {
    const indices = Array.from({ length: Math.min(CHUNKS_AT_ONCE, count - next) }, (_, offset) => next + offset);
    for (const chunk of await Promise.all(indices.map((index) => fetchChunk(redis, source, index)))) {
      received += chunk.length;
      if (received > source.bytes) throw new SourceError(source.hash, FILE_CHANGED);
      digest.update(chunk);
      yield chunk;
    }
  }
  if (received !== source.bytes || digest.digest('hex') !== source.hash)
    throw new SourceError(source.hash, FILE_CHANGED);
}

/** Downloads the result of a pass straight into the memory that will hold it. */
export async function downloadInto(target: Uint8Array, redis: Redis, result: Omit<Download, 'bytes'>): Promise<void> {
  let filled = 0;
  for await (const chunk of download(redis, { ...result, bytes: target.length })) {
    target.set(chunk.subarray(0, target.length - filled), filled);
    filled += chunk.length;
  }
}
