/** Block-compressed cubes, against the same cubes uncompressed. */
import { oneOutput } from '../../test/support/definitions.js';
import { definition, photograph, radiancePhotograph } from '../support/inputs.js';
import { race, rebuild } from '../support/measure.js';
import { atMost, heading, timing } from '../support/report.js';
import { cube, mapOf } from '../support/skies.js';

function contest(compression, source, keys) {
  const commandOf = (name, more) => {
    const output = cube(2048, { output_image_format: 'ktx2', ...keys, ...more });
    return rebuild(definition(name, oneOutput(output, { photo: mapOf(source) })));
  };
  const results = race({
    compressed: commandOf(compression, { compression }),
    uncompressed: commandOf(`${compression}-plain`, {}),
  });
  for (const [name, result] of Object.entries(results)) timing(name, result);
  atMost('time against uncompressed', results.compressed.seconds / results.uncompressed.seconds, 3);
}

export async function bc7() {
  heading('8192×4096 JPEG to a 2048 KTX2 cube in BC7');
  contest('bc7', await photograph(8192), {});
}

export async function bc6h() {
  heading('4096×2048 HDR to a 2048 KTX2 cube in BC6H');
  contest('bc6h', await radiancePhotograph(4096), { hdr: 1 });
}
