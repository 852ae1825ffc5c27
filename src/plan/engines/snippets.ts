/** The code that shows a sky in each engine. A name enters it only as a string literal, never as code or a comment. */
import { scale, type Vec3 } from '../../geometry/vector.js';
import type { EngineSun, Snippet } from './preset.js';

/** At these brightnesses, a default camera shows a texel of 1 as about white. */
export const [BEVY_BRIGHTNESS, FILAMENT_BRIGHTNESS] = [1000, 30000];

/** All these languages escape a quote and a backslash alike. Names with control characters have been refused. */
const literal = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;
const url = (file: string): string => literal(encodeURIComponent(file));

/** Always with a point, or Rust would take it for an integer. */
const float = (value: number): string => String(Number(value.toPrecision(5)) || 0).replace(/^-?\d+$/, '$&.0');
const floats = (vector: Vec3): string => vector.map(float).join(', ');

/** The way in which the light travels. */
const travel = ({ direction }: EngineSun): string => floats(scale(direction, -1));

const linesIf = <T>(value: T | undefined, lines: (value: T) => string[]): string[] =>
  value === undefined ? [] : lines(value);

export const three: Snippet = {
  extension: 'js',
  lines: ({ form, files, specular, sun }) => [
    ...(form === 'cube'
      ? [
          'import { KTX2Loader } from "three/addons/loaders/KTX2Loader.js";',
          '',
          'const skyLoader = new KTX2Loader().detectSupport(renderer);',
          `scene.background = await skyLoader.loadAsync(${url(files[0]!)});`,
        ]
      : [`scene.background = await new THREE.CubeTextureLoader().loadAsync([${files.map(url).join(', ')}]);`]),
    ...(specular === undefined
      ? ['scene.environment = scene.background;']
      : [
          `scene.environment = await skyLoader.loadAsync(${url(specular)});`,
          'scene.environment.isPMREMTexture = true; // It is prefiltered already.',
        ]),
    ...linesIf(sun, ({ color, intensity, direction }) => [
      '',
      `const sun = new THREE.DirectionalLight(new THREE.Color(${floats(color)}), ${float(intensity)});`,
      `sun.position.set(${floats(direction)});`,
      'scene.add(sun);',
    ]),
  ],
};

/** Babylon lists the three positive faces first. */
const BABYLON_ORDER = [0, 2, 4, 1, 3, 5];

export const babylon: Snippet = {
  extension: 'js',
  lines: ({ form, files, sun }) => [
    form === 'cube'
      ? `const sky = BABYLON.CubeTexture.CreateFromPrefilteredData(${url(files[0]!)}, scene);`
      : `const sky = BABYLON.CubeTexture.CreateFromImages([${BABYLON_ORDER.map((face) => url(files[face]!)).join(', ')}], scene);`,
    'scene.environmentTexture = sky;',
    'scene.createDefaultSkybox(sky, true, 1000);',
    ...linesIf(sun, (light) => [
      '',
      `const sun = new BABYLON.DirectionalLight("sun", new BABYLON.Vector3(${travel(light)}), scene);`,
      `sun.diffuse = new BABYLON.Color3(${floats(light.color)});`,
      `sun.intensity = ${float(light.intensity)};`,
    ]),
  ],
};

export const luanti: Snippet = {
  extension: 'lua',
  needsPlainName: true,
  lines: ({ files }) => [
    'core.register_on_joinplayer(function(player)',
    '  player:set_sky({ type = "skybox", clouds = false, textures = {',
    `    ${files.map(literal).join(', ')},`,
    '  } })',
    '  player:set_sun({ visible = false, sunrise_visible = false })',
    '  player:set_moon({ visible = false })',
    '  player:set_stars({ visible = false })',
    'end)',
  ],
};

export const blender: Snippet = {
  extension: 'py',
  lines: ({ name, files, sun }) => [
    'import bpy',
    '',
    `world = bpy.context.scene.world = bpy.data.worlds.new(${literal(name)})`,
    'world.use_nodes = True',
    'sky = world.node_tree.nodes.new("ShaderNodeTexEnvironment")',
    `sky.image = bpy.data.images.load(${literal(`//${files[0]!}`)})`,
    'background = next(node for node in world.node_tree.nodes if node.type == "BACKGROUND")',
    'world.node_tree.links.new(sky.outputs[0], background.inputs[0])',
    ...linesIf(sun, ({ color, intensity, direction }) => [
      '',
      'from mathutils import Vector',
      'sun = bpy.data.objects.new("Sun", bpy.data.lights.new("Sun", "SUN"))',
      `sun.data.color, sun.data.energy = (${floats(color)}), ${float(intensity)}`,
      `sun.rotation_euler = Vector((${floats(direction)})).to_track_quat("Z", "Y").to_euler()`,
      'bpy.context.scene.collection.objects.link(sun)',
    ]),
  ],
};

