/** A running preview, and its stream read without a browser. */
import { once } from 'node:events';
import { request } from 'node:http';
import { fromHalf } from '../../dist/formats/half-bits.js';
import { COMMAND_PATH, SECRET_PREFIX } from '../../dist/preview/protocol/commands.js';
import { PACKET_HEAD_BYTES, PIXEL_BYTES, STREAM_PATH } from '../../dist/preview/protocol/stream.js';
import { oneOutput } from './definitions.js';
import { scratch } from './project.js';

export const PREVIEW_REQUEST = { hidden: [], maxSide: 8192 };

export const plainSky = (color, output) =>
  oneOutput({ type: 'cube_map', height: 4, ...output }, { paint: { type: 'color', color } });
/** Of a picture's first pixel. */
export const colorOf = ({ halves }) => [...halves.subarray(0, 3)].map(fromHalf);

export async function startPreview(t, files, ...flags) {
  const folder = await scratch(t, files);
  const running = folder.start(['preview', 'sky.ini', '--threads', 1, ...(flags.length > 0 ? flags : ['--port', 0])]);
  return { folder, running, url: await addressOf(running) };
}

export const addressOf = async (running) => (await running.next('preview.ready')).at(-1).url;

/** Posts as the page does, with the secret if `url` has one. The answer is JSON, or else the words of a refusal. */
export async function post(url, path, body, headers = {}) {
  const { origin, hash } = new URL(url);
  const secret = hash ? { authorization: `Bearer ${hash.slice(SECRET_PREFIX.length)}` } : {};
  const asking = request(new URL(path, url), {
    method: 'POST',
    headers: { origin, ...secret, ...headers },
    agent: false,
  });
  const [response] = await once(asking.end(JSON.stringify(body)), 'response');
  const text = Buffer.concat(await response.toArray()).toString();
  return { status: response.statusCode, answer: response.statusCode === 200 ? JSON.parse(text) : text.trim() };
}

/** Throws if the editor refuses. */
export async function command(url, body) {
  const { status, answer } = await post(url, COMMAND_PATH, body);
  if (status !== 200) throw new Error(answer);
  return answer;
}

async function* packetsOf(response) {
  let bytes = Buffer.alloc(0);
  for await (const chunk of response) {
    bytes = Buffer.concat([bytes, chunk]);
    while (bytes.length >= PACKET_HEAD_BYTES) {
      const middle = PACKET_HEAD_BYTES + bytes.readUInt32LE(0);
      const end = middle + bytes.readUInt32LE(4);
      if (bytes.length < end) break;
      yield { ...JSON.parse(bytes.subarray(PACKET_HEAD_BYTES, middle)), payload: bytes.subarray(middle, end) };
      bytes = bytes.subarray(end);
    }
  }
}

/** A picture comes once it is whole, with its pixels as `halves`. */
async function* messagesOf(response) {
  let picture, bytes, filled;
  for await (const packet of packetsOf(response)) {
    if (packet.kind === 'picture') {
      const { width, height } = packet.panels[0].view;
      [picture, bytes, filled] = [packet, new Uint8Array(packet.panels.length * width * height * PIXEL_BYTES), 0];
    } else if (packet.kind === 'pixels') {
      filled += packet.payload.copy(bytes, filled);
      if (filled === bytes.length) yield { ...picture, halves: new Uint16Array(bytes.buffer) };
    } else {
      yield packet;
    }
  }
}

export async function listen(url, asked = {}) {
  const options = { method: 'POST', headers: { origin: new URL(url).origin }, agent: false };
  const asking = request(new URL(STREAM_PATH, url), options).end(JSON.stringify({ ...PREVIEW_REQUEST, ...asked }));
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
