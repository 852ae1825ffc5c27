/** The file beside a preset's images that holds the code to paste. */
import { basename } from 'node:path';
import type { EngineName } from '../../definition/engines.js';
import { visibleLayers, type Report } from '../../definition/layers.js';
import { quote } from '../../definition/problem.js';
import type { Output } from '../../definition/sky.js';
import type { Encoding } from '../outputs/encoding.js';
import { litFile, type TextFile } from '../outputs/lighting-file.js';
import { lightIn } from './light.js';
import { formOf, type EngineSun } from './preset.js';
import { PRESETS } from './table.js';

/** Where an output's images go. */
export interface SkyFiles {
  readonly output: Output;
  readonly encoding: Encoding;
  /** The images' path without suffix or extension. */
  readonly stem: string;
  /** Their paths, in the layout's order. */
  readonly images: readonly string[];
}

/** No one escape serves every language for these. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}]/u;

export function snippetFiles(engine: EngineName, sky: SkyFiles, report: Report): TextFile[] {
  const { output, encoding, stem, images } = sky;
  const { title, snippet, loads, keys } = PRESETS[engine];
  if (!snippet) return [];
  const [name, form] = [basename(stem), formOf(output.shape, encoding.support.container)];
  const { prefilter, roughness } = output.settings;
  const isSkybox = prefilter === 'none' || (prefilter === keys.prefilter && roughness === undefined);
  if (!isSkybox || !loads[form]?.includes(encoding.extension.toLowerCase())) {
    report.warn('engine_files', `There is no snippet that shows this output as the sky in ${title}.`);
    return [];
  }
  if (UNPRINTABLE.test(name)) {
    report.error('engine_files', `${quote(name)} cannot stand in a snippet, as it has a control character.`);
    return [];
  }

  const companion = (suffix: string): string | undefined =>
    output.companions?.includes(suffix) ? `${name}${suffix}.${encoding.extension}` : undefined;
  const [specular, diffuse, files] = [
    companion('_specular'),
    companion('_diffuse'),
    images.map((one) => basename(one)),
  ];
  const textWith = (sun?: EngineSun): string =>
    snippet.lines({ name, form, files, specular, diffuse, sun }).join('\n') + '\n';
  const path = `${stem}.${engine}.${snippet.extension}`;
  // A sun that is still in the sky lights the scene already.
  const light = visibleLayers(output.layers).some(({ common }) => common.remove_sun) && lightIn(engine, output.shape);
  return [light ? litFile(path, (lighting) => textWith(light(lighting).sun ?? undefined)) : { path, text: textWith() }];
}
