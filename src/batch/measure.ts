/** Measures the sky of an output, on the pool or on a farm. */
import { MEASUREMENTS, type MeasurementName } from '../passes/goal.js';
import { partFor } from '../scheduler/executor.js';
import type { Renderer } from '../scheduler/renderer.js';
import { reportFindings, sourcePaths, type ReadyOutput } from './ready-output.js';

type Reading<Name extends MeasurementName> = ReturnType<(typeof MEASUREMENTS)[Name]['read']>;

export async function measure<Name extends MeasurementName>(
  renderer: Renderer,
  output: ReadyOutput,
  measurement: Name,
): Promise<Reading<Name>> {
  const { plan, scene, signal } = output;
  const part = partFor(scene, { measurement, srgb: !plan.encoding.options.hdr });
  const { cells, tallies, findings } = await renderer.renderParts({ scene, paths: sourcePaths(output), signal }, [
    part,
  ]);
  reportFindings(output, { delivered: [], tally: tallies[0]!, findings });
  return MEASUREMENTS[measurement].read(cells) as Reading<Name>;
}
