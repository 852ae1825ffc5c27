/** A running preview, and its stream read without a browser. */
import { once } from 'node:events';
import { request } from 'node:http';
import { FRAME_HEAD_BYTES, PIXEL_BYTES, STREAM_PATH } from '../../dist/preview/protocol.js';
import { scratch } from './project.js';

export const WISH = { hidden: [], maxSide: 8192 };

export async function startPreview(t, files, ...flags) {
  const folder = await scratch(t, files);
  const running = folder.start(['preview', 'sky.ini', '--threads', 1, ...(flags.length > 0 ? flags : ['--port', 0])]);
  return { folder, running, url: (await running.next('preview.ready')).at(-1).url };
}

async function* framesOf(response) {
  let bytes = Buffer.alloc(0);
  for await (const chunk of response) {
    bytes = Buffer.concat([bytes, chunk]);
    while (bytes.length >= FRAME_HEAD_BYTES) {
      const middle = FRAME_HEAD_BYTES + bytes.readUInt32LE(0);
      const end = middle + bytes.readUInt32LE(4);
      if (bytes.length < end) break;
      yield { ...JSON.parse(bytes.subarray(FRAME_HEAD_BYTES, middle)), payload: bytes.subarray(middle, end) };
      bytes = bytes.subarray(end);
    }
  }
}

/** A picture comes once it is whole, with its pixels as `halves`. */
async function* messagesOf(response) {
  let picture, bytes, filled;
  for await (const frame of framesOf(response)) {
    if (frame.kind === 'picture') {
      const { width, height } = frame.panels[0].view;
      [picture, bytes, filled] = [frame, new Uint8Array(frame.panels.length * width * height * PIXEL_BYTES), 0];
    } else if (frame.kind === 'pixels') {
      filled += frame.payload.copy(bytes, filled);
      if (filled === bytes.length) yield { ...picture, halves: new Uint16Array(bytes.buffer) };
    } else {
      yield frame;
    }
  }
}

export async function listen(url, wish = {}) {
  const options = { method: 'POST', headers: { origin: new URL(url).origin }, agent: false };
  const asking = request(new URL(STREAM_PATH, url), options).end(JSON.stringify({ ...WISH, ...wish }));
  // The stream has no end but the server's.
  asking.on('error', () => undefined);
  const messages = messagesOf((await once(asking, 'response'))[0]);
  return {
    async next(kind, matches = () => true) {
      for (;;) {
        const { value } = await messages.next();
        if (value.kind === kind && matches(value)) return value;
      }
    },
  };
}
