/** Puts a picture on the canvas, and reads its numbers back. */
import { HALF_TO_FLOAT } from '../../../formats/half.js';
import { CAP_ROWS } from '../../../geometry/dome.js';
import { projectionOf } from '../../../geometry/view.js';
import type { Picture } from '../../protocol/stream.js';
import type { Camera, Point } from './camera.js';
import FRAGMENT from './fragment.glsl';
import { createProbe, uploadMesh, useShaders, type Drawable, type Gl } from './gl.js';
import { DOME_BAND, DOME_END, meshOf } from './mesh.js';
import VERTEX from './vertex.glsl';

export interface Look {
  readonly camera: Camera;
  readonly stops: number;
  readonly horizon: boolean;
  readonly grid: boolean;
}

/** The bits of a NaN, which no pixel has. */
const NO_PIXEL = 0xffffffff;

/** A drag goes back and forth between the full picture and drafts of a few sizes, and a mesh takes a while to make. */
const KEPT_MESHES = 10;

function meanColor(halves: Uint16Array): number[] {
  const sums = [0, 0, 0, 0];
  halves.forEach((half, index) => (sums[index % 4]! += HALF_TO_FLOAT[half]!));
  return sums.map((sum) => sum / (halves.length / 4));
}

export class Display {
  readonly maxSide: number;
  readonly #gl: Gl;
  readonly #program: WebGLProgram;
  readonly #probe: WebGLFramebuffer;
  #texture: WebGLTexture | null = null;
  #mipmaps = false;
  #picture: Picture | undefined;
  /** The most recently used comes last. */
  readonly #meshes = new Map<string, readonly Drawable[]>();

  constructor(gl: Gl) {
    this.#gl = gl;
    this.maxSide = gl.getParameter(gl.MAX_TEXTURE_SIZE) as number;
    this.#program = useShaders(gl, VERTEX, FRAGMENT);
    this.#probe = createProbe(gl);
    gl.uniform1f(this.#uniform('domeBand'), DOME_BAND);
    gl.uniform1f(this.#uniform('domeEnd'), DOME_END);
  }

  load(picture: Picture, halves: Uint16Array): void {
    const gl = this.#gl;
    const target = gl.TEXTURE_2D_ARRAY;
    const { view } = picture.panels[0]!;
    const { width, height } = view;
    const { outline } = projectionOf(view);
    this.#picture = picture;
    gl.deleteTexture(this.#texture);
    gl.bindTexture(target, (this.#texture = gl.createTexture()));
    gl.texImage3D(target, 0, gl.RGBA16F, width, height, picture.panels.length, 0, gl.RGBA, gl.HALF_FLOAT, halves);

    // A draft is never shown smaller than it is.
    this.#mipmaps = picture.quality === 'full' && gl.getExtension('EXT_color_buffer_float') !== null;
    if (this.#mipmaps) gl.generateMipmap(target);
    gl.texParameteri(target, gl.TEXTURE_WRAP_T, gl.CLAMP_TO_EDGE);
    // The poles of a sphere map are squeezed one way only, and plain mipmaps would smear them.
    const anisotropy = outline === 'flat' ? null : gl.getExtension('EXT_texture_filter_anisotropic');
    if (anisotropy) gl.texParameterf(target, anisotropy.TEXTURE_MAX_ANISOTROPY_EXT, 16);

    if (outline === 'capped') {
      const count = CAP_ROWS * width * 4;
      gl.uniform4fv(this.#uniform('caps'), [halves.subarray(0, count), halves.subarray(-count)].flatMap(meanColor));
    }
  }

  paint(look: Look): void {
    const gl = this.#gl;
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.clear(gl.COLOR_BUFFER_BIT);
    this.#draw(look);
  }

  /** The straight RGBA of the output's pixel at a point of the screen, whatever the exposure and the guides. */
  colorAt(look: Look, [x, y]: Point): number[] | undefined {
    const gl = this.#gl;
    const [width, height] = [gl.drawingBufferWidth, gl.drawingBufferHeight];
    const bits = new Uint32Array(4).fill(NO_PIXEL);
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.#probe);
    gl.viewport(-Math.floor(((x + 1) / 2) * width), -Math.floor(((y + 1) / 2) * height), width, height);
    gl.clearBufferuiv(gl.COLOR, 1, bits);
    this.#draw(look);
    gl.readPixels(0, 0, 1, 1, gl.RGBA_INTEGER, gl.UNSIGNED_INT, bits);
    return bits[0] === NO_PIXEL ? undefined : [...new Float32Array(bits.buffer)];
  }

  #draw({ camera, stops, horizon, grid }: Look): void {
    if (!this.#picture) return;
    const gl = this.#gl;
    const { panels, hdr, linear, quality } = this.#picture;
    const { outline } = projectionOf(panels[0]!.view);
    const { inside } = camera;
    const switches = { inside, hdr, linear, horizon, grid, capped: inside && outline === 'capped' };
    for (const [name, on] of Object.entries(switches)) gl.uniform1i(this.#uniform(name), Number(on));
    gl.uniform1f(this.#uniform('gain'), 2 ** stops);
    gl.uniform1f(this.#uniform('pixelRatio'), devicePixelRatio);

    const wraps = inside && (outline === 'cylinder' || outline === 'capped');
    // Straight behind, a disc's whole rim is one point, and mipmaps would bring in its empty corners.
    const mipmaps = this.#mipmaps && !(inside && outline === 'round');
    const crisp = !inside && quality === 'full';
    gl.texParameteri(gl.TEXTURE_2D_ARRAY, gl.TEXTURE_WRAP_S, wraps ? gl.REPEAT : gl.CLAMP_TO_EDGE);
    gl.texParameteri(gl.TEXTURE_2D_ARRAY, gl.TEXTURE_MIN_FILTER, mipmaps ? gl.LINEAR_MIPMAP_LINEAR : gl.LINEAR);
    gl.texParameteri(gl.TEXTURE_2D_ARRAY, gl.TEXTURE_MAG_FILTER, crisp ? gl.NEAREST : gl.LINEAR);

    for (const [index, mesh] of this.#meshesFor(this.#picture, inside).entries()) {
      gl.uniform1i(this.#uniform('panel'), index);
      gl.uniformMatrix3fv(this.#uniform('toScreen'), true, camera.toScreen(panels[index]!).flat());
      mesh.draw();
    }
  }

  #meshesFor({ panels }: Picture, inside: boolean): readonly Drawable[] {
    const key = JSON.stringify([panels, inside]);
    const drawables = this.#meshes.get(key) ?? panels.map(({ view }) => uploadMesh(this.#gl, meshOf(view, inside)));
    this.#meshes.delete(key);
    this.#meshes.set(key, drawables);
    for (const [oldKey, old] of [...this.#meshes].slice(0, -KEPT_MESHES)) {
      for (const mesh of old) mesh.free();
      this.#meshes.delete(oldKey);
    }
    return drawables;
  }

  #uniform(name: string): WebGLUniformLocation | null {
    return this.#gl.getUniformLocation(this.#program, name);
  }
}
