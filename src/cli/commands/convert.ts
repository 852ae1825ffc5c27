import { InvalidArgumentError, Option, type Command } from 'commander';
import { BadValue, choice, choicesOf, number, type Field } from '../../definition/fields.js';
import { LIMITS } from '../../definition/limits.js';
import { LENS_KEYS, OUTPUT_TYPE_NAMES } from '../../definition/output-types.js';
import { TONEMAPS } from '../../definition/sky.js';
import { CUBE_LAYOUT_NAMES } from '../../geometry/cube.js';
import { CONVENTION_NAMES } from '../../recognition/conventions.js';
import { posesField } from '../../recognition/pose.js';
import { buildOnce } from '../../batch/builder.js';
import type { BuildEvent } from '../../report/events.js';
import type { RunOptions } from '../../scheduler/options.js';
import { conversionMember, type Conversion } from '../../plan/conversion.js';
import { SOURCE_TYPES } from '../../plan/sense.js';
import { wholeNumber, withLogFlags, withRunFlags } from '../flags.js';
import type { LogFlags } from '../log.js';
import { runSession } from '../session.js';

const EXAMPLES = `
The source's projection shows in its files and proportions, and the size follows the source's.
Without --to or --layout, a cube map becomes a sphere map (but stays a cube in DDS and KTX2), and the rest stay.

Examples:
  skyloom convert pano.hdr out/sky.png --to cube_map --layout unity --size 1024
  skyloom convert out/sky.png pano.exr            finds out/sky_front.png and the other five
  skyloom convert pano.exr sky.ktx2 --to cube_map --mipmaps
  skyloom convert pano.jpg view.png --to perspective --yaw 40 --fov 75`;

/** A flag whose value is read as the key of the same name would be. */
function keyFlag(flags: string, help: string, field: Field<unknown>): Option {
  const choices = choicesOf(field);
  return new Option(flags, choices ? `${help}: ${choices.join(', ')}` : help).argParser((text) => {
    try {
      return field.parse(text);
    } catch (error) {
      throw error instanceof BadValue ? new InvalidArgumentError(error.message) : error;
    }
  });
}

type Numbers = 'exposure' | 'blur' | 'yaw' | 'pitch' | 'roll' | 'fov' | 'quality' | 'supersampling' | 'verticalAngle';
type SourceNumbers = 'fromFov' | 'blendSeam' | 'left' | 'right' | 'top' | 'bottom';
type Words = 'fromLayout' | 'fromFaces' | 'fromLens' | 'lens' | 'tonemap' | 'bitDepth';
type Switches = 'stereo' | 'dither' | 'mipmaps' | 'engineFiles';
type Flags = Pick<Conversion, 'from' | 'to' | 'layout' | 'size'> &
  Partial<Record<Numbers | SourceNumbers, number> & Record<Words, string> & Record<Switches, true>> &
  RunOptions &
  LogFlags;

function conversionOf(input: string, output: string, flags: Flags): Conversion {
  const { left, right, top, bottom, lens } = flags;
  const lensKeys = { fov: flags.fromFov, lens: flags.fromLens };
  const mapKeys = { left, right, top, bottom, blend_seam: flags.blendSeam, stereo: flags.stereo && 1 };
  const isSet = (keys: object): boolean => Object.values(keys).some((value) => value !== undefined);
  const from =
    flags.from ??
    (flags.fromFaces ? 'cube_map' : isSet(lensKeys) ? 'angular_map' : isSet(mapKeys) ? 'sphere_map' : undefined);
  const to = flags.to ?? (lens ? 'angular_map' : undefined);
  const { layout, size, yaw, pitch, roll, fov, exposure, tonemap, blur, quality, supersampling } = flags;
  const turn = { yaw, pitch, roll };
  const isView = to === 'perspective';
  const switches = { dither: flags.dither && 1, mipmaps: flags.mipmaps && 1, engine_files: flags.engineFiles && 1 };
  return {
    ...{ input, output, from, to, layout, size },
    layerKeys: {
      layout: flags.fromLayout,
      faces: flags.fromFaces,
      vertical_angle: flags.verticalAngle,
      ...lensKeys,
      ...mapKeys,
      ...(!isView && turn),
    },
    outputKeys: {
      fov,
      lens,
      exposure,
      tonemap,
      blur,
      quality,
      supersampling,
      bit_depth: flags.bitDepth,
      ...switches,
      ...(isView && turn),
    },
  };
}

