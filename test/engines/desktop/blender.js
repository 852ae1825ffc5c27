/** Blender, rendering with Cycles. */
import { VIEWS } from '../compass.js';

export const keys = { engine: 'blender', height: 128 };
export const size = [32, 32];

/** Forward is +X. */
const SCRIPT = `
import bpy
from math import radians
bpy.ops.wm.save_as_mainfile(filepath=bpy.path.abspath(__file__ + ".blend"))
exec(open("day.blender.py").read())
scene = bpy.context.scene
bpy.data.objects.remove(bpy.data.objects["Cube"])
scene.render.engine = "CYCLES"
scene.cycles.samples, scene.cycles.use_denoising, scene.cycles.filter_width = 1, False, 0.01
scene.render.resolution_x, scene.render.resolution_y = ${size}
scene.render.dither_intensity = 0
scene.view_settings.view_transform = "Standard"
scene.camera.data.angle = radians(90)
for index, (yaw, pitch) in enumerate(${JSON.stringify(VIEWS)}):
    scene.camera.rotation_euler = radians(90 + pitch), 0, radians(-90 - yaw)
    scene.render.filepath = f"//shot{index}.png"
    bpy.ops.render.render(write_still=True)
print("all shot", flush=True)
`;

export async function shoot(folder, screen) {
  await folder.write({ 'shoot.py': SCRIPT });
  const blender = screen.start('blender', ['--background', '--factory-startup', '--python', folder.path('shoot.py')]);
  await blender.reaches((log) => /^all shot/m.test(log));
  return Promise.all(VIEWS.map((_, index) => folder.image(`shot${index}.png`)));
}
