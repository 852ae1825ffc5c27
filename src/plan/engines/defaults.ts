/** A preset and the user's own keys → the keys of each output that they make together. The user's always win. */
import type { EngineName, PresetPart } from '../../definition/engines.js';
import { choice, optional } from '../../definition/fields.js';
import { OUTPUT_TYPE_NAMES, OUTPUT_TYPES, type GivenKeys, type Shape } from '../../definition/output-types.js';
import type { SectionReader } from '../../definition/section-reader.js';
import type { Output } from '../../definition/sky.js';
import type { WriteSupport } from '../../formats/image.js';
import { formatByExtension } from '../../formats/table.js';
import { COMPRESSIONS } from '../../formats/texture/compressions.js';
import { clamp } from '../../geometry/vector.js';
import { formatsForShape, formOf, type Preset } from './preset.js';
import { PRESETS, sidesOf } from './table.js';

type Settings = Output['settings'];

/** Smaller chains have too few levels for the roughnesses between them, and larger ones only sharpen a mirror. */
const [LEAST_SPECULAR_SIDE, SPECULAR_SIDE] = [64, 256];
/** Irradiance is so smooth that this holds it to within a fraction of a percent. */
const DIFFUSE_SIDE = 32;

const supportOf = (extension: string): WriteSupport => formatByExtension(extension)!.write!;
const holds = (extension: string, hdr: boolean): boolean =>
  supportOf(extension)[hdr ? 'floatDepths' : 'integerDepths'].length > 0;

/** The format that the engine prefers for this shape, among those that hold its colours. */
export function formatFor(preset: Preset, shape: Shape, hdr: boolean): string {
  const fitting = formatsForShape(preset, shape);
  const candidates = fitting.length > 0 ? fitting : Object.values(preset.loads).flat();
  return candidates.find((extension) => holds(extension, hdr)) ?? candidates[0]!;
}

/** Whether the user's keys ask for floats or for display colours, if they ask for either. */
function askedRange({ hdr, compression = 'none', bit_depth }: Settings, isGiven: boolean): boolean | undefined {
  if (isGiven) return hdr;
  const range = compression === 'none' ? 'either' : COMPRESSIONS[compression].range;
  if (range !== 'either') return range === 'hdr';
  return bit_depth === undefined || bit_depth === '16' ? undefined : bit_depth === '32';
}

/** The format, and those of the preset's keys that it can hold. */
function encodingKeys(preset: Preset, shape: Shape, settings: Settings, isHdrGiven: boolean) {
  const wantsHdr = askedRange(settings, isHdrGiven) ?? preset.keys.hdr === 1;
  const format = settings.output_image_format ?? formatFor(preset, shape, wantsHdr);
  const { compressions, zstd, integerDepths } = supportOf(format);
  const onlyAsFloat = settings.bit_depth === '16' && !integerDepths.includes(16);
  const hdr = holds(format, true) && (wantsHdr || onlyAsFloat || !holds(format, false));
  return {
    output_image_format: format,
    hdr: hdr ? 1 : undefined,
    // An engine takes floats for light, so an 8-bit photograph must be decoded on its way into them.
    blend_space: settings.blend_space ?? (hdr ? 'linear' : undefined),
    compression: compressions.find((name) => name === preset.keys.compression),
    zstd: zstd && settings.compression !== 'etc1s' ? preset.keys.zstd : undefined,
  };
}

function chainKeys({ chain }: Preset, side: number | undefined): GivenKeys {
  const levels = chain && side && Math.max(2, Math.floor(Math.log2(side / chain.lastSide)) + 1);
  return { roughness_map: chain?.map, levels };
}

const defined = (keys: GivenKeys): GivenKeys =>
  Object.fromEntries(Object.entries(keys).filter(([, value]) => value !== undefined));

/** `settings` are those of `section` as it was written. */
export function presetParts(engine: EngineName, section: SectionReader, settings: Settings): PresetPart[] {
  const preset = PRESETS[engine];
  const unlessGiven = (keys: GivenKeys): GivenKeys =>
    Object.fromEntries(Object.entries(defined(keys)).filter(([key]) => !section.has(key)));

  const { type = section.has('layout') ? 'cube_map' : preset.keys.type } = section.read({
    type: optional(choice(OUTPUT_TYPE_NAMES)),
  });
  const outputType = OUTPUT_TYPES[type];
  const ownSide = { none: undefined, ggx: SPECULAR_SIDE, irradiance: DIFFUSE_SIDE }[settings.prefilter];
  const height = type.endsWith('cube_map') && !section.has('width') ? (ownSide ?? sidesOf(preset)[0]) : undefined;
  const shapeKeys = unlessGiven({ type, layout: preset.keys.layout, height, non_closed_horizontally: 1 });
  const shape = outputType.shape(section.amended('engine', shapeKeys).read(outputType.keys), section);
  const side = shape.kind === 'cube' ? shape.size : undefined;

  const encoding = encodingKeys(preset, shape, settings, section.has('hdr'));
  const form = formOf(shape, supportOf(encoding.output_image_format).container);
  const hasSnippet = preset.loads[form]?.includes(encoding.output_image_format) ?? false;
  const prefilter = section.has('prefilter') ? settings.prefilter : form === 'cube' ? preset.keys.prefilter : undefined;
  const isChain = prefilter === 'ggx' && !section.has('roughness');
  // Babylon's one file is both the skybox and the chain. Elsewhere a prefiltered map is no skybox, and has no snippet.
  const isSkybox = (prefilter ?? 'none') === 'none' || (isChain && form === 'cube' && preset.keys.prefilter === 'ggx');
  const shared = {
    ...shapeKeys,
    ...unlessGiven({ ...encoding, axes: form === 'cube' ? preset.keys.axes : undefined }),
  };
  const keys = {
    ...shared,
    ...unlessGiven({ prefilter, engine_files: hasSnippet && isSkybox ? 1 : undefined }),
    ...unlessGiven(isChain ? chainKeys(preset, side) : {}),
  };
  // An output that names its own `prefilter` is that one file.
  if (!preset.companions || form !== 'cube' || section.has('prefilter')) return [{ suffix: '', keys }];

  const specularSide = clamp(2 ** Math.floor(Math.log2(side!)), LEAST_SPECULAR_SIDE, SPECULAR_SIDE);
  const without = (...names: string[]): GivenKeys => Object.fromEntries(names.map((name) => [name, undefined]));
  const noChain = without('roughness_map', 'levels');
  const map = { ...shared, ...without('width', 'roughness', 'alpha', 'mipmaps', 'engine_files', 'lighting_file') };
  const companions = {
    specular: { ...map, prefilter: 'ggx', height: specularSide, ...unlessGiven(chainKeys(preset, specularSide)) },
    diffuse: { ...map, prefilter: 'irradiance', height: DIFFUSE_SIDE, ...noChain },
  };
  return [
    { suffix: '', keys: { ...keys, ...noChain } },
    ...preset.companions.map((name) => ({ suffix: `_${name}`, keys: companions[name] })),
  ];
}
