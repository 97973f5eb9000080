// Images and patterns, mapped onto the surface. A pattern of PATTERN_NONE is an image.
// The arguments marked const fold away.

const float PI = 3.14159265;
const float CELLS = 8.0; // squares or stripes in one repeat

// Where a pixel is, in each of the spaces that a mapping may use.
struct TextureCoordinates {
    vec2 uv;
    vec3 position, normal;
};

// -1 or 1 by cell, averaged over `width` cells.
vec3 square_wave(vec3 x, vec3 width) {
    width = max(width, 1e-4);
    vec3 before = abs(fract((x - 0.5 * width) * 0.5) - 0.5), after = abs(fract((x + 0.5 * width) * 0.5) - 0.5);
    return clamp(2.0 * (before - after) / width, -1.0, 1.0);
}

// `grid` is in cells, and changes by `width` across a border; `solid` is for the noisy patterns.
float pattern_at(const int pattern, vec3 grid, vec3 width, vec3 solid) {
    if (pattern == PATTERN_CHECKER || pattern == PATTERN_STRIPES) {
        vec3 wave = square_wave(grid, width);
        return 0.5 - 0.5 * (pattern == PATTERN_CHECKER ? wave.x * wave.y * wave.z : wave.x);
    }
    if (pattern == PATTERN_NOISE)
        return clamp(0.5 + 0.8 * turbulence(solid * 9.0), 0.0, 1.0);
    if (pattern == PATTERN_MARBLE) {
        float vein = 1.0 - abs(sin(dot(solid, vec3(4.0, 5.0, 2.0)) + 4.2 * turbulence(solid * 3.0)));
        return vein * vein * (0.45 + 0.55 * vein * vein * vein);
    }
    float rings = 17.0 * length(solid.yz + vec2(0.35, 0.15) + solid.x * vec2(0.12, 0.07)) +
                  1.3 * turbulence(solid * vec3(1.2, 4.0, 4.0));
    float ring = fract(rings), edge = clamp(1.5 * slope_of(rings) * s_pixel, 0.12, 0.5);
    float fibre = value_noise(solid * vec3(4.0, 110.0, 110.0));
    return clamp(0.85 * ring * ring * smoothstep(0.0, edge, 1.0 - ring) + 0.12 + 0.12 * fibre, 0.0, 1.0);
}

// `at` is in repeats, with v up the image. `wraps` is how many repeats make a full turn.
vec4 flat_sample(const int pattern, sampler2D image, vec2 at, vec2 dx, vec2 dy, float wraps, float soft) {
    const vec2 flip = vec2(1.0, -1.0);
    if (pattern == PATTERN_NONE)
        return textureGrad(image, vec2(at.x, 1.0 - at.y), dx * flip, dy * flip);
    vec2 width = sqrt(dx * dx + dy * dy) * CELLS * s_blur + soft;
    // Rolled into a tube, noise has no seam where u starts again.
    float angle = 2.0 * PI * at.x / wraps;
    vec3 tube = vec3(at.y, vec2(cos(angle), sin(angle)) * wraps / (2.0 * PI)) * 1.5;
    return vec4(vec3(pattern_at(pattern, vec3(at * CELLS, 0.5), vec3(width, 0.0), tube)), 1.0);
}

vec4 plane_sample(const int pattern, sampler2D image, vec2 at, float wraps, float soft) {
    if (pattern == PATTERN_NONE)
        return texture(image, vec2(at.x, 1.0 - at.y));
    return flat_sample(pattern, image, at, dFdx(at), dFdy(at), wraps, soft);
}

vec4 sphere_sample(const int pattern, sampler2D image, vec3 p, float scale, float soft) {
    vec2 at = vec2(atan(p.x, p.z) / (2.0 * PI) + 0.5, 1.0 - atan(length(p.xz), p.y) / PI);
    vec2 dx = dFdx(at), dy = dFdy(at);
    // The jump in longitude is no real change, and must not pick the smallest mipmap.
    dx.x -= round(dx.x);
    dy.x -= round(dy.x);
    // Only whole repeats, or whole pairs of cells, meet themselves round the back.
    float period = pattern == PATTERN_NONE ? 1.0 : 2.0 / CELLS;
    vec2 repeats = vec2(max(round(scale / period), 1.0) * period, scale);
    return flat_sample(pattern, image, at * repeats, dx * repeats, dy * repeats, repeats.x, soft);
}

