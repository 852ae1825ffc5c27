#version 300 es
precision highp float;
precision highp int;
precision highp sampler2DArray;

uniform sampler2DArray panels;
uniform int panel;
uniform bool hdr;
uniform bool linear;
uniform float gain;
uniform bool horizon;
uniform bool grid;
uniform float pixelRatio;

// GZDoom fades its texture into a plain cap across the outermost band at each end.
uniform bool capped;
uniform vec4 caps[2];
uniform float domeBand;
uniform float domeEnd;

in vec2 place;
in vec3 direction;

layout(location = 0) out vec4 screen;
// The nearest pixel's own numbers, for the readout. Every WebGL 2 can draw to integers, but not to floats.
layout(location = 1) out uvec4 probe;

const float GRID_DEG = 15.0;

vec3 fromSrgb(vec3 c) {
  return mix(c / 12.92, pow((c + 0.055) / 1.055, vec3(2.4)), step(0.04045, c));
}

vec3 toSrgb(vec3 c) {
  return mix(c * 12.92, 1.055 * pow(c, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, c));
}

// Premultiplied, as sampled → straight, as the file holds it and the engine shows it.
vec4 resolve(vec4 color) {
  if (capped) {
    color = mix(caps[0], color, clamp(place.y / domeBand, 0.0, 1.0));
    color = mix(caps[1], color, clamp((domeEnd - place.y) / domeBand, 0.0, 1.0));
  }
  color.rgb = color.a > 0.0 ? color.rgb / color.a : vec3(0);
  return hdr ? color : clamp(color, 0.0, 1.0);
}

// How much of this pixel a line covers that lies `gap` away, where a pixel is `pace` long.
float stroke(float gap, float pace, float width) {
  return clamp(0.5 + 0.5 * width * pixelRatio - abs(gap) / max(pace, 1e-9), 0.0, 1.0);
}

float pace(float value) {
  return length(vec2(dFdx(value), dFdy(value)));
}

vec3 withGuides(vec3 color) {
  vec3 d = normalize(direction);
  if (grid) {
    vec2 steps = degrees(vec2(atan(d.x, d.z), asin(clamp(d.y, -1.0, 1.0)))) / GRID_DEG;
    vec2 gaps = steps - round(steps);
    // Longitude jumps behind the eye, and that of the opposite direction does not.
    float across = min(pace(steps.x), pace(degrees(atan(-d.x, -d.z)) / GRID_DEG));
    float meridian = abs(steps.y) < 5.0 ? stroke(gaps.x, across, 1.0) : 0.0;
    color = mix(color, vec3(1), 0.25 * max(meridian, stroke(gaps.y, pace(steps.y), 1.0)));

    // An edge of the cube is where the two largest coordinates are equal.
    vec3 a = abs(d);
    vec3 leads = a - a.yzx;
    vec3 edges = vec3(stroke(leads.x, pace(leads.x), 1.5), stroke(leads.y, pace(leads.y), 1.5), stroke(leads.z, pace(leads.z), 1.5));
    edges *= step(a.zxy, max(a, a.yzx));
    color = mix(color, vec3(0.3, 0.9, 1), 0.9 * max(edges.x, max(edges.y, edges.z)));
  }
  return horizon ? mix(color, vec3(1, 0.7, 0.2), stroke(d.y, pace(d.y), 1.5)) : color;
}

void main() {
  ivec2 size = textureSize(panels, 0).xy;
  ivec2 nearest = clamp(ivec2(place * vec2(size)), ivec2(0), size - 1);
  probe = floatBitsToUint(resolve(texelFetch(panels, ivec3(nearest, panel), 0)));

  vec4 color = max(resolve(texture(panels, vec3(place, panel))), 0.0);
  vec3 light = gain * (linear ? color.rgb : fromSrgb(color.rgb));
  ivec2 square = ivec2(gl_FragCoord.xy / (10.0 * pixelRatio));
  vec3 checker = vec3((square.x + square.y) % 2 == 0 ? 0.3 : 0.42);
  screen = vec4(withGuides(mix(checker, toSrgb(min(light, 1.0)), min(color.a, 1.0))), 1);
}
