/** Which of a file's parts and channels make the picture, and how. */
import { ImageError } from '../image.js';
import { splitName, type Channel, type FilePart } from './header.js';

export interface Colour {
  readonly model: 'rgb' | 'grey' | 'chroma';
  /** The model's channels in its order, and then alpha if there is any. */
  readonly channels: readonly Channel[];
  readonly hasAlpha: boolean;
}

export interface Choice {
  readonly part: FilePart;
  readonly colour: Colour;
  /** Says what was taken, if it is a guess. */
  readonly warning: string | undefined;
}

/** The standard names of each model's channels, the most complete model first. */
const MODELS = [
  ['rgb', ['R', 'G', 'B']],
  ['chroma', ['Y', 'RY', 'BY']],
  ['grey', ['Y']],
] as const;

const LONG_NAMES = new Map(Object.entries({ RED: 'R', GREEN: 'G', GRN: 'G', BLUE: 'B', BLU: 'B', ALPHA: 'A' }));

/** What renderers and compositors call the layer of the finished picture. */
const FINISHED_LAYER = /(^|\.)(combined|rgba?|beauty)$/i;

interface Layer extends Colour {
  readonly name: string;
  /** Its `Y` stands beside an `X`, as in a layer of normals, and so is hardly a grey picture. */
  readonly isVector: boolean;
}

/** The layers that hold a picture: the main one, which has no name, then a finished one, then the rest. */
function layersOf({ channels: all }: FilePart): Layer[] {
  const byLayer = new Map<string, Map<string, Channel>>();
  for (const channel of all) {
    const { layer, name } = splitName(channel.name);
    const standard = LONG_NAMES.get(name.toUpperCase()) ?? name.toUpperCase();
    const byName = byLayer.get(layer) ?? new Map<string, Channel>();
    if (name === standard || !byName.has(standard)) byName.set(standard, channel);
    byLayer.set(layer, byName);
  }
  const layers = [...byLayer].flatMap(([name, byName]): Layer[] => {
    const [model, names] = MODELS.find(([, needed]) => needed.every((one) => byName.has(one))) ?? [];
    if (!model) return [];
    const channels = [...names, 'A'].flatMap((one) => byName.get(one) ?? []);
    return [{ name, model, channels, hasAlpha: byName.has('A'), isVector: model === 'grey' && byName.has('X') }];
  });
  const rank = ({ name, model, isVector }: Layer) =>
    isVector ? 4 : name === '' ? 0 : FINISHED_LAYER.test(name) ? 1 : model === 'grey' ? 3 : 2;
  return layers.sort((a, b) => rank(a) - rank(b));
}

const readAsGrey = ({ name }: Channel) => `it has no colour channels, so ${JSON.stringify(name)} is read as grey`;

function choiceOf(part: FilePart, layers: readonly Layer[]): Choice {
  const colour = layers[0]!;
  if (colour.isVector) return { part, colour, warning: readAsGrey(colour.channels[0]!) };
  const hasOthers = layers.length > 1 || part.partNumber !== undefined;
  const isGuess = hasOthers && colour.name !== '' && !FINISHED_LAYER.test(colour.name);
  const warning = isGuess ? `it has several layers, of which ${JSON.stringify(colour.name)} is read` : undefined;
  return { part, colour, warning };
}

/** Takes the first part that has colour, or else the first that has grey, or else a lone channel as grey. */
export function chooseColour(parts: Iterable<FilePart>): Choice {
  const passed: { part: FilePart; layers: Layer[] }[] = [];
  for (const part of parts) {
    if (part.deep) continue;
    const layers = layersOf(part);
    if (layers[0] && layers[0].model !== 'grey') return choiceOf(part, layers);
    passed.push({ part, layers });
  }
  if (passed.length === 0) throw new ImageError('deep OpenEXR images are not supported');

  const greys = passed.filter(({ layers }) => layers.length > 0);
  const grey = greys.find(({ layers }) => !layers[0]!.isVector) ?? greys[0];
  if (grey) return choiceOf(grey.part, grey.layers);

  const part = passed.find(({ part }) => part.channels.length === 1)?.part;
  if (!part) throw new ImageError('it has neither R, G and B channels nor a Y channel');
  const warning = passed.length > 1 ? readAsGrey(part.channels[0]!) : undefined;
  return { part, colour: { model: 'grey', channels: part.channels, hasAlpha: false }, warning };
}
