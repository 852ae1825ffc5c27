/** The sky in a browser, live. */
import { once } from 'node:events';
import { resolve } from 'node:path';
import { shown } from '../report/explain.js';
import type { PlanOptions } from '../plan/options.js';
import type { RunOptions } from '../scheduler/options.js';
import { LiveSky } from './live-sky.js';
import { serve } from './server.js';
import { Viewer } from './viewer.js';

export interface PreviewOptions extends Pick<PlanOptions, 'set' | 'confine'>, RunOptions {
  /** 0 takes any that is free. */
  readonly port?: number | undefined;
}

/** Runs until `signal` is aborted. */
export async function preview(file: string, options: PreviewOptions & { signal: AbortSignal }): Promise<void> {
  const { signal } = options;
  const sky = new LiveSky(resolve(file), options);
  try {
    await sky.open();
    const server = await serve(options.port, (wish, channel) => new Viewer(sky, wish, channel).follow());
    options.onEvent?.({ event: 'preview.ready', project: shown(sky.file), url: server.url });
    if (!signal.aborted) await once(signal, 'abort');
    await server.close();
  } finally {
    await sky.close();
  }
}
