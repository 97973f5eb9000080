// Gooch, Gooch, Shirley and Cohen, "A non-photorealistic lighting model for automatic technical
// illustration", 1998.

uniform vec4 u_cool, u_warm; // w is how much of the base colour is added

vec3 gooch(vec3 base, vec3 n, vec3 p) {
    vec3 cool = min(u_cool.rgb + u_cool.w * base, 1.0), warm = min(u_warm.rgb + u_warm.w * base, 1.0);
    vec3 color = vec3(0.0);
    for (int i = 0; i < LIGHTS; i++) {
        vec3 l = toward_light(i, p);
        color += u_light_color[i] * (mix(cool, warm, 0.5 + 0.5 * dot(n, l)) + u_specular * highlight(n, l, p));
    }
    return color;
}
