#version 330 core

layout(location = 0) in vec3 a_position;
layout(location = 4) in vec2 a_push; // output pixels

uniform mat4 u_to_clip;
uniform vec2 u_clip_per_pixel;
uniform vec4 u_retreat; // away from the eye: xyz + position * w

void main() {
    gl_Position = u_to_clip * vec4(a_position + u_retreat.xyz + a_position * u_retreat.w, 1.0);
    gl_Position.xy += a_push * u_clip_per_pixel * gl_Position.w;
}
