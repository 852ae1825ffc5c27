/** Text → a sky: its outputs and their layers, as immutable plain data. */
import { Document } from './document.js';
import type { EngineName, PresetPart } from './engines.js';
import { choice, flag, integer, names, optional, path, required } from './fields.js';
import type { Field, Fields, Values } from './fields.js';
import { FrameReader, type Frame } from './frame-reader.js';
import { FRAME_KEYS, START } from './frames.js';
import {
  LAYER_KEYS,
  LayerReader,
  layerTypeField,
  MASK_KEYS,
  STACK_KEYS,
  type Layer,
  type LayerSchema,
} from './layers.js';
import { LIMITS } from './limits.js';
import { OUTPUT_KEYS } from './output-keys.js';
import { OUTPUT_TYPE_NAMES, OUTPUT_TYPES, type OutputTypeName, type Shape } from './output-types.js';
import { partTypesOf } from './parts.js';
import { quote, type Problems } from './problem.js';
import type { Origin, SectionReader } from './section-reader.js';
import { didYouMean } from './suggest.js';
import { foldName, type Sections } from './syntax.js';

/** The words that the stages above give meaning to. */
export interface Vocabulary {
  readonly layerTypes: Readonly<Record<string, LayerSchema>>;
  readonly outputFormats: readonly string[];
  presetParts(engine: EngineName, section: SectionReader, settings: Output['settings']): readonly PresetPart[];
}

const PROJECT_KEYS = { output: required(names), debug: flag, include: optional(names) };

/** An extension that can be written, with its dot or without. */
export function formatField({ outputFormats }: Vocabulary): Field<string> {
  const format = choice(outputFormats);
  return { ...format, parse: (text) => format.parse(text.replace(/^\./, '')) };
}

/** Keys that the project sets for all outputs, and that an output can override. */
function inheritedKeys(vocabulary: Vocabulary) {
  return {
    input_path: path,
    output_path: path,
    output_image_format: optional(formatField(vocabulary)),
    supersampling: integer(1, 1, LIMITS.supersampling),
    blend_space: optional(choice(['stored', 'linear'])),
  };
}

const OUTPUT_TYPE: Field<OutputTypeName | undefined> = optional(required(choice(OUTPUT_TYPE_NAMES)));

type Inherited = ReturnType<typeof inheritedKeys>;

export interface Output {
  /** As written in the `output` list, and then the frame's number if it has one. It names the files. */
  readonly name: string;
  readonly frame?: Frame;
  readonly shape: Shape;
  readonly settings: Values<Inherited> & Values<typeof OUTPUT_KEYS> & { readonly debug: boolean };
  /** Bottom first. */
  readonly layers: readonly Layer[];
  readonly origin: Origin;
  /** The suffixes of the outputs that a preset adds to this one, such as `_specular`. */
  readonly companions?: readonly string[];
  /** In such an output, the one that it was added to. */
  readonly skybox?: Pick<Output, 'name' | 'frame'>;
}

/** The names by which `--only` selects an output, folded. */
export const namesOf = ({ name, frame, skybox }: Pick<Output, 'name' | 'frame' | 'skybox'>): string[] => [
  ...(frame ? [name, frame.of] : [name]).map(foldName),
  ...(skybox ? namesOf(skybox) : []),
];

/** Every table of keys, by where it applies. */
export function keyTables(vocabulary: Vocabulary): Record<string, Fields> {
  const tablesOf = (role: string, types: Readonly<Record<string, { keys: Fields }>>): Record<string, Fields> =>
    Object.fromEntries(Object.entries(types).map(([name, { keys }]) => [`${name} ${role}`, keys]));
  return {
    project: { ...PROJECT_KEYS, ...inheritedKeys(vocabulary) },
    output: { type: OUTPUT_TYPE, ...STACK_KEYS, ...OUTPUT_KEYS, ...FRAME_KEYS },
    ...tablesOf('output', OUTPUT_TYPES),
    layer: { type: layerTypeField(vocabulary.layerTypes), ...LAYER_KEYS, ...MASK_KEYS },
    'group layer': STACK_KEYS,
    ...tablesOf('layer', vocabulary.layerTypes),
    ...Object.fromEntries(partTypesOf(vocabulary.layerTypes).map(({ type, keys }) => [`${type} part`, keys])),
  };
}

function withFallbacks<F extends Fields>(fields: F, values: Values<F>): F {
  const entries = Object.entries(fields).map(([key, field]) => [key, { ...field, fallback: values[key] }]);
  return Object.fromEntries(entries) as F;
}

