/** Makes up a definition that shows one image or cube map, read as `convert` would read it. */
import { basename, dirname, extname, join } from 'node:path';
import { LIMITS } from '../definition/limits.js';
import type { Origin } from '../definition/section-reader.js';
import { applyEdits, type Edit } from '../definition/writer.js';
import { statOrNothing } from '../disk/paths.js';
import { formatByExtension } from '../formats/table.js';
import { conversionMember } from '../plan/convert/conversion.js';
import { diagnosticsOf, sourcesIn, type Project } from '../plan/project.js';
import { probe } from '../plan/scene.js';
import type { Emit } from '../report/events.js';
import { shown } from '../report/explain.js';
import type { PreviewOptions } from './options.js';
import type { WarmRenderer } from './warm-renderer.js';

type Keys = Readonly<Record<string, string | undefined>>;

export async function isImage(path: string): Promise<boolean> {
  return formatByExtension(extname(path)) !== undefined || probe(path).then(Boolean, () => false);
}

/** Beside the image and named after it, but never a file that is there already. */
function freeName(path: string): string {
  const stem = join(dirname(path), basename(path, extname(path)));
  for (let number = 1; ; number++) {
    const file = number === 1 ? `${stem}.ini` : `${stem}_${number}.ini`;
    if (!statOrNothing(file)) return file;
  }
}

const keysOf = ({ entries }: Origin): Keys => Object.fromEntries([...entries].map(([key, { value }]) => [key, value]));

function sectionsFor(path: string, { outputs }: Project): Record<string, Keys> {
  const { output, encoding } = outputs[0]!;
  const { type, width, ...rest } = keysOf(output.origin);
  const format = encoding.options.hdr ? undefined : 'png';
  const fitting = width && String(Math.min(Number(width), LIMITS.imageWidth));
  const layer = keysOf(output.layers[0]!.origin);
  return {
    project: { output_path: 'out', output: 'sky' },
    sky: { type, width: fitting, ...rest, output_image_format: format, layers: 'image' },
    image: { type: layer.type, ...layer, bitmap: basename(path), yaw: undefined },
  };
}

/** Nothing, if `path` is no file and names no cube map. The definition is not written. */
export async function definitionForImage(
  path: string,
  renderer: WarmRenderer,
  { onEvent }: PreviewOptions,
): Promise<{ file: string; bytes: Buffer } | undefined> {
  const emit: Emit = onEvent ?? (() => undefined);
  // KTX2 holds a cube as a cube, and any depth. A key for the layer makes `convert` look at what the image is.
  const conversion = { input: path, output: 'preview.ktx2', layerKeys: { yaw: 0 }, outputKeys: {} };
  const member = conversionMember(conversion, () => undefined);
  if (sourcesIn(member).length === 0 && !statOrNothing(path)?.isFile()) return undefined;
  const project = await member.refine!(renderer.inspect);
  const problems = diagnosticsOf(project);
  if (!project.outputs[0]?.output.layers[0]) throw new Error(problems[0]?.message);
  for (const problem of problems.filter(({ severity }) => severity === 'warning'))
    emit({ event: 'problem', project: shown(path), ...problem });

  const edits = Object.entries(sectionsFor(path, project)).flatMap(([section, keys]) =>
    Object.entries(keys).flatMap(([key, value]): Edit[] => (value ? [{ kind: 'set', section, key, value }] : [])),
  );
  return { file: freeName(path), bytes: applyEdits(Buffer.alloc(0), edits, 'utf-8') };
}
