/** Writes messages as packets to a response that stays open. */
import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { PACKET_HEAD_BYTES, type Message } from './protocol/stream.js';

/** Pixels go in pieces, so that a new draft never waits behind the rest of an outdated picture. */
const PIECE_BYTES = 2 ** 20;

export class Channel {
  readonly #response: ServerResponse;

  constructor(response: ServerResponse) {
    this.#response = response;
  }

  onClose(listener: () => void): void {
    this.#response.once('close', listener);
  }

  send(message: Message, payload?: Uint8Array): void {
    const json = Buffer.from(JSON.stringify(message));
    const head = Buffer.alloc(PACKET_HEAD_BYTES);
    head.writeUInt32LE(json.length, 0);
    head.writeUInt32LE(payload?.length ?? 0, 4);
    this.#response.write(Buffer.concat([head, json]));
    if (payload) this.#response.write(payload);
  }

  async sendPixels(pixels: Uint8Array, signal: AbortSignal): Promise<void> {
    for (let start = 0; start < pixels.length; start += PIECE_BYTES) {
      signal.throwIfAborted();
      this.send({ kind: 'pixels' }, pixels.subarray(start, start + PIECE_BYTES));
      if (this.#response.writableNeedDrain) await once(this.#response, 'drain', { signal });
    }
  }
}
