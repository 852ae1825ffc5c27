/** WebGL's boilerplate. */
import { CORNER_FLOATS, type Mesh } from './mesh.js';

export type Gl = WebGL2RenderingContext;

export function useShaders(gl: Gl, vertex: string, fragment: string): WebGLProgram {
  const program = gl.createProgram();
  const attach = (type: number, source: string): WebGLShader => {
    const shader = gl.createShader(type)!;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
    return shader;
  };
  const shaders = [attach(gl.VERTEX_SHADER, vertex), attach(gl.FRAGMENT_SHADER, fragment)];
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS))
    throw new Error([...shaders.map((shader) => gl.getShaderInfoLog(shader)), gl.getProgramInfoLog(program)].join(' '));
  gl.useProgram(program);
  return program;
}

export interface Drawable {
  draw(): void;
  free(): void;
}

export function uploadMesh(gl: Gl, { corners, indices }: Mesh): Drawable {
  const array = gl.createVertexArray();
  gl.bindVertexArray(array);
  const upload = (target: number, data: ArrayBufferView): WebGLBuffer => {
    const buffer = gl.createBuffer();
    gl.bindBuffer(target, buffer);
    gl.bufferData(target, data, gl.STATIC_DRAW);
    return buffer;
  };
  const buffers = [upload(gl.ARRAY_BUFFER, corners), upload(gl.ELEMENT_ARRAY_BUFFER, indices)];
  const attribute = (location: number, floats: number, first: number): void => {
    gl.enableVertexAttribArray(location);
    gl.vertexAttribPointer(location, floats, gl.FLOAT, false, 4 * CORNER_FLOATS, 4 * first);
  };
  attribute(0, 2, 0);
  attribute(1, 3, 2);
  const count = indices.length;
  return {
    draw() {
      gl.bindVertexArray(array);
      gl.drawElements(gl.TRIANGLES, count, gl.UNSIGNED_INT, 0);
    },
    free() {
      gl.deleteVertexArray(array);
      for (const buffer of buffers) gl.deleteBuffer(buffer);
    },
  };
}

/** A target of one pixel, for the fragment shader's second output. */
export function createProbe(gl: Gl): WebGLFramebuffer {
  const [framebuffer, pixel] = [gl.createFramebuffer(), gl.createRenderbuffer()];
  gl.bindRenderbuffer(gl.RENDERBUFFER, pixel);
  gl.renderbufferStorage(gl.RENDERBUFFER, gl.RGBA32UI, 1, 1);
  gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
  gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT1, gl.RENDERBUFFER, pixel);
  gl.drawBuffers([gl.NONE, gl.COLOR_ATTACHMENT1]);
  gl.readBuffer(gl.COLOR_ATTACHMENT1);
  return framebuffer;
}
