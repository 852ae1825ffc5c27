/** Holds one stream open for the current wish, and opens it again when it breaks. */
import { STREAM_PATH, type Wish } from '../protocol.js';
import { arrivals, type Arrival } from './frames.js';

const RETRY_MS = 1000;

export interface Client {
  wish(): Wish;
  onArrival(arrival: Arrival): void;
  onLost(): void;
}

export class Connection {
  readonly #client: Client;
  #current = new AbortController();

  constructor(client: Client) {
    this.#client = client;
    document.addEventListener('visibilitychange', () => this.renew());
  }

  /** A tab that nobody sees lets go: it would cost renders, and one of the six connections that a browser allows. */
  renew(): void {
    this.#current.abort();
    this.#current = new AbortController();
    if (!document.hidden) void this.#follow(this.#current.signal);
  }

  async #follow(signal: AbortSignal): Promise<void> {
    try {
      const response = await fetch(STREAM_PATH, { method: 'POST', body: JSON.stringify(this.#client.wish()), signal });
      if (!response.ok || !response.body) throw new Error(await response.text());
      for await (const arrival of arrivals(response.body)) {
        signal.throwIfAborted();
        this.#client.onArrival(arrival);
      }
    } catch (error) {
      if (signal.aborted) return;
      console.warn(error);
      this.#client.onLost();
      setTimeout(() => {
        if (!signal.aborted) this.renew();
      }, RETRY_MS);
    }
  }
}
