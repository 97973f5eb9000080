// three.js: MeshToonMaterial and OutlineEffect. Times are taken in the page, so the trip out of
// the browser is not counted.
import * as THREE from "three";
import { OutlineEffect } from "./node_modules/three/examples/jsm/effects/OutlineEffect.js";

function decode(base64) {
  return Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)).buffer;
}

function toonMesh(input) {
  const vertices = new THREE.InterleavedBuffer(new Float32Array(decode(input.vertices)), 6);
  const geometry = new THREE.BufferGeometry();
  geometry.setAttribute("position", new THREE.InterleavedBufferAttribute(vertices, 3, 0));
  geometry.setAttribute("normal", new THREE.InterleavedBufferAttribute(vertices, 3, 3));
  geometry.setIndex(new THREE.BufferAttribute(new Uint32Array(decode(input.triangles)), 1));
  const tones = new Uint8Array([128, 128, 128, 192, 255]);
  const gradientMap = new THREE.DataTexture(tones, tones.length, 1, THREE.RedFormat);
  gradientMap.needsUpdate = true;
  const material = new THREE.MeshToonMaterial({ color: 0xe68040, gradientMap });
  return new THREE.Mesh(geometry, material);
}

window.drawFrames = (input) => {
  const renderer = new THREE.WebGLRenderer({ antialias: false });
  renderer.setSize(input.size, input.size);
  renderer.setClearColor(0xffffff);
  // Neither tone mapping nor a conversion of colours: the shortest shader.
  renderer.outputColorSpace = THREE.LinearSRGBColorSpace;
  const effect = new OutlineEffect(renderer, { defaultThickness: 0.005 });
  effect.autoClear = true;
  const camera = new THREE.PerspectiveCamera(input.fov, 1);
  const light = new THREE.DirectionalLight(0xffffff, Math.PI);
  light.position.set(-0.4, 0.6, 0.7);
  camera.add(light, light.target);
  const scene = new THREE.Scene().add(camera, toonMesh(input));

  let picture;
  const times = input.cameras.map((view) => {
    const start = performance.now();
    camera.position.set(...view.eye);
    camera.lookAt(...view.target);
    Object.assign(camera, { near: view.near, far: view.far }).updateProjectionMatrix();
    effect.render(scene, camera);
    picture = renderer.domElement.toDataURL("image/png");
    return performance.now() - start;
  });
  return { times, picture };
};
