// How much light reaches a point of the surface, and how much hatching that calls for.
//
// Both GLSL and C compile this file, so it keeps to what they have in common, with the function
// names of base/math/vec.h. C includes it through view/tone.h. Everything is in view space.

#ifndef SHARED
#define SHARED
#define lesser min
#define greater max
#define fabsf abs
#define sqrtf sqrt
#define powf pow
#define log2f log2
#define dot3 dot
#define unit3 normalize
#define add3(a, b) ((a) + (b))
#define add_scaled3(a, b, factor) ((a) + (b) * (factor))
#endif

struct SurfacePoint {
    vec3 p, n;
    vec3 to_eye; // not of unit length
};

// The base colour multiplies `body`; `gloss` is added.
struct Light {
    vec3 body, gloss;
};

// What shadows leave of the light at a point. Each is 1 where there are none.
struct Exposure {
    float direct; // of the first light
    float open;   // of all light, in a hollow
};

// The share of a light that shadows let through.
SHARED float light_reaching(Exposure exposure, int light) {
    return light == 0 ? exposure.direct : 1.0f;
}

SHARED float luminance(vec3 color) {
    return dot3(color, vec3(0.299f, 0.587f, 0.114f));
}

// How squarely the light that lies along l strikes the point. Every shading takes its tone from
// this, and has no diffuse light or highlight where it is not positive.
SHARED float incidence(SurfacePoint point, vec3 l) {
    return dot3(point.n, l);
}

SHARED float diffuse_strength(SurfacePoint point, vec3 l) {
    return greater(incidence(point, l), 0.0f);
}

// The cosine that is raised to the shininess: Blinn's n.h, or Phong's r.v.
SHARED float highlight_cosine(SurfacePoint point, vec3 l, bool blinn) {
    if (blinn)
        return dot3(point.n, unit3(add3(l, unit3(point.to_eye))));
    float along = 2.0f * dot3(point.n, l) * dot3(point.n, point.to_eye) - dot3(l, point.to_eye);
    return along * inversesqrt(dot3(point.to_eye, point.to_eye));
}

SHARED float highlight_strength(SurfacePoint point, vec3 l, float shininess, bool blinn) {
    float strength = powf(greater(highlight_cosine(point, l, blinn), 1e-6f), shininess);
    return incidence(point, l) > 0.0f ? strength : 0.0f;
}

// The share of the light that hatching takes a colour to reflect. Only a really dark colour adds
// much ink, and never so much that the form is lost. A texture adds more, so that it can be seen.
SHARED float hatch_albedo(vec3 base, bool textured) {
    float dark = 1.0f - luminance(base);
    float albedo = 1.0f - dark * (0.12f + 0.55f * dark * dark * dark);
    return textured ? lesser(albedo, 1.0f - 0.5f * dark) : albedo;
}

// Linear in the light, so that lights may be taken one at a time.
SHARED float hatch_brightness(Light light, float albedo) {
    return luminance(add_scaled3(light.gloss, light.body, albedo));
}

// `noise` is in -1..1, times the style's amount of it.
SHARED float hatch_darkness(float brightness, float noise) {
    return (1.0f - lesser(brightness, 1.0f)) * (1.0f + 0.1f * noise);
}

// The share of the paper that one layer inks. It starts at the darkness tone.x and reaches tone.y.
// It rises steeply at first, as a nib leaves a line of some width almost as soon as it touches.
SHARED float hatch_cover(float darkness, vec2 tone) {
    float depth = clamp((darkness - tone.x) / (1.0f - tone.x), 0.0f, 1.0f);
    return lesser(depth * 2.2f, mix(0.11f, tone.y, depth));
}

// A face square to the axis has no cross-sections, so it takes another axis.
SHARED vec3 stripe_axis(vec3 axis, vec3 n) {
    return fabsf(dot3(axis, n)) > 0.99995f ? vec3(axis.y, -axis.z, axis.x) : axis;
}

// A stripe's gradient is never less than this share of its facet's.
#define LEAST_GRADIENT_RATIO 0.7f

// The change of the distance along the axis over one pixel. It comes from the smooth normal, since
// the triangles' own slopes would show in the strokes. But on a coarse mesh the strokes lie on
// facets that the smooth normal is far from, so it stays near `facet`, the facet's gradient.
SHARED float stripe_gradient(SurfacePoint point, vec3 axis, float facet, float pixels_per_unit) {
    vec3 n = point.n, v = point.to_eye;
    vec3 slope = add_scaled3(axis, n, -dot3(axis, v) / greater(dot3(n, v), 0.12f * v.z));
    float gradient = greater(sqrtf(slope.x * slope.x + slope.y * slope.y), 0.02f) * v.z / pixels_per_unit;
    return clamp(gradient, LEAST_GRADIENT_RATIO * facet, 1.6f * facet + 1e-7f);
}

// Stripes have the frequency 2^floor(level), and blend into twice that by t = fract(level).
SHARED float stripe_level(float gradient, float spacing) {
    return -log2f(gradient * spacing * 0.75f);
}

// With tri a triangle wave in 0..1, ink goes where |(1 + t) tri - t| passes this threshold. It leaves
// exactly `cover` above it, so that tone is even across frequencies.
SHARED float stripe_threshold(float cover, float t) {
    return greater(1.0f - cover * (1.0f + t), 0.5f * (1.0f + t) * (1.0f - cover));
}
