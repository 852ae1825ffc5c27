/** A project → the outline that the page shows of it. */
import type { Output } from '../../definition/sky.js';
import { foldName } from '../../definition/syntax.js';
import type { PlannedOutput, Project } from '../../plan/project.js';
import { allEntries, type Outline } from '../protocol/outline.js';
import type { PreviewRequest } from '../protocol/stream.js';
import { handlesOf } from './handles.js';
import { layerEntries } from './layers.js';
import { sectionStates } from './sections.js';

/** All the frames of an output have this name. */
const listedName = ({ frame, name }: Output): string => frame?.of ?? name;

/** Nothing, if the project has no outputs. It has been planned for one frame. */
export const chosenOutput = ({ outputs }: Project, request: PreviewRequest): PlannedOutput | undefined =>
  outputs.find(({ output }) => foldName(listedName(output)) === foldName(request.output ?? '')) ?? outputs[0];

export function outlineOf(project: Project, request: PreviewRequest): Omit<Outline, 'revision'> {
  const { output, roughnesses = [] } = chosenOutput(project, request) ?? {};
  if (!output)
    return { outputs: [], output: '', layers: [], handles: [], sections: sectionStates(project, undefined, []) };
  const layers = layerEntries(project, output, request);
  return {
    outputs: project.outputs.map((plan) => listedName(plan.output)),
    output: listedName(output),
    frame: output.frame && { index: output.frame.index, count: output.frame.count },
    roughnesses: roughnesses.length > 1 ? roughnesses : undefined,
    layers,
    sections: sectionStates(project, output.origin, allEntries(layers)),
    handles: handlesOf(output, layers),
  };
}
