/** What engines refuse, beyond the forms and formats that their presets list. */
import { quote } from '../../definition/problem.js';
import { COMPRESSIONS } from '../../formats/texture/compressions.js';
import type { Preset } from './preset.js';

type Review = NonNullable<Preset['review']>;

export const reviewThree: Review = ({ form, encoding: { options } }, report) => {
  if (form !== 'cube') return;
  if (options.compression === undefined) {
    report.warn('compression', 'three.js loads an uncompressed KTX2 cube as a flat picture. Use uastc.');
  } else if (options.compression === 'bc6h') {
    report.warn('compression', 'three.js cannot load BC6H from KTX2. Use uastc, which holds hdr too.');
  }
};

export const reviewBevy: Review = ({ encoding: { options } }, report) => {
  if (options.compression === 'etc1s') {
    report.warn('compression', 'Bevy cannot load ETC1S. Use bc7 or uastc.');
  } else if (options.compression === 'uastc' && options.hdr) {
    report.warn('compression', 'Bevy cannot load UASTC with hdr. Use bc6h, or set hdr=0.');
  }
};

export const reviewUnreal: Review = ({ encoding: { options } }, report) => {
  if (options.compression === undefined) return;
  const { name } = COMPRESSIONS[options.compression];
  report.warn('compression', `Unreal does not import a cube of ${name}. It compresses a plain one itself.`);
};

/** A "+" is fine in the other engines' scripts, so the test for a plain name lets it pass. */
export const reviewLuanti: Review = ({ name }, report) => {
  if (name.includes('+')) report.warn('engine', `Luanti ignores ${quote(name)}, as it has a "+" in its name.`);
};

export const reviewGoldSrc: Review = ({ shape }, report) => {
  if (shape.kind === 'cube' && shape.size > 256)
    report.warn('height', `Older builds of GoldSrc cannot load faces of ${shape.size}. They end at 256.`);
};

export const reviewMinecraft: Review = ({ name, form }, report) => {
  if (form === 'minecraft' && name !== 'panorama') {
    report.warn('engine', `Minecraft loads its title screen only by the name "panorama", and this is ${quote(name)}.`);
  } else if (form === 'optifine' && !/^sky\d+$/.test(name)) {
    report.warn('engine', `OptiFine loads skies only by the names sky1, sky2 and so on, and this is ${quote(name)}.`);
  }
};