/** Messages advise keys, such as `layout=unity`. Here the user has flags instead. */
const inFlags = (message: string): string =>
  message
    .replace(/(?<=[\s(])(layout|faces|fov|lens)=/g, '--from-$1 ')
    .replace(/(?<=[\s(])stereo=1/g, '--stereo')
    .replace(
      /(?<=[\s(])(blend_seam|left|right|top|bottom|pitch|roll)=/g,
      (_, key: string) => `--${key.replace('_', '-')} `,
    );

export function addConvert(program: Command): void {
  const command = program
    .command('convert')
    .description('turn one image into another projection or format, with no definition')
    .argument('<in>', 'an image, or a cube map: one face, its name without the face word, or its folder')
    .argument('<out>', 'its extension sets the format; faces get their suffixes')
    .addOption(keyFlag('--to <type>', 'the projection to write', choice(OUTPUT_TYPE_NAMES)))
    .addOption(keyFlag('--layout <layout>', 'of the cube map to write', choice(CUBE_LAYOUT_NAMES)))
    .option(
      '--size <pixels>',
      'side of a face or probe, or width of a sphere map or view',
      wholeNumber(1, LIMITS.imageWidth),
    )
    .addOption(keyFlag('--from <type>', 'the projection to read', choice(SOURCE_TYPES)))
    .addOption(
      keyFlag('--from-layout <layout>', 'of the cube map to read', {
        ...choice(CONVENTION_NAMES),
        description: { kind: 'text' },
      }),
    )
    .addOption(
      keyFlag('--from-faces <list>', 'which face each picture is, such as "pz, px, nz, nx, py 90, ny"', posesField),
    )
    .option('--stereo', 'read the upper panorama of a stereo pair')
    .addOption(keyFlag('--from-fov <degrees>', 'field of the fisheye to read (default: 360)', LENS_KEYS.fov))
    .addOption(keyFlag('--from-lens <lens>', 'of the angular map to read', LENS_KEYS.lens))
    .addOption(keyFlag('--left <degrees>', 'longitude at which a partial panorama begins', number(0)))
    .addOption(keyFlag('--right <degrees>', 'longitude at which it ends', number(0)))
    .addOption(keyFlag('--top <degrees>', 'latitude of its top', number(0)))
    .addOption(keyFlag('--bottom <degrees>', 'latitude of its bottom', number(0)))
    .addOption(keyFlag('--blend-seam <degrees>', "make a sphere map's ends meet, over this width", number(0)))
    .addOption(keyFlag('--vertical-angle <degrees>', '90 reads a sphere map from zenith to horizon', number(0)))
    .addOption(keyFlag('--yaw <degrees>', 'turn the sky, or the camera of a view, to the right', number(0)))
    .addOption(keyFlag('--pitch <degrees>', 'turn it upwards', number(0)))
    .addOption(keyFlag('--roll <degrees>', 'turn it clockwise', number(0)))
    .addOption(keyFlag('--fov <degrees>', 'field of a view (default: 90) or an angular map (360)', number(0)))
    .addOption(keyFlag('--lens <lens>', 'of the angular map to write', LENS_KEYS.lens))
    .addOption(keyFlag('--exposure <stops>', 'brighten or darken', number(0)))
    .addOption(keyFlag('--tonemap <curve>', 'compress highlights', choice(TONEMAPS)))
    .addOption(keyFlag('--blur <degrees>', 'Gaussian blur on the sphere', number(0)))
    .addOption(keyFlag('--bit-depth <bits>', 'per channel', choice(['8', '16', '32'])))
    .option('--quality <1-100>', 'of JPEG, WebP and AVIF', wholeNumber(1, 100))
    .option('--supersampling <n>', 'average n×n samples a pixel', wholeNumber(1, LIMITS.supersampling))
    .option('--dither', 'hide banding in slow gradients')
    .option('--mipmaps', 'in DDS and KTX2')
    .option('--engine-files', 'also write the shader, GLDEFS or properties file')
    .addHelpText('after', EXAMPLES);
  withLogFlags(withRunFlags(command)).action((input: string, output: string, flags: Flags) =>
    runSession(flags, async (hooks) => {
      const onEvent = (event: BuildEvent): void =>
        hooks.onEvent(event.event === 'problem' ? { ...event, message: inFlags(event.message) } : event);
      const member = conversionMember(conversionOf(input, output, flags), onEvent);
      const { threads, tile, memory } = flags;
      return (await buildOnce([member], { threads, tile, memory, ...hooks, onEvent })).ok;
    }),
  );
}
