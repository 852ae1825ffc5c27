/** Runs in the browser: an application of three.js, with the names that its snippet expects. */
import * as THREE from 'three';

export const canvas = globalThis.document.createElement('canvas');
const renderer = new THREE.WebGLRenderer({ canvas, preserveDrawingBuffer: true });
const { degToRad } = THREE.MathUtils;

export function newScene(side) {
  renderer.setSize(side, side);
  const scene = new THREE.Scene();
  Object.assign(globalThis, { THREE, renderer, scene });
  const draw = (camera, yaw, pitch) => {
    // Forward is +Z.
    camera.rotation.set(degToRad(pitch), degToRad(180 - yaw), 0, 'YXZ');
    renderer.render(scene, camera);
  };
  const material = new THREE.MeshPhysicalMaterial({ specularIntensity: 0 });
  const ball = new THREE.Mesh(new THREE.SphereGeometry(1, 48, 24), material);

  return {
    drawSky: (yaw, pitch) => draw(new THREE.PerspectiveCamera(90), yaw, pitch),
    drawBall(roughness) {
      scene.background = null;
      scene.add(ball);
      Object.assign(material, { metalness: roughness === null ? 0 : 1, roughness: roughness ?? 1 });
      draw(new THREE.OrthographicCamera(-1, 1, 1, -1, -2, 2), 0, 0);
    },
  };
}
