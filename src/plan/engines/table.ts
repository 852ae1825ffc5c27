/** Every engine's preset. docs/engines.md says which of them were run in their engine, and which were only read. */
import type { EngineName } from '../../definition/engines.js';
import { babylonPolynomial, filamentHarmonics } from '../../formats/texture/engine-harmonics.js';
import { CUBE_AXES } from '../../geometry/cube.js';
import { axesOf, WORLD } from '../../geometry/vector.js';
import type { Preset } from './preset.js';
import { reviewBevy, reviewGoldSrc, reviewLuanti, reviewMinecraft, reviewThree, reviewUnreal } from './reviews.js';
import * as snippets from './snippets.js';

const WEB_IMAGES = ['png', 'jpg', 'jpeg', 'webp', 'avif'];
const GODOT_IMAGES = ['hdr', 'png', 'exr', 'jpg', 'jpeg', 'webp', 'tga', 'bmp'];
const GZDOOM_IMAGES = ['png', 'jpg', 'jpeg', 'tga', 'dds', 'webp'];

/** Right-handed with Y up, and forward at +Z or at −Z. */
const [FACING_Z, FACING_MINUS_Z] = [axesOf('left', 'up', 'forward'), axesOf('right', 'up', 'back')];
const QUAKE_AXES = axesOf('left', 'back', 'up');

/** In these engines, a light of 1 makes a white surface show 1. */
const overPi = (irradiance: number): number => irradiance / Math.PI;

export const PRESETS: Record<EngineName, Preset> = {
  three: {
    title: 'three.js',
    keys: { type: 'cube_map', hdr: 1, compression: 'uastc', zstd: 1 },
    loads: { cube: ['ktx2'], faces: WEB_IMAGES },
    alsoLoads: { sphere: ['hdr', ...WEB_IMAGES, 'exr'] },
    sides: [512, 1024],
    chain: { map: 'filament', lastSide: 8 },
    companions: ['specular'],
    axes: { cube: FACING_Z, image: axesOf('forward', 'up', 'right') },
    snippet: snippets.three,
    review: reviewThree,
  },
  babylon: {
    title: 'Babylon.js',
    keys: { type: 'cube_map', hdr: 1, prefilter: 'ggx' },
    loads: { cube: ['env'], faces: WEB_IMAGES },
    alsoLoads: { cube: ['dds'], sphere: ['hdr'] },
    sides: [512, 1024],
    chain: { map: 'babylon', lastSide: 1 },
    axes: { cube: WORLD, image: WORLD },
    harmonics: (radiance) => Object.values(babylonPolynomial(radiance)),
    snippet: snippets.babylon,
  },
  luanti: {
    title: 'Luanti',
    keys: { type: 'cube_map', layout: 'luanti' },
    loads: { luanti: ['png', 'jpg', 'tga'] },
    axes: { cube: WORLD },
    snippet: snippets.luanti,
    review: reviewLuanti,
  },
  blender: {
    title: 'Blender',
    keys: { type: 'sphere_map', hdr: 1 },
    loads: { sphere: ['exr', 'png', 'hdr', 'jpg', 'jpeg', 'tif', 'tiff', 'tga', 'bmp', 'webp'] },
    axes: { image: axesOf('forward', 'left', 'up') },
    snippet: snippets.blender,
  },
  godot: {
    title: 'Godot',
    keys: { type: 'sphere_map', hdr: 1 },
    loads: { sphere: GODOT_IMAGES },
    alsoLoads: { strip: GODOT_IMAGES, vertical_strip: GODOT_IMAGES, grid_3x2: GODOT_IMAGES, grid_2x3: GODOT_IMAGES },
    axes: { image: FACING_Z },
    sunlight: overPi,
    snippet: snippets.godot,
  },
  quake3: {
    title: 'Quake 3',
    keys: { type: 'cube_map', layout: 'quake' },
    loads: { quake: ['tga', 'jpg', 'jpeg', 'png', 'bmp'] },
    sides: [1024, 1024],
    axes: { cube: QUAKE_AXES },
    // Lightmaps multiply display colours, and the game doubles them, so 128 shows a texture as it is.
    sunlight: (irradiance) => 128 * overPi(irradiance) ** (1 / 2.2),
    usesScript: true,
  },
  bevy: {
    title: 'Bevy',
    keys: { type: 'cube_map', hdr: 1, zstd: 1 },
    loads: { cube: ['ktx2', 'dds'] },
    chain: { map: 'linear', lastSide: 8 },
    companions: ['specular', 'diffuse'],
    axes: { cube: FACING_MINUS_Z },
    sunlight: (irradiance) => snippets.BEVY_BRIGHTNESS * irradiance,
    snippet: snippets.bevy,
    review: reviewBevy,
  },
  filament: {
    title: 'Filament',
    keys: { type: 'cube_map', hdr: 1, axes: 'filament' },
    loads: { cube: ['ktx'] },
    chain: { map: 'filament', lastSide: 16 },
    companions: ['specular'],
    axes: { cube: CUBE_AXES.filament },
    sunlight: (irradiance) => snippets.FILAMENT_BRIGHTNESS * irradiance,
    harmonics: filamentHarmonics,
    snippet: snippets.filament,
  },
  unreal: {
    title: 'Unreal',
    keys: { type: 'cube_map', axes: 'unreal' },
    loads: { cube: ['dds'] },
    alsoLoads: { sphere: ['hdr'] },
    axes: { cube: CUBE_AXES.unreal },
    snippet: snippets.unreal,
    review: reviewUnreal,
  },
  source: {
    title: 'Source',
    keys: { type: 'cube_map', layout: 'source' },
    loads: { source: ['vtf'] },
    axes: { cube: QUAKE_AXES },
    snippet: snippets.skyname,
    usesScript: true,
  },
  goldsrc: {
    title: 'GoldSrc',
    keys: { type: 'cube_map', layout: 'source' },
    loads: { source: ['tga'] },
    sides: [256, 256],
    axes: { cube: QUAKE_AXES },
    snippet: snippets.skyname,
    review: reviewGoldSrc,
  },
  unity: {
    title: 'Unity',
    keys: { type: 'cube_map', layout: 'unity' },
    loads: { unity: ['png', 'exr', 'hdr', 'jpg', 'jpeg', 'tga', 'tif', 'tiff', 'bmp'] },
    alsoLoads: Object.fromEntries(
      ['sphere', 'cross', 'vertical_cross', 'strip', 'vertical_strip'].map((form) => {
        return [form, ['png', 'exr', 'hdr', 'jpg', 'jpeg', 'tga']];
      }),
    ),
    axes: { cube: WORLD },
    sunlight: overPi,
    snippet: snippets.unity,
  },
  gzdoom: {
    title: 'GZDoom',
    keys: { type: 'cube_map', layout: 'gzdoom' },
    loads: { gzdoom: GZDOOM_IMAGES, dome: GZDOOM_IMAGES },
    axes: { cube: axesOf('right', 'forward', 'up'), image: axesOf('back', 'right', 'up') },
    snippet: snippets.gzdoom,
    usesScript: true,
  },
  minecraft: {
    title: 'Minecraft',
    keys: { type: 'cube_map', layout: 'minecraft' },
    loads: { minecraft: ['png'], optifine: ['png'] },
    axes: { cube: FACING_MINUS_Z },
    snippet: snippets.minecraft,
    usesScript: true,
    review: reviewMinecraft,
  },
};

/** A face of 1024 has about one texel for each pixel of a 1080p screen. */
export const sidesOf = ({ sides }: Preset): NonNullable<Preset['sides']> => sides ?? [1024, 2048];
