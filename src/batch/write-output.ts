/** Renders one output into staged files. */
import type { Staging } from '../disk/staging.js';
import type { Emit } from '../report/events.js';
import type { Renderer } from '../scheduler/renderer.js';
import { placementsOf } from '../tiles/canvas.js';
import { writeChunks } from '../tiles/image-file.js';
import { measureLighting, needsLighting, storedHarmonics, warnOfMissingSun } from './lighting.js';
import { reportFindings, sourcePaths, type ReadyOutput } from './ready-output.js';
import { imageWriters, writing } from './write-images.js';

function reportDimmed({ plan, problems }: ReadyOutput, count: number): void {
  const { ceiling, format } = plan.encoding;
  if (ceiling === undefined || count === 0) return;
  const { name, line } = plan.output.origin;
  const [pixels, verb] = count === 1 ? ['1 pixel', 'is'] : [`${count} pixels`, 'are'];
  const fate = `the most that ${format.name} holds, and ${verb} dimmed to that`;
  problems.warn(line, `${pixels} of [${name}] ${verb} brighter than ${ceiling}, ${fate}. A lower exposure keeps more.`);
}

/** A well exposed sky clips its sun and the glow around it, which is a few percent. */
const MUCH_CLIPPED = 0.1;

function hintAtExposure({ plan, problems }: ReadyOutput, count: number): void {
  if (!plan.watchesClipping) return;
  const views = plan.images.flatMap(({ canvas }) => placementsOf(canvas)).map(({ view }) => view);
  const share = count / views.reduce((sum, { width, height }) => sum + width * height, 0);
  if (share < MUCH_CLIPPED) return;
  const advice = '--exposure auto --tonemap agx keeps the highlights';
  problems.warn(
    undefined,
    `${Math.round(100 * share)}% of the picture is brighter than white, and is clipped. ${advice}.`,
  );
}

/** Returns the checksum of each file, in the order of `filesOf`. */
export async function writeOutput(
  renderer: Renderer,
  output: ReadyOutput,
  staging: Staging,
  { emit, onSamples }: { emit: Emit; onSamples: (count: number) => void },
): Promise<number[]> {
  const { plan, scene, signal } = output;
  await warnOfMissingSun(renderer, output);
  const lighting = needsLighting(plan) ? await measureLighting(renderer, output) : undefined;
  const options = { ...plan.encoding.options, harmonics: lighting && storedHarmonics(plan, lighting) };
  const filled = await renderer.render({
    scene,
    paths: sourcePaths(output),
    canvases: plan.images.map(({ canvas }) => canvas),
    signal,
    onSamples,
    ...imageWriters(renderer, output, { staging, options, emit }),
  });
  reportFindings(output, filled);
  reportDimmed(output, filled.tally.clipped);
  hintAtExposure(output, filled.tally.clipped);
  const { delivered } = filled;
  for (const { path, text: planned, write } of plan.texts) {
    const text = write?.(lighting!) ?? planned;
    delivered.push(await writing(path, () => writeChunks(staging.stage(path), [Buffer.from(text)])));
  }
  return delivered;
}
