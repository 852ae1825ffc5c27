/** Reads the server's stream back into messages. */
import { PACKET_HEAD_BYTES, PIXEL_BYTES, type Message, type Picture } from '../../protocol/stream.js';

/** A message, or a picture once all its pixels are there. */
export type Arrival =
  | Extract<Message, { kind: 'status' | 'outline' }>
  | (Extract<Message, { kind: 'ball' }> & { readonly halves: Uint16Array })
  | { readonly kind: 'picture'; readonly picture: Picture; readonly halves: Uint16Array };

/** Returns a function that fills its argument with the stream's next bytes, and throws if the stream has ended. */
function byteReader(stream: ReadableStream<Uint8Array>): (target: Uint8Array) => Promise<Uint8Array> {
  const reader = stream.getReader();
  let spare: Uint8Array = new Uint8Array();
  return async (target) => {
    for (let filled = 0; filled < target.length;) {
      if (spare.length === 0) {
        const { done, value } = await reader.read();
        if (done) throw new Error('The stream has ended.');
        spare = value;
      }
      const taken = spare.subarray(0, target.length - filled);
      target.set(taken, filled);
      filled += taken.length;
      spare = spare.subarray(taken.length);
    }
    return target;
  };
}

export async function* arrivals(stream: ReadableStream<Uint8Array>): AsyncGenerator<Arrival, never> {
  const fill = byteReader(stream);
  let partial: { picture: Picture; bytes: Uint8Array; filled: number } | undefined;
  for (;;) {
    const head = new DataView((await fill(new Uint8Array(PACKET_HEAD_BYTES))).buffer);
    const json = await fill(new Uint8Array(head.getUint32(0, true)));
    const message = JSON.parse(new TextDecoder().decode(json)) as Message;
    if (message.kind === 'picture') {
      const pixels = message.panels.reduce((sum, { view }) => sum + view.width * view.height, 0);
      partial = { picture: message, bytes: new Uint8Array(pixels * PIXEL_BYTES), filled: 0 };
    } else if (message.kind === 'pixels') {
      const { picture, bytes, filled } = partial!;
      partial!.filled += (await fill(bytes.subarray(filled, filled + head.getUint32(4, true)))).length;
      if (partial!.filled < bytes.length) continue;
      partial = undefined;
      yield { kind: 'picture', picture, halves: new Uint16Array(bytes.buffer) };
    } else if (message.kind === 'ball') {
      yield { ...message, halves: new Uint16Array((await fill(new Uint8Array(head.getUint32(4, true)))).buffer) };
    } else {
      yield message;
    }
  }
}