// `soft` widens the borders of squares and stripes, in cells.
vec4 layer_sample(const int pattern, const int mapping, sampler2D image, float scale, TextureCoordinates coordinates, float soft) {
    if (mapping == MAPPING_UV)
        return plane_sample(pattern, image, coordinates.uv * scale, scale, soft);
    if (mapping == MAPPING_SPHERE)
        return sphere_sample(pattern, image, coordinates.position, scale, soft);
    // One repeat spans a face of a cube.
    vec3 p = (coordinates.position * 0.8660254 + 0.5) * scale;
    if (mapping == MAPPING_SOLID) {
        // Off the cell borders, so that a face that lies in one does not flicker.
        vec3 grid = p * CELLS + 0.37;
        return vec4(vec3(pattern_at(pattern, grid, fwidth(grid) * s_blur + soft, coordinates.position * scale)), 1.0);
    }
    vec3 side = step(0.0, coordinates.normal) * 2.0 - 1.0, weights = normalize(coordinates.normal);
    for (int squaring = 0; squaring < 5; squaring++)
        weights *= weights;
    vec4 sum = weights.x * plane_sample(pattern, image, vec2(-side.x * p.z, p.y), 4.0, soft) +
               weights.y * plane_sample(pattern, image, vec2(p.x, -side.y * p.z), 4.0, soft) +
               weights.z * plane_sample(pattern, image, vec2(side.z * p.x, p.y), 4.0, soft);
    return sum / (weights.x + weights.y + weights.z);
}

// How far a brightness has gone from one of `count` even stops to the next.
float ramp_weight(vec4 found, int stop, int count) {
    return clamp(luminance(found.rgb) * float(count - 1) - float(stop - 1), 0.0, 1.0);
}

#if TEXTURE != VARIANT_ABSENT
uniform sampler2D u_texture;

vec4 texture_color(TextureCoordinates coordinates) {
    vec4 found = layer_sample(TEXTURE, TEXTURE_MAPPING, u_texture, s_texture_scale, coordinates, 0.0);
#if TEXTURE_COLORS
    vec4 color = s_texture_colors[0];
    for (int i = 1; i < TEXTURE_COLORS; i++)
        color = mix(color, s_texture_colors[i], ramp_weight(found, i, TEXTURE_COLORS));
    found = color * vec4(1.0, 1.0, 1.0, found.a);
#endif
    return found;
}
#endif

#if BUMP != VARIANT_ABSENT
uniform sampler2D u_bump;

float height_at(TextureCoordinates coordinates) {
    vec4 found = layer_sample(BUMP, BUMP_MAPPING, u_bump, s_bump_scale, coordinates, 0.3);
#if BUMP_COLORS
    vec4 color = s_bump_colors[0];
    for (int i = 1; i < BUMP_COLORS; i++)
        color = mix(color, s_bump_colors[i], ramp_weight(found, i, BUMP_COLORS));
    found = color;
#endif
    return luminance(found.rgb) * s_bump_height;
}

// The surface gradient of Mikkelsen, "Bump mapping unparametrized surfaces on the GPU", 2010.
vec3 bumped(vec3 n, vec3 p, TextureCoordinates coordinates) {
    float here = height_at(coordinates);
    float right = height_at(TextureCoordinates(coordinates.uv + dFdx(coordinates.uv), coordinates.position + dFdx(coordinates.position), coordinates.normal));
    float below = height_at(TextureCoordinates(coordinates.uv + dFdy(coordinates.uv), coordinates.position + dFdy(coordinates.position), coordinates.normal));
    vec3 across = cross(dFdy(p), n), down = cross(n, dFdx(p));
    float area = dot(dFdx(p), across);
    vec3 gradient = ((right - here) * across + (below - here) * down) * sign(area) / max(abs(area), 1e-20);
    return normalize(n - gradient);
}
#endif
