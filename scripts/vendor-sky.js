/** Puts what only some skies need into `dist/vendor`, so that no other run pays to load it. */
import { copyFile, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'esbuild';

/** The parts of Astronomy Engine that `layers/sky/ephemeris.ts` calls. */
const EPHEMERIS = 'Body, Equator, MakeTime, Observer, RotateVector, Rotation_EQJ_HOR, Vector';

async function vendorEphemeris(outdir) {
  await build({
    stdin: { contents: `export { ${EPHEMERIS} } from 'astronomy-engine';`, resolveDir: '.' },
    outfile: join(outdir, 'astronomy.cjs'),
    bundle: true,
    format: 'cjs',
    minify: true,
    legalComments: 'none',
  });
  // Its licence is the comment at the top of its source.
  const [, licence] = /\/\*\*([^]*?)\*\//.exec(await readFile('node_modules/astronomy-engine/astronomy.js', 'utf8'));
  await writeFile(join(outdir, 'astronomy.LICENSE.txt'), licence);
}

/** `layers/sky/star-list.ts` says how a star is packed. */
async function vendorStars(outdir) {
  const base64 = await readFile('scripts/data/bright-stars.bin', 'base64');
  await writeFile(join(outdir, 'bright-stars.cjs'), `module.exports = '${base64}';\n`);
  await copyFile('scripts/licences/bright-stars.txt', join(outdir, 'bright-stars.LICENSE.txt'));
}

export async function vendorSky(outdir) {
  await vendorEphemeris(outdir);
  await vendorStars(outdir);
}
