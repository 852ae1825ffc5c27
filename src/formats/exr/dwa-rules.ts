/** A DWA block codes each channel in one of three ways, which rules choose by the channel's name and type. */
import { SAMPLE_TYPES, splitName, type Channel, type SampleType } from './header.js';
import { badBlock } from './workspace.js';

const SCHEMES = ['deflate', 'lossy', 'runs'] as const;
type Scheme = (typeof SCHEMES)[number];

export interface Rule {
  /** A channel's name, without its layer. */
  readonly name: string;
  readonly anyCase: boolean;
  readonly type: SampleType;
  readonly scheme: Scheme;
  /** 0, 1 or 2 for red, green or blue, which are coded together. Otherwise −1. */
  readonly component: number;
}

const rulesFor = (names: string, scheme: Scheme, component: number, types: readonly SampleType[] = ['half', 'float']) =>
  names.split(' ').flatMap((name) => types.map((type): Rule => ({ name, anyCase: true, type, scheme, component })));

/** Blocks of versions 0 and 1 carry no rules, and follow these. */
export const IMPLIED_RULES = [
  ...rulesFor('r red', 'lossy', 0),
  ...rulesFor('g grn green', 'lossy', 1),
  ...rulesFor('b blu blue', 'lossy', 2),
  ...rulesFor('y by ry', 'lossy', -1),
  ...rulesFor('a', 'runs', -1, SAMPLE_TYPES),
];

/** Real blocks have 15 at most. Each is tried on every channel. */
const MAX_RULES = 256;

/** A rule is a name, a zero, a byte of flags and a type. */
export function readRules(bytes: Buffer): Rule[] {
  const rules: Rule[] = [];
  for (let at = 0; at < bytes.length;) {
    const end = bytes.indexOf(0, at);
    if (end < 0 || end + 3 > bytes.length || rules.length === MAX_RULES) throw badBlock();
    const flags = bytes[end + 1]!;
    const [scheme, component, type] = [SCHEMES[(flags >> 2) & 3], (flags >> 4) - 1, SAMPLE_TYPES[bytes[end + 2]!]];
    if (!scheme || !type || component > 2) throw badBlock();
    rules.push({ name: bytes.toString('latin1', at, end), anyCase: (flags & 1) !== 0, type, scheme, component });
    at = end + 3;
  }
  return rules;
}

export interface Coding {
  readonly deflated: readonly Channel[];
  readonly runs: readonly Channel[];
  /** The lossy channels, in the order of their coefficients. A group is a layer's red, green and blue, or one channel. */
  readonly groups: readonly (readonly Channel[])[];
}

const layerOf = ([channel]: readonly Channel[]) => splitName(channel!.name).layer;

/** Red, green and blue are coded together if a layer has all three, at one size. */
function isTriple([red, ...others]: readonly (Channel | undefined)[]): boolean {
  const isAlike = (other?: Channel) => red && other?.xSampling === red.xSampling && other.ySampling === red.ySampling;
  return others.filter(isAlike).length === 2;
}

export function applyRules(rules: readonly Rule[], channels: readonly Channel[]): Coding {
  const schemes: Record<Scheme, Channel[]> = { deflate: [], lossy: [], runs: [] };
  const layers = new Map<string, Channel[]>();
  for (const channel of channels) {
    const { layer, name } = splitName(channel.name);
    const isNamed = (rule: Rule) =>
      rule.anyCase ? rule.name.toLowerCase() === name.toLowerCase() : rule.name === name;
    const rule = rules.findLast((candidate) => candidate.type === channel.type && isNamed(candidate));
    schemes[rule?.scheme ?? 'deflate'].push(channel);
    if (!layers.has(layer)) layers.set(layer, []);
    if (rule?.scheme === 'lossy' && rule.component >= 0) layers.get(layer)![rule.component] = channel;
  }
  const triples = [...layers.values()].filter(isTriple).sort((a, b) => (layerOf(a) < layerOf(b) ? -1 : 1));
  const grouped = new Set(triples.flat());
  const singles = schemes.lossy.filter((channel) => !grouped.has(channel)).map((channel) => [channel]);
  return { deflated: schemes.deflate, runs: schemes.runs, groups: [...triples, ...singles] };
}

/**
 * OpenEXR's first DWA coder orders layers by name, as is done here, and its rewrite orders them by their first channels.
 * A file does not say which wrote it. The two differ only for such names as `AO.R` beside a plain `B`.
 */
export function isLayerOrderAmbiguous(channels: readonly Channel[], used: Channel): boolean {
  const standard = channels.filter(({ name }) => /(^|\.)[RGB]$/.test(name));
  const triples = applyRules(IMPLIED_RULES, standard).groups.filter((group) => group.length === 3);
  const byName = triples.map(layerOf);
  const byChannel = [...new Set(channels.map(({ name }) => splitName(name).layer))].filter((l) => byName.includes(l));
  const { layer } = splitName(used.name);
  return byName.indexOf(layer) !== byChannel.indexOf(layer);
}
