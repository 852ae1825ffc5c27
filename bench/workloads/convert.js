/** Sphere maps to cube maps, against the peers. */
import { dirname, join } from 'node:path';
import { oneOutput } from '../../test/support/definitions.js';
import { definition, photograph, radiancePhotograph } from '../support/inputs.js';
import { race, rebuild, stagesOf } from '../support/measure.js';
import { likeness, peer, readFaces, SAME_PICTURE_DB } from '../support/peers.js';
import { atLeast, atMost, decibels, heading, megabytes, stages, timing } from '../support/report.js';
import { cube, mapOf } from '../support/skies.js';

async function contest({ command, facesOf, sources, size, targets }) {
  const rivals = Object.keys(targets).flatMap((name) => {
    const convert = peer(name);
    return convert ? [{ name, ...convert(sources, size) }] : [];
  });
  const results = race({
    Skyloom: command,
    ...Object.fromEntries(rivals.map(({ name, command: theirs }) => [name, theirs])),
  });
  for (const [name, result] of Object.entries(results)) timing(name, result);
  const ours = await readFaces(facesOf);
  for (const { name, faces } of rivals) {
    atLeast(`speed against ${name}`, results[name].seconds / results.Skyloom.seconds, targets[name]);
    atLeast(`the same picture as ${name}`, likeness(ours, await faces()), SAME_PICTURE_DB, decibels);
  }
  return results.Skyloom;
}

const faceOf = (file, extension) => (face) => join(dirname(file), `out_${face}.${extension}`);

export async function photo() {
  heading('8192×4096 JPEG to six 2048 TGA faces');
  const source = await photograph(8192);
  const file = definition('photo', oneOutput(cube(2048), { photo: mapOf(source) }));
  const targets = { OpenCV: 2.3, ffmpeg: 9 };
  const ours = await contest({
    command: rebuild(file),
    facesOf: faceOf(file, 'tga'),
    sources: [source],
    size: 2048,
    targets,
  });
  atMost('peak memory', ours.megabytes, 400, megabytes);
  stages(stagesOf(rebuild(file)));
}

export async function hdr() {
  heading('4096×2048 HDR to six 1024 HDR faces');
  const source = await radiancePhotograph(4096);
  const file = definition('hdr', oneOutput(cube(1024, { output_image_format: 'hdr' }), { photo: mapOf(source) }));
  await contest({
    command: rebuild(file),
    facesOf: faceOf(file, 'hdr'),
    sources: [source],
    size: 1024,
    targets: { cmgen: 2.5 },
  });
  stages(stagesOf(rebuild(file)));
}

export async function forty() {
  heading('40 projects, each its own 2048×1024 JPEG to six 512 TGA faces');
  const sources = [];
  for (let seed = 1; seed <= 40; seed++) sources.push(await photograph(2048, seed));
  const files = sources.map((source, i) => definition(`forty/${i}`, oneOutput(cube(512), { photo: mapOf(source) })));
  const command = rebuild(dirname(dirname(files[0])));
  await contest({ command, facesOf: faceOf(files[0], 'tga'), sources, size: 512, targets: { OpenCV: 1.6 } });
}
