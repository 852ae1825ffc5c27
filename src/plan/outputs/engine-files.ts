/** The small text files by which an engine finds a sky. */
import { basename, dirname, extname, join } from 'node:path';
import type { Report } from '../../definition/layers.js';
import { quote } from '../../definition/problem.js';
import type { CubeLayout } from '../../geometry/cube.js';
import { toDegrees } from '../../geometry/vector.js';
import { lightIn } from '../engines/light.js';
import type { EngineSun } from '../engines/preset.js';
import { snippetFiles, type SkyFiles } from '../engines/snippet-file.js';
import { PRESETS } from '../engines/table.js';
import { litFile, type TextFile } from './lighting-file.js';

type Script = (sky: SkyFiles, report: Report) => TextFile | TextFile[];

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

/** The map compiler takes the sun's colour, its intensity, its angle from +X towards +Y, and its height. */
function q3mapSun({ color, intensity, direction: [x, y, z] }: EngineSun): string {
  const angles = [(toDegrees(Math.atan2(y, x)) + 360) % 360, toDegrees(Math.atan2(z, Math.hypot(x, y)))];
  const numbers = [...color.map((part) => part.toFixed(3)), ...[intensity, ...angles].map((part) => part.toFixed(1))];
  return `q3map_sun ${numbers.map(Number).join(' ')}`;
}

const SCRIPTS: Partial<Record<CubeLayout, Script>> = {
  quake({ output, stem, images }, report) {
    const box = gamePath(stem, ['env', 'textures']);
    const longest = box + images[0]!.slice(stem.length);
    if (longest.length > QUAKE_PATH_LIMIT) {
      report.warn(
        'engine_files',
        `Quake 3 cannot load ${quote(longest)}: its paths end at ${QUAKE_PATH_LIMIT} characters.`,
      );
    }
    const shaderWith = (sun?: EngineSun | null): string => {
      const surface = ['surfaceparm noimpact', 'surfaceparm nolightmap', 'surfaceparm sky'];
      const body = [`qer_editorimage ${longest}`, ...surface, ...(sun ? [q3mapSun(sun)] : []), `skyparms ${box} - -`];
      return [`textures/skies/${basename(stem)}`, '{', ...body.map((line) => `\t${line}`), '}'].join('\n') + '\n';
    };
    // A sun changes how a map is lit, so only the preset adds one.
    const light = output.settings.engine === 'quake3' && lightIn('quake3', output.shape);
    const path = `${stem}.shader`;
    return light ? litFile(path, (lighting) => shaderWith(light(lighting).sun)) : { path, text: shaderWith() };
  },

  source({ stem, images, encoding: { format, options } }, report) {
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

  gzdoom({ stem, images }) {
    const faces = images.map((image) => `\t"${gamePath(image, ['textures'])}"`);
    const lines = [`skybox "${basename(stem)}" fliptop`, '{', ...faces, '}'];
    // A lump is named without its extension, so every sky can have a GLDEFS of its own.
    return {
      path: join(dirname(stem), `GLDEFS.${basename(stem).replaceAll('.', '_')}`),
      text: lines.join('\n') + '\n',
    };
  },

  optifine: ({ stem, images }) => ({
    path: `${stem}.properties`,
    text: `source=./${basename(images[0]!)}\nblend=replace\nrotate=false\n`,
  }),
};

/** The script of the cube's layout, and under a preset its snippet. */
export function engineFiles(sky: SkyFiles, report: Report): TextFile[] {
  const { shape, settings } = sky.output;
  const preset = settings.engine && PRESETS[settings.engine];
  const script = shape.kind === 'cube' && (!preset || preset.usesScript) ? SCRIPTS[shape.layout] : undefined;
  const name = basename(sky.stem);
  if (!script && !preset?.snippet) {
    report.warn('engine_files', `There are engine files only for the ${Object.keys(SCRIPTS).join(', ')} cube layouts.`);
  } else if ((script ?? preset?.snippet?.needsPlainName) && !isPlainWord(name)) {
    report.error(
      'engine_files',
      `${quote(name)} cannot stand in an engine's script. Use a-z, digits and _ . + - only.`,
    );
  } else {
    return [script?.(sky, report) ?? [], settings.engine ? snippetFiles(settings.engine, sky, report) : []].flat();
  }
  return [];
}
