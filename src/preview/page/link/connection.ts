/** Holds one stream open for the current request, opens it again when it breaks, and files what arrives. */
import { batch } from '@preact/signals';
import type { Catalog } from '../../protocol/outline.js';
import { CATALOG_PATH, STREAM_PATH, type Picture } from '../../protocol/stream.js';
import { ballMaps, catalog, offline, outline, request, status, unanswered } from '../state.js';
import { awaitedRevision } from './commands.js';
import { arrivals, type Arrival } from './packets.js';
import { post } from './post.js';

const RETRY_MS = 1000;

type OnPicture = (picture: Picture, halves: Uint16Array) => void;

export class Connection {
  readonly #onPicture: OnPicture;
  #current = new AbortController();
  /** The request that the open stream answers. */
  #sent = request.peek();
  #awaitsPicture = false;

  constructor(onPicture: OnPicture) {
    this.#onPicture = onPicture;
    document.addEventListener('visibilitychange', () => this.renew());
    window.addEventListener('hashchange', () => this.renew());
    // Each frame of a scrub is seen before the next is asked for, or a steady scrub would show none.
    request.subscribe(({ frame }) => {
      if (!this.#awaitsPicture || frame === this.#sent.frame) this.renew();
    });
  }

  /** A tab that nobody sees lets go: it would cost renders, and one of the six connections that a browser allows. */
  renew(): void {
    this.#current.abort();
    this.#current = new AbortController();
    this.#sent = request.peek();
    this.#awaitsPicture = unanswered.value = true;
    if (!document.hidden) void this.#follow(this.#current.signal);
  }

  async #follow(signal: AbortSignal): Promise<void> {
    try {
      // A server that has come back may be of another version, and counts its revisions afresh.
      if (!status.peek() || offline.peek() !== undefined) {
        catalog.value = (await (await fetch(CATALOG_PATH, { signal })).json()) as Catalog;
        awaitedRevision.value = 0;
      }
      for await (const arrival of arrivals((await post(STREAM_PATH, this.#sent, signal)).body!)) {
        signal.throwIfAborted();
        batch(() => this.#receive(arrival));
      }
    } catch (error) {
      if (signal.aborted) return;
      console.warn(error);
      offline.value = 'The server has gone. This page carries on when skyloom preview runs again.';
      setTimeout(() => {
        if (!signal.aborted) this.renew();
      }, RETRY_MS);
    }
  }

  #receive(arrival: Arrival): void {
    if (arrival.kind === 'outline') outline.value = arrival;
    else if (arrival.kind === 'ball') ballMaps.value = { ...ballMaps.peek(), [arrival.finish]: arrival };
    else if (arrival.kind === 'picture') this.#onPicture(arrival.picture, arrival.halves);
    else [status.value, offline.value, unanswered.value] = [arrival, undefined, false];

    if (arrival.kind === 'picture' || (arrival.kind === 'status' && !arrival.rendering)) {
      this.#awaitsPicture = false;
      if (this.#sent !== request.peek()) this.renew();
    }
  }
}
