/** Godot 3. Its editor imports the panorama, and then the project is run. */
import { VIEWS } from '../compass.js';

export const keys = { engine: 'godot', height: 128 };
export const size = [64, 64];

const PROJECT = `config_version=4
[application]
run/main_scene="res://main.tscn"
[display]
window/size/width=${size[0]}
window/size/height=${size[1]}
[rendering]
quality/reflections/texture_array_reflections=false
quality/reflections/high_quality_ggx=false
`;

const SCENE = `[gd_scene format=2]
[ext_resource path="res://day.godot.gd" type="Script" id=1]
[ext_resource path="res://shoot.gd" type="Script" id=2]
[node name="Sky" type="WorldEnvironment"]
script = ExtResource( 1 )
[node name="Camera" type="Camera" parent="."]
fov = 90.0
script = ExtResource( 2 )
`;

/** Forward is +Z. */
const CAMERA = `extends Camera
func _ready():
	var views = ${JSON.stringify(VIEWS)}
	for index in views.size():
		rotation_degrees = Vector3(views[index][1], 180 - views[index][0], 0)
		for _frame in 3:
			yield(VisualServer, "frame_post_draw")
		var shot = get_viewport().get_texture().get_data()
		shot.flip_y()
		shot.save_png("res://shot%d.png" % index)
	printerr("all shot")
`;

export async function shoot(folder, screen) {
  await folder.write({ 'project.godot': PROJECT, 'main.tscn': SCENE, 'shoot.gd': CAMERA });
  const flags = ['--path', '.', '--audio-driver', 'Dummy'];
  // Asked to export, the editor imports first, and then ends, since there is nothing to export with.
  const editor = screen.start('godot3', [...flags, '--export-pack', 'none', 'none.pck']);
  await editor.reaches(() => folder.list().some((name) => /day\.hdr-.*\.md5$/.test(name)));
  await editor.stop();
  await screen.start('godot3', flags).reaches((log) => /^all shot/m.test(log));
  return Promise.all(VIEWS.map((_, index) => folder.image(`shot${index}.png`)));
}
