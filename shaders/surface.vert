#version 330 core
#extension GL_GOOGLE_include_directive : require
#include "variant.glsl"
#include "settings.glsl"
#include "lighting.glsl"

layout(location = ATTRIBUTE_POSITION) in vec3 a_position;
#if FILTERED_NORMALS
layout(location = ATTRIBUTE_FILTERED_NORMAL) in vec3 a_normal;
#else
layout(location = ATTRIBUTE_NORMAL) in vec3 a_normal;
#endif
layout(location = ATTRIBUTE_UV) in vec2 a_uv;
layout(location = ATTRIBUTE_COLOR) in vec4 a_color;

uniform mat4 u_to_clip;
uniform mat3 u_to_view;
uniform mat4x3 u_to_own;
uniform vec4 u_eye; // from a point p, the eye lies along xyz - p * w
uniform float u_side; // -1 while back faces are drawn

out Surface {
#include "varyings.glsl"
} next;

void main() {
    load_settings();
    gl_Position = u_to_clip * vec4(a_position, 1.0);
    vec3 position = u_to_view * a_position, normal = u_to_view * a_normal * u_side;
    vec3 to_eye = u_eye.xyz - position * u_eye.w;
    next.position = position;
    next.normal = normal;
    next.to_eye = to_eye;
    next.anchor = a_position;
    next.own_position = u_to_own * vec4(a_position, 1.0);
    next.own_normal = mat3(u_to_own) * a_normal;
    next.uv = a_uv;
    next.color = a_color;
    Light light = phong(SurfacePoint(position, normal, to_eye), UNSHADOWED);
    next.body = light.body;
    next.gloss = light.gloss;
}
