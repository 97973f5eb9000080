#version 330 core
#extension GL_GOOGLE_include_directive : require
#include "variant.glsl"
#include "lighting.glsl"

layout(location = 0) in vec3 a_position;
#if CALM_NORMALS
layout(location = 5) in vec3 a_normal;
#else
layout(location = 1) in vec3 a_normal;
#endif
layout(location = 2) in vec2 a_uv;
layout(location = 3) in vec4 a_color;

uniform mat4 u_to_clip;
uniform mat3 u_to_view;
uniform mat4x3 u_to_own;
uniform float u_side; // -1 while back faces are drawn

out Surface {
#include "varyings.glsl"
} next;

void main() {
    gl_Position = u_to_clip * vec4(a_position, 1.0);
    vec3 position = u_to_view * a_position, normal = u_to_view * a_normal * u_side;
    next.position = position;
    next.normal = normal;
    next.own_position = u_to_own * vec4(a_position, 1.0);
    next.own_normal = mat3(u_to_own) * a_normal;
    next.uv = a_uv;
    next.color = a_color;
    Light light = phong(normal, position);
    next.body = light.body;
    next.gloss = light.gloss;
}
