/** A running `skyloom watch`. */
import { scratch, until } from '../support/project.js';
import { plain, redOf, twoOutputs } from '../support/projects.js';

export const ONE = { 'skies/one/sky.ini': twoOutputs(), 'skies/one/photo.png': plain(10) };

export async function watching(t, files = ONE, ...args) {
  const folder = await scratch(t, files);
  const daemon = folder.start(['watch', ...(args.length > 0 ? args : ['skies']), '--log-level', 'debug']);
  await daemon.next('watch.ready');
  const becomes = (name, red) =>
    until(async () => (await redOf(folder, name).catch(() => -1)) === red, `${name} to be ${red}`);
  return { folder, daemon, becomes, round: () => daemon.next('build.done') };
}
