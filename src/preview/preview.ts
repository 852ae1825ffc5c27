/** The sky in a browser, live, with an editor for its definition. */
import { once } from 'node:events';
import { resolve } from 'node:path';
import { shown } from '../report/explain.js';
import { Editor } from './editing/editor.js';
import { Secret } from './guards.js';
import { LiveSky } from './live-sky.js';
import type { PreviewOptions } from './options.js';
import { SECRET_PREFIX } from './protocol/commands.js';
import { routesFor } from './routes.js';
import { serve } from './server.js';
import { definitionAt } from './subject.js';
import { WarmRenderer } from './warm-renderer.js';

async function serveUntilAborted(sky: LiveSky, options: PreviewOptions): Promise<void> {
  const [editor, secret] = [new Editor(sky, options), new Secret()];
  const server = await serve(options.port, routesFor(sky, editor, secret));
  const url = server.url + SECRET_PREFIX + secret.text;
  options.onEvent?.({ event: 'preview.ready', project: shown(sky.definition.file), url });
  if (!options.signal.aborted) await once(options.signal, 'abort');
  await server.close();
  await editor.close();
}

/** `path` is a definition, a folder that holds one, or an image. Runs until the signal is aborted. */
export async function preview(path: string, options: PreviewOptions): Promise<void> {
  const renderer = new WarmRenderer(options);
  let sky: LiveSky | undefined;
  try {
    sky = new LiveSky(await definitionAt(resolve(path), renderer, options), renderer, options);
    await sky.open();
    await serveUntilAborted(sky, options);
  } finally {
    await sky?.close();
    await renderer.close();
  }
}
