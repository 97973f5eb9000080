#version 330 core
#extension GL_GOOGLE_include_directive : require
#include "enums.glsl"

layout(location = ATTRIBUTE_POSITION) in vec3 a_position;
layout(location = ATTRIBUTE_HULL_OFFSET) in vec2 a_hull_offset; // output pixels

uniform mat4 u_to_clip;
uniform vec2 u_clip_per_pixel;
uniform vec4 u_retreat; // away from the eye: xyz + position * w

void main() {
    gl_Position = u_to_clip * vec4(a_position + u_retreat.xyz + a_position * u_retreat.w, 1.0);
    gl_Position.xy += a_hull_offset * u_clip_per_pixel * gl_Position.w;
}
