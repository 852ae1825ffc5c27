/** The small text files by which an engine finds a sky. */
import { basename, dirname, extname, join } from 'node:path';
import type { Report } from '../definition/layers.js';
import type { Shape } from '../definition/output-types.js';
import { quote } from '../definition/problem.js';
import type { CubeLayout } from '../geometry/cube.js';
import type { Lighting } from '../passes/lighting/measure.js';
import type { Encoding } from './encoding.js';

export interface TextFile {
  readonly path: string;
  readonly text: string;
  /** Gives the real text from the output's measured light. See `litFile`. */
  readonly write?: (lighting: Lighting) => string;
}

/** `stem` is the images' path without suffix or extension, and `images` are their paths in the layout's order. */
type Script = (stem: string, images: readonly string[], report: Report, encoding: Encoding) => TextFile | TextFile[];

/** The path that the game will know a file by: from the last folder that is one of `roots`, or as if in the first. */
function gamePath(path: string, roots: readonly string[]): string {
  const parts = path.split(/[\\/]/);
  const start = parts.slice(0, -1).findLastIndex((part) => roots.includes(part.toLowerCase()));
  const inGame = start < 0 ? [] : parts.slice(start);
  return (inGame.length > 0 && inGame.every(isPlainWord) ? inGame : [roots[0], parts.at(-1)]).join('/');
}

/** These scripts have no escapes that can be relied on, so a name is either plainly a word or refused. */
const isPlainWord = (name: string): boolean => /^[\w.+-]+$/.test(name);

const QUAKE_PATH_LIMIT = 63;

const SCRIPTS: Partial<Record<CubeLayout, Script>> = {
  quake(stem, images, report) {
    const box = gamePath(stem, ['env', 'textures']);
    const longest = box + images[0]!.slice(stem.length);
    if (longest.length > QUAKE_PATH_LIMIT) {
      report.warn(
        'engine_files',
        `Quake 3 cannot load ${quote(longest)}: its paths end at ${QUAKE_PATH_LIMIT} characters.`,
      );
    }
    const body = ['surfaceparm noimpact', 'surfaceparm nolightmap', 'surfaceparm sky', `skyparms ${box} - -`];
    const lines = [
      `textures/skies/${basename(stem)}`,
      '{',
      `\tqer_editorimage ${longest}`,
      ...body.map((line) => `\t${line}`),
      '}',
    ];
    return { path: `${stem}.shader`, text: lines.join('\n') + '\n' };
  },

  source(stem, images, report, { format, options }) {
    if (format.name !== 'VTF') {
      report.warn(
        'engine_files',
        `Source cannot load ${format.name}, so convert the faces to VTF for these materials.`,
      );
    }
    const name = basename(stem);
    // With HDR off, Source shows the plain sky, which by custom has the HDR one's name without its ending.
    const plainName = options.hdr ? name.replace(/_hdr$/i, '') : name;
    if (options.hdr && plainName === name) {
      const advice = `Name this output ${name}_hdr, and add a plain one named ${name}`;
      report.warn('engine_files', `With HDR off, Source will show these faces wrongly. ${advice}.`);
    }
    return images.map((image) => {
      const side = image.slice(stem.length, -extname(image).length);
      const textures = [`"$basetexture" "skybox/${plainName}${side}"`];
      if (options.hdr) textures.push(`"$hdrcompressedtexture" "skybox/${name}${side}"`);
      const body = [...textures, '"$nofog" "1"', '"$ignorez" "1"'].map((line) => `\t${line}`);
      const lines = [options.hdr ? '"Sky"' : '"UnlitGeneric"', '{', ...body, '}'];
      return { path: `${stem}${side}.vmt`, text: lines.join('\n') + '\n' };
    });
  },

  gzdoom(stem, images) {
    const faces = images.map((image) => `\t"${gamePath(image, ['textures'])}"`);
    const lines = [`skybox "${basename(stem)}" fliptop`, '{', ...faces, '}'];
    // A lump is named without its extension, so every sky can have a GLDEFS of its own.
    return {
      path: join(dirname(stem), `GLDEFS.${basename(stem).replaceAll('.', '_')}`),
      text: lines.join('\n') + '\n',
    };
  },

  optifine: (stem, images) => ({
    path: `${stem}.properties`,
    text: `source=./${basename(images[0]!)}\nblend=replace\nrotate=false\n`,
  }),
};

export function engineFiles(
  shape: Shape,
  encoding: Encoding,
  stem: string,
  images: readonly string[],
  report: Report,
): TextFile[] {
  const script = shape.kind === 'cube' ? SCRIPTS[shape.layout] : undefined;
  if (!script) {
    report.warn('engine_files', `There are engine files only for the ${Object.keys(SCRIPTS).join(', ')} cube layouts.`);
  } else if (!isPlainWord(basename(stem))) {
    report.error(
      'engine_files',
      `${quote(basename(stem))} cannot stand in an engine's script. Use a-z, digits and _ . + - only.`,
    );
  } else {
    return [script(stem, images, report, encoding)].flat();
  }
  return [];
}
