/** Runs in the browser: an application of Babylon.js, with the names that its snippet expects. */
import { FreeCamera } from '@babylonjs/core/Cameras/freeCamera.js';
import { Engine } from '@babylonjs/core/Engines/engine.js';
import '@babylonjs/core/Helpers/sceneHelpers.js';
import { DirectionalLight } from '@babylonjs/core/Lights/directionalLight.js';
import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js';
import { CubeTexture } from '@babylonjs/core/Materials/Textures/cubeTexture.js';
import { Color3 } from '@babylonjs/core/Maths/math.color.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { CreateSphere } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js';
import { Scene } from '@babylonjs/core/scene.js';

export const canvas = globalThis.document.createElement('canvas');
const engine = new Engine(canvas, false, { preserveDrawingBuffer: true });
const toRadians = (degrees) => (degrees * Math.PI) / 180;

export function newScene(side) {
  engine.setSize(side, side);
  // Every sky has one name, and the engine would keep the first.
  engine.clearInternalTexturesCache();
  const scene = new Scene(engine);
  Object.assign(globalThis, { BABYLON: { Color3, CubeTexture, DirectionalLight, Vector3 }, scene });
  const camera = new FreeCamera('camera', Vector3.Zero(), scene);
  const draw = async () => {
    await scene.whenReadyAsync();
    scene.render();
  };
  let ball;

  return {
    drawSky(yaw, pitch) {
      // Forward is +Z.
      camera.fov = Math.PI / 2;
      camera.rotation.set(toRadians(-pitch), toRadians(yaw), 0);
      return draw();
    },
    drawBall(roughness) {
      scene.getMeshByName('hdrSkyBox').setEnabled(false);
      ball ??= Object.assign(CreateSphere('ball', { diameter: 2 }, scene), {
        material: new PBRMaterial('white', scene),
      });
      const isMatt = roughness === null;
      Object.assign(ball.material, {
        metallic: isMatt ? 0 : 1,
        roughness: roughness ?? 1,
        metallicF0Factor: isMatt ? 0 : 1,
      });
      camera.position.z = -100;
      camera.fov = 2 * Math.asin(1 / 100);
      return draw();
    },
  };
}