/** A class that is named in the code must exist, so those of one version are made from their names. */
export const godot: Snippet = {
  extension: 'gd',
  lines: ({ files }) => [
    'extends WorldEnvironment',
    '',
    'func _ready():',
    `\tvar panorama = load(get_script().resource_path.get_base_dir() + ${literal(`/${files[0]!}`)})`,
    '\tenvironment = Environment.new()',
    '\tenvironment.background_mode = Environment.BG_SKY',
    '\tif Engine.get_version_info().major >= 4:',
    '\t\tvar sky = ClassDB.call("instantiate", "Sky")',
    '\t\tsky.sky_material = ClassDB.call("instantiate", "PanoramaSkyMaterial")',
    '\t\tsky.sky_material.panorama = panorama',
    '\t\tenvironment.set("sky", sky)',
    '\telse:',
    '\t\tvar sky = ClassDB.call("instance", "PanoramaSky")',
    '\t\tsky.panorama = panorama',
    '\t\tenvironment.set("background_sky", sky)',
  ],
};

export const bevy: Snippet = {
  extension: 'rs',
  lines({ files, specular, diffuse, sun }) {
    // A path that is given as a string would end at a "#".
    const load = (file: string): string =>
      `asset_server.load(${file.includes('#') ? `std::path::Path::new(${literal(file)})` : literal(file)})`;
    return [
      'commands.spawn((',
      '    Camera3d::default(),',
      `    Skybox { image: ${load(files[0]!)}, brightness: ${float(BEVY_BRIGHTNESS)}, ..default() },`,
      ...linesIf(specular, (file) => [
        '    EnvironmentMapLight {',
        `        diffuse_map: ${load(diffuse!)},`,
        `        specular_map: ${load(file)},`,
        `        intensity: ${float(BEVY_BRIGHTNESS)},`,
        '        ..default()',
        '    },',
      ]),
      '));',
      ...linesIf(sun, (light) => [
        'commands.spawn((',
        `    DirectionalLight { color: Color::linear_rgb(${floats(light.color)}), illuminance: ${float(light.intensity)}, ..default() },`,
        `    Transform::default().looking_to(Vec3::new(${travel(light)}), Vec3::Y),`,
        '));',
      ]),
    ];
  },
};

export const filament: Snippet = {
  extension: 'js',
  lines: ({ files, specular, sun }) => [
    `await new Promise((done) => Filament.fetch([${[...files, ...linesIf(specular, (file) => [file])].map(url).join(', ')}], done));`,
    `scene.setSkybox(engine.createSkyFromKtx1(${url(files[0]!)}));`,
    ...linesIf(specular, (file) => [
      `const skyLight = engine.createIblFromKtx1(${url(file)});`,
      `skyLight.setIntensity(${FILAMENT_BRIGHTNESS});`,
      'scene.setIndirectLight(skyLight);',
    ]),
    ...linesIf(sun, (light) => [
      '',
      'const sun = Filament.EntityManager.get().create();',
      'Filament.LightManager.Builder(Filament.LightManager$Type.DIRECTIONAL)',
      `  .color([${floats(light.color)}])`,
      `  .intensity(${float(light.intensity)})`,
      `  .direction([${travel(light)}])`,
      '  .build(engine, sun);',
      'scene.addEntity(sun);',
    ]),
  ],
};

export const unreal: Snippet = {
  extension: 'py',
  lines: ({ name }) => [
    'import unreal',
    '',
    'actors = unreal.get_editor_subsystem(unreal.EditorActorSubsystem)',
    'light = actors.spawn_actor_from_class(unreal.SkyLight, unreal.Vector()).light_component',
    'light.set_editor_property("source_type", unreal.SkyLightSourceType.SLS_SPECIFIED_CUBEMAP)',
    // On import, the editor puts an underscore for each of these characters.
    `light.set_cubemap(unreal.load_asset(${literal(`/Game/${name.replace(/["' ,/.:|&!~@#(){}[\]=;^%$`]/g, '_')}`)}))`,
  ],
};

/** A piece of a method would not compile as a `.cs` file, and Unity compiles every one in its folders. */
export const unity: Snippet = {
  extension: 'txt',
  lines: ({ name }) => [
    'var sky = new Material(Shader.Find("Skybox/6 Sided"));',
    'foreach (var side in new[] { "Front", "Back", "Left", "Right", "Up", "Down" })',
    '{',
    `    var face = Resources.Load<Texture2D>(${literal(`${name}_`)} + side.ToLowerInvariant());`,
    '    face.wrapMode = TextureWrapMode.Clamp;',
    '    sky.SetTexture("_" + side + "Tex", face);',
    '}',
    'RenderSettings.skybox = sky;',
    'DynamicGI.UpdateEnvironment();',
  ],
};

export const skyname: Snippet = {
  extension: 'txt',
  needsPlainName: true,
  lines: ({ name }) => [`"skyname" ${literal(name)}`],
};

export const gzdoom: Snippet = {
  extension: 'txt',
  needsPlainName: true,
  lines: ({ name }) => [`sky1 = ${literal(name)}`],
};

export const minecraft: Snippet = {
  extension: 'txt',
  lines: ({ name }) => [`{ "pack": { "pack_format": 15, "description": ${literal(name)} } }`],
};
