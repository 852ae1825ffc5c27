/** Everything that the server answers. */
import { readFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { createRequire } from 'node:module';
import { BadEdit } from '../definition/spelling.js';
import { Channel } from './channel.js';
import type { Editor } from './editing/editor.js';
import { sourceFilesFor } from './editing/source-files.js';
import { Refusal, type Secret } from './guards.js';
import type { LiveSky } from './live-sky.js';
import { catalogOf, type Meanings } from './outline/catalog.js';
import { COMMAND_PATH, FILES_PATH } from './protocol/commands.js';
import { CATALOG_PATH, PIXEL_PATH, STREAM_PATH } from './protocol/stream.js';
import { COMMAND, PIXEL_REQUEST, PREVIEW_REQUEST, readBody } from './requests.js';
import type { Route, Routes } from './server.js';
import { Shot } from './shot.js';
import { Viewer } from './viewer.js';

const readAsset = (name: string): Buffer => readFileSync(createRequire(import.meta.url).resolve(`#page/${name}`));

function asset(name: string, type: string): Route {
  const body = readAsset(name);
  return (_, response) => void response.writeHead(200, { 'Content-Type': `${type}; charset=utf-8` }).end(body);
}

const json =
  (answer: (request: IncomingMessage) => unknown): Route =>
  async (request, response) => {
    const body = JSON.stringify((await answer(request)) ?? null);
    response.writeHead(200, { 'Content-Type': 'application/json' }).end(body);
  };

export function routesFor(sky: LiveSky, editor: Editor, secret: Secret): Routes {
  const catalog = catalogOf(JSON.parse(readAsset('meanings.json').toString()) as Meanings);

  const stream: Route = async (request, response) => {
    const asked = await readBody(request, PREVIEW_REQUEST);
    if (response.destroyed) return;
    const channel = new Channel(response.writeHead(200, { 'Content-Type': 'application/octet-stream' }));
    new Viewer({ sky, editor, channel, request: asked, editable: secret.isIn(request) }).follow();
  };
  const pixel = json(async (request) => {
    const asked = await readBody(request, PIXEL_REQUEST);
    return sky.lastGood && new Shot(sky, sky.lastGood, asked).pixelAt(asked.direction);
  });
  const command = json(async (request) => {
    secret.check(request);
    return editor.run(await readBody(request, COMMAND)).catch((error: unknown) => {
      throw error instanceof BadEdit ? new Refusal(422, error.message) : error;
    });
  });
  const files = json(async (request) => {
    secret.check(request);
    return sourceFilesFor(sky, await readBody(request, PREVIEW_REQUEST));
  });

  return new Map([
    ['GET /', asset('index.html', 'text/html')],
    ['GET /main.js', asset('main.js', 'text/javascript')],
    ['GET /style.css', asset('style.css', 'text/css')],
    ['GET /icon.svg', asset('icon.svg', 'image/svg+xml')],
    [`GET ${CATALOG_PATH}`, json(() => catalog)],
    [`POST ${STREAM_PATH}`, stream],
    [`POST ${PIXEL_PATH}`, pixel],
    [`POST ${COMMAND_PATH}`, command],
    [`POST ${FILES_PATH}`, files],
  ]);
}
