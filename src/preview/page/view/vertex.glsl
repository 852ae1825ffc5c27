#version 300 es

layout(location = 0) in vec2 cornerPlace;
layout(location = 1) in vec3 cornerDirection;

uniform bool inside;
// To homogeneous screen coordinates: from a direction when inside, and from a place in the panel when flat.
uniform mat3 toScreen;

out vec2 place;
out vec3 direction;

const float NEAR = 0.01;

void main() {
  place = cornerPlace;
  direction = cornerDirection;
  vec3 screen = toScreen * (inside ? cornerDirection : vec3(cornerPlace, 1));
  gl_Position = vec4(screen.xy, screen.z - 2.0 * NEAR, screen.z);
}
