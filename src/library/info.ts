/** What an image is, and what light it holds. */
import { extname, resolve } from 'node:path';
import { inspector } from '../batch/inspect.js';
import { measure } from '../batch/measure.js';
import { withScene } from '../batch/render-to-memory.js';
import type { Scene } from '../compositor/scene.js';
import { BuildCache, type HashMemo } from '../disk/cache.js';
import { isHdr, type ImageInfo } from '../formats/image.js';
import { conversionMember } from '../plan/convert/conversion.js';
import { diagnosticsOf } from '../plan/project.js';
import type { BuildEvent } from '../report/events.js';
import { shown } from '../report/explain.js';
import { withImage } from '../tiles/image-file.js';
import { brief, validateOptions } from './arguments.js';
import { conversionOf } from './convert-flags.js';
import type { ConvertOptions } from './convert-options.js';
import { flagsOf } from './option-flags.js';
import { DefinitionError } from './render.js';

type Triple = readonly [number, number, number];

export interface ImageFacts {
  /** The file that was named, or one face of a set that was named as a whole. */
  readonly file: string;
  /** The layer type that `convert` would read it as. */
  readonly type: string;
  /** Of a cube map. */
  readonly layout: string | null;
  /** Of the file, or of one face if it is a cube texture. */
  readonly width: number;
  readonly height: number;
  readonly format: string;
  /** Bits for each channel. */
  readonly depth: number;
  readonly hdr: boolean;
  readonly alpha: boolean;
  readonly colorSpace: string;
  /** The largest value of any channel. This and what follows are linear light. */
  readonly peak: number;
  /** Red, green and blue, over the whole sphere. */
  readonly mean: Triple;
  readonly sun: {
    readonly yaw: number;
    readonly pitch: number;
    readonly direction: Triple;
    readonly irradiance: Triple;
  } | null;
}

/** The flags of `convert` that say how its source is read. */
export const INFO_FLAGS = ['from', 'fromLayout', 'fromFaces', 'fromFov', 'fromLens', 'stereo'] as const;

export type InfoOptions = Pick<
  ConvertOptions,
  (typeof INFO_FLAGS)[number] | 'threads' | 'tile' | 'memory' | 'signal' | 'onEvent'
>;

const DEPTHS: Record<ImageInfo['sample'], number> = { u8: 8, u16: 16, f16: 16, f32: 32, rgbe: 8 };

const describeFile = (path: string) =>
  withImage(
    path,
    extname(path),
    ({ info: header, tags, format, bitDepth }) => ({
      width: header.width,
      height: header.height,
      format: format.name,
      depth: bitDepth ?? DEPTHS[header.sample],
      hdr: isHdr(header),
      alpha: header.channels === 4,
      colorSpace: tags?.colorSpace ?? (isHdr(header) ? 'linear sRGB' : 'sRGB'),
    }),
    { hdr: true },
  );

/** A filter keeps the light of a bright texel, but not its value. */
const unfiltered = (scene: Scene): Scene => ({
  ...scene,
  layers: scene.layers.map((layer) => ({ ...layer, settings: { ...layer.settings, filter: 'nearest' } })),
});

/**
 * Recognises an image or a cube map as `convert` would, and measures it. Warnings go to `onEvent`.
 * @throws DefinitionError if it cannot be read.
 */
export async function info(input: string, options: InfoOptions = {}): Promise<ImageFacts> {
  if (typeof input !== 'string' || input === '') throw new TypeError(`The input must be a path, not ${brief(input)}.`);
  validateOptions(options);
  const { signal = new AbortController().signal, onEvent } = options;
  // The conversion is only planned. Its output makes it read the source as a sky, and in linear light.
  const conversion = conversionOf(input, 'info.pfm', { ...flagsOf(options, INFO_FLAGS), to: 'sphere_map', size: 2 });
  let source: Extract<BuildEvent, { event: 'source.recognised' }> | undefined;
  const member = conversionMember(conversion, (event) => {
    if (event.event === 'source.recognised') source = event;
  });

  const renderer = new (await import('../scheduler/renderer.js')).Renderer(options, () => true);
  try {
    const memo: HashMemo = new Map();
    const project = await member.refine!(inspector(() => Promise.resolve(renderer), memo));
    const [plan] = project.outputs;
    if (!plan || !source || project.problems.failed) throw new DefinitionError(diagnosticsOf(project));
    const { file, type, layout = null } = source;
    const facts = await withScene({ project, plan, cache: new BuildCache(undefined, memo), signal }, async (output) => {
      const header = await describeFile(resolve(file));
      const { ambient, sun, peak } = await measure(renderer, output, 'lighting');
      const isResampled = type !== 'sphere_map' || header.width !== 2 * header.height;
      const sharp =
        isResampled && (await measure(renderer, { ...output, scene: unfiltered(output.scene) }, 'lighting'));
      return {
        file: shown(resolve(file)),
        type,
        layout,
        ...header,
        peak: sharp ? sharp.peak : peak,
        mean: ambient,
        sun,
      };
    });
    if (!facts) throw new DefinitionError(diagnosticsOf(project));
    for (const problem of diagnosticsOf(project)) onEvent?.({ event: 'problem', project: facts.file, ...problem });
    return facts;
  } finally {
    await renderer.close();
  }
}
