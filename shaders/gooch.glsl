// Gooch, Gooch, Shirley and Cohen, "A non-photorealistic lighting model for automatic technical
// illustration", 1998.

vec3 gooch(vec3 base, SurfacePoint point, Exposure exposure) {
    vec3 cool = min(s_cool.rgb + s_cool.w * base, 1.0), warm = min(s_warm.rgb + s_warm.w * base, 1.0);
    vec3 color = vec3(0.0);
    for (int i = 0; i < LIGHTS; i++) {
        vec3 l = toward_light(i, point);
        float facing = incidence(point, l), reaching = light_reaching(exposure, i);
#if SHADOWS
        facing = min(facing, facing * reaching);
#endif
        color += s_light_color[i] * mix(cool, warm, 0.5 + 0.5 * facing) + highlight(i, point, l) * reaching;
    }
    return color * exposure.open;
}
