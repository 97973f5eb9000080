#version 330 core
#extension GL_GOOGLE_include_directive : require
// Lights each triangle once, at its centre.
#include "variant.glsl"
#include "settings.glsl"
#include "lighting.glsl"

layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;

uniform float u_side;

in Surface {
#include "varyings.glsl"
} corners[];

out Surface {
#include "varyings.glsl"
} next;

void main() {
    load_settings();
    vec3 a = corners[0].position, b = corners[1].position, c = corners[2].position;
    vec3 across = cross(b - a, c - a) * u_side;
    vec3 normal = across * inversesqrt(max(dot(across, across), 1e-36));
    vec3 to_eye = (corners[0].to_eye + corners[1].to_eye + corners[2].to_eye) / 3.0;
    Light light = phong(SurfacePoint((a + b + c) / 3.0, normal, to_eye), UNSHADOWED);
    for (int i = 0; i < 3; i++) {
        gl_Position = gl_in[i].gl_Position;
        next.position = corners[i].position;
        next.normal = normal;
        next.to_eye = corners[i].to_eye;
        next.anchor = corners[i].anchor;
        next.own_position = corners[i].own_position;
        next.own_normal = corners[i].own_normal;
        next.uv = corners[i].uv;
        next.color = corners[i].color;
        next.body = light.body;
        next.gloss = light.gloss;
        EmitVertex();
    }
}
