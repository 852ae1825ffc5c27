/** Renders one output into staged files. */
import type { Staging } from '../disk/staging.js';
import { stopwatch, type Emit } from '../report/events.js';
import { explain, shown } from '../report/explain.js';
import type { Renderer } from '../scheduler/renderer.js';
import { writeChunks } from '../tiles/image-file.js';
import { reportFindings, sourcePaths, WriteError, type ReadyOutput } from './ready-output.js';

async function writing<T>(path: string, write: () => Promise<T>): Promise<T> {
  try {
    return await write();
  } catch (error) {
    throw new WriteError(`Cannot write ${shown(path)}: ${explain(error)}.`);
  }
}

/** Returns the checksum of each file, in the order of `filesOf`. */
export async function writeOutput(
  renderer: Renderer,
  output: ReadyOutput,
  staging: Staging,
  { emit, onSamples }: { emit: Emit; onSamples: (count: number) => void },
): Promise<number[]> {
  const { plan, scene, signal } = output;
  const { extension, options, support } = plan.encoding;
  const filled = await renderer.render({
    scene,
    paths: sourcePaths(output),
    canvases: plan.images.map(({ canvas }) => canvas),
    signal,
    onSamples,
    deliver(canvas, surfaces) {
      const { path } = plan.images.find((image) => image.canvas === canvas)!;
      return writing(path, async () => {
        const elapsed = stopwatch();
        const task = {
          path: staging.stage(path),
          extension,
          options,
          width: canvas.width,
          height: canvas.height,
          surfaces,
        };
        const checksum = await (support.threaded
          ? renderer.pool.runHere('encode', task)
          : renderer.pool.run('encode', task));
        emit({ event: 'file.encoded', file: shown(path), ms: elapsed() });
        return checksum;
      });
    },
  });
  reportFindings(output, filled);
  const { delivered } = filled;
  for (const { path, text } of plan.texts) {
    delivered.push(await writing(path, () => writeChunks(staging.stage(path), [Buffer.from(text)])));
  }
  return delivered;
}
