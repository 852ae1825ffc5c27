/** Takes the canvases of an output, whole or band by band, into staged files. */
import { OutOfMemory } from '../compositor/machine.js';
import type { Staging } from '../disk/staging.js';
import { BAND_PIXELS, bandsIn, needsWholePicture, shapeOf } from '../formats/encode/band-writer.js';
import type { BandPlace, ImageFile } from '../formats/encode/band-writer.js';
import type { EncodeOptions } from '../formats/image.js';
import { stopwatch, type Emit } from '../report/events.js';
import { explain, shown } from '../report/explain.js';
import type { CanvasRequest, CanvasSink, LendBands } from '../scheduler/canvas-request.js';
import type { Renderer } from '../scheduler/renderer.js';
import type { Canvas } from '../tiles/canvas.js';
import { loadWriter, type FilledBand } from '../tiles/encode-tasks.js';
import { cutBand } from '../tiles/stitcher.js';
import { pixelsIn } from '../tiles/windows.js';
import { BandFile } from './band-file.js';
import { withCompressed } from './compress.js';
import { WriteError, type ReadyOutput } from './ready-output.js';

/** A file of this size is written sooner than a thread can be told to write it. */
const SLIGHT_PIXELS = 64 * 64;

/** Names the file in whatever goes wrong, but for a lack of memory, which the renderer may yet overcome. */
export async function writing<T>(path: string, write: () => Promise<T> | T): Promise<T> {
  try {
    return await write();
  } catch (error) {
    throw error instanceof OutOfMemory ? error : new WriteError(`Cannot write ${shown(path)}: ${explain(error)}.`);
  }
}

/** Each way gives the file's checksum. */
export function imageWriters(
  renderer: Renderer,
  output: ReadyOutput,
  { staging, options, emit }: { staging: Staging; options: EncodeOptions; emit: Emit },
): Pick<CanvasRequest<number>, 'deliver' | 'openSink'> {
  const { pool } = renderer;
  const { extension, support } = output.plan.encoding;
  const pathOf = (canvas: Canvas): string => output.plan.images.find((image) => image.canvas === canvas)!.path;
  const fileOf = (canvas: Canvas): ImageFile => ({ ...shapeOf(canvas), options });

  function timer(path: string): () => void {
    const elapsed = stopwatch();
    return () => emit({ event: 'file.encoded', file: shown(path), ms: elapsed() });
  }

  async function writeWhole(canvas: Canvas, pixels: FilledBand[][]): Promise<number> {
    const [path, file] = [pathOf(canvas), fileOf(canvas)];
    const announce = timer(path);
    const checksum = await writing(path, () =>
      withCompressed(renderer, output, pixels.flat(), (stored) => {
        const surfaces = pixels.map((_, face) => stored.filter((surface) => surface.face === face));
        const task = { path: staging.stage(path), extension, file, surfaces };
        const isSlight = pixelsIn(stored) <= SLIGHT_PIXELS;
        return support.threaded || isSlight ? pool.runHere('encode', task) : pool.run('encode', task);
      }),
    );
    announce();
    return checksum;
  }

  async function openSink(canvas: Canvas, lend: LendBands): Promise<CanvasSink<number>> {
    const [path, file] = [pathOf(canvas), fileOf(canvas)];
    const announce = timer(path);
    const writer = (await loadWriter(extension)).bands!;
    const readSurvey = (bands: FilledBand[]) => writing(path, () => pool.run('survey', { extension, file, bands }));
    const survey = writer.survey && (await lend(writer.survey.places(file), readSurvey));
    const target = await writing(
      path,
      () => new BandFile(renderer, output, { path: staging.stage(path), file, writer, survey }),
    );
    return {
      canRetake: writer.bytesOf !== undefined,
      take: (bands, earlier) => writing(path, () => target.take(bands, earlier)),
      async finish() {
        const checksum = await writing(path, () => target.finish());
        announce();
        return checksum;
      },
    };
  }

  /** Threads share a file if it has more than a band's worth of encoding. */
  async function deliver(canvas: Canvas, surfaces: FilledBand[][]): Promise<number> {
    const isShared =
      pixelsIn(surfaces.flat()) > BAND_PIXELS && (await loadWriter(extension)).bands?.encodeBand !== undefined;
    if (!isShared) return writeWhole(canvas, surfaces);
    const cut = (place: BandPlace): FilledBand => cutBand(surfaces[place.face]![place.level]!, place);
    const sink = await openSink(canvas, (places, use) => use(places.map(cut)));
    await sink.take(bandsIn(fileOf(canvas)).map(cut));
    return sink.finish();
  }

  return needsWholePicture(support, options) ? { deliver: writeWhole } : { deliver, openSink };
}
