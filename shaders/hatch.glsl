// Strokes are stripes of a surface coordinate, whose frequency doubles as the surface spreads out
// on screen. The coordinate is a patch's own, or else the distance along an axis: the stripes are
// then the model's cross-sections, which follow any form and need no texture coordinates.

// `gradient` is the coordinate's change over one output pixel; `cover` is the share that is ink.
float stripes(float coordinate, float gradient, float cover) {
    float level = stripe_level(gradient, s_hatch_spacing), t = fract(level);
    float frequency = exp2(level - t);
    float blend = (1.0 + t) * abs(2.0 * fract(coordinate * frequency) - 1.0) - t;
    float threshold = stripe_threshold(cover, t);
    float sharpness = s_pixel / (2.0 * (1.0 + t) * frequency * gradient * max(s_blur, 1e-3));
    float half_width = ((blend > 0.0 ? 1.0 : t) - threshold) * sharpness;
    return clamp(min((abs(blend) - threshold) * sharpness + 0.5, 2.0 * half_width), 0.0, 1.0);
}

// The coordinate of one layer, and its gradient.
vec2 hatch_coordinate(int layer, SurfacePoint point, vec2 uv) {
#if HATCH_BY_UV
    float coordinate = dot(s_hatch_axes[layer].xy, uv);
    return vec2(coordinate, max(length(vec2(dFdx(coordinate), dFdy(coordinate))) * s_pixel, 1e-7));
#else
    vec3 axis = stripe_axis(s_hatch_axes[layer], point.n), p = point.p;
    float facet = length(vec2(dot(axis, dFdx(p)), dot(axis, dFdy(p)))) * s_pixel;
    return vec2(dot(axis, p), stripe_gradient(point, axis, facet, s_pixels_per_unit));
#endif
}

// `anchor` is the place in mesh space, which the noise is fixed to.
vec4 hatch(vec3 base, SurfacePoint point, Exposure exposure, vec2 uv, vec3 anchor) {
    float albedo = hatch_albedo(base, TEXTURE != VARIANT_ABSENT);
    float brightness = hatch_brightness(phong(point, exposure), albedo) * exposure.open;
    vec3 drift = vec3(0.0);
#if HATCH_NOISE
    drift = wave_noise(anchor * (s_pixels_per_unit / (s_hatch_spacing * 6.0))) * s_hatch_noise;
#endif
    float darkness = hatch_darkness(brightness, drift.z), paper = 1.0;
    for (int layer = 0; layer < HATCH_LAYERS; layer++) {
        vec2 coordinate = hatch_coordinate(layer, point, uv);
        float shift = (layer % 2 == 0 ? drift.x : drift.y) * 0.3 * s_hatch_spacing * coordinate.y;
        float cover = hatch_cover(darkness, s_hatch_tones[layer]);
        paper *= 1.0 - stripes(coordinate.x + shift, coordinate.y, cover);
    }
    return mix(vec4(s_ink.rgb, 1.0), s_paper, 1.0 - (1.0 - paper) * s_ink.a);
}