function readShape(section: SectionReader): Shape {
  // Under a preset there is always a type, unless the engine's name is wrong, which has been reported.
  const { type } = section.read({ type: { ...OUTPUT_TYPE, required: !section.has('engine') } });
  if (!type) section.excuseKeys();
  const outputType = OUTPUT_TYPES[type ?? 'sphere_map'];
  return outputType.shape(section.read(outputType.keys), section);
}

/** A section at one moment: one part, or those that its preset makes of it. */
interface Reading extends Pick<Output, 'name' | 'frame' | 'layers'> {
  readonly parts: readonly (Pick<Output, 'shape' | 'settings' | 'origin'> & Pick<PresetPart, 'suffix'>)[];
}

function outputsOf({ parts, layers, ...skybox }: Reading): Output[] {
  const { name, frame } = skybox;
  const companions = parts.slice(1).map(({ suffix }) => suffix);
  return parts.map(({ suffix, ...part }) => {
    if (suffix === '') return { ...skybox, ...part, layers, ...(companions.length > 0 && { companions }) };
    return {
      name: name + suffix,
      ...part,
      layers,
      skybox,
      ...(frame && { frame: { ...frame, of: frame.of + suffix } }),
    };
  });
}

export interface ReadOptions {
  /** Spare layers are pointed out. Only `check` asks for this. */
  readonly warnsOfUnused?: boolean;
  /** Of each output with `frames`, this one alone is read. The editor plans a long animation at every step of a drag. */
  readonly onlyFrame?: number;
}

/**
 * The outputs that `sections` describe. Reading goes on past mistakes, so that all of them reach `problems`;
 * once that has failed, the outputs are good for further checks but not for rendering.
 */
export function readSky(
  sections: Sections,
  vocabulary: Vocabulary,
  problems: Problems,
  { warnsOfUnused, onlyFrame }: ReadOptions = {},
): Output[] {
  const document = new Document(sections, problems);
  const project = document.find('project');
  if (!project) {
    const slip = [...sections.values()].find(({ name }) => didYouMean(name, ['project']));
    const hint = slip ? `. Is [${slip.name}] meant to be it?` : ', so this is not a sky definition.';
    problems.error(slip?.line ?? { number: 1 }, `There is no [project] section${hint}`);
    return [];
  }
  const { output: listed, debug } = project.read(PROJECT_KEYS);
  const keys = inheritedKeys(vocabulary);
  project.read(keys);
  const stillLayers = new LayerReader(document, vocabulary.layerTypes);
  const readOutput = (name: string, section: SectionReader): Reading => {
    const inherited = withFallbacks(keys, project.read(keys));
    const layerReader = document.moment === START ? stillLayers : new LayerReader(document, vocabulary.layerTypes);
    const settingsOf = (part: SectionReader) => Object.assign(part.read(OUTPUT_KEYS), part.read(inherited), { debug });
    const readPart = (suffix: string, part: SectionReader) => {
      return { suffix, shape: readShape(part), settings: settingsOf(part), origin: part.origin };
    };
    const { engine } = section.read({ engine: OUTPUT_KEYS.engine });
    const parts = engine
      ? vocabulary
          .presetParts(engine, section, settingsOf(section))
          .map((part) => readPart(part.suffix, section.amended('engine', part.keys)))
      : [readPart('', section)];
    return { name, parts, layers: layerReader.read(section) };
  };

  const frames = new FrameReader(document, onlyFrame);
  const [seen, outputs] = [new Set<string>(), new Map<string, Output>()];
  for (const name of listed) {
    const section = document.follow(project, 'output', name);
    if (!section) continue;
    if (seen.has(foldName(name))) {
      project.warn('output', `${quote(name)} is listed twice, and is built once.`);
      continue;
    }
    seen.add(foldName(name));
    for (const output of frames.read(section, () => readOutput(name, section)).flatMap(outputsOf)) {
      const rival = outputs.get(foldName(output.name));
      const skybox = output.skybox ?? rival?.skybox;
      const other = skybox ? `a map that "engine" adds to ${quote(skybox.name)}` : 'a frame';
      if (rival) project.error('output', `${quote(output.name)} is both an output and ${other}.`);
      outputs.set(foldName(output.name), output);
    }
  }
  document.reportUnread((key) => Object.values(keyTables(vocabulary)).some((table) => Object.hasOwn(table, key)));
  if (warnsOfUnused && !problems.failed) document.reportUnusedLayers();
  return [...outputs.values()];
}
