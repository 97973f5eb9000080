// What the fragment shader is told about a draw: ONE(type, name) or MANY(type, name, count).

ONE(vec4, color)
ONE(vec4, plain_color)
ONE(vec4, blank) // premultiplied: what a surface with no shading shows
ONE(vec4, fade) // w is its share
ONE(float, lift)
ONE(float, alpha_cutoff)
ONE(float, nearest_z) // where the depth pass is 0
ONE(float, pixel)     // samples across one output pixel
ONE(float, blur)      // samples across a border: as above, or 0 with anti-aliasing off
ONE(vec3, seed)

ONE(float, texture_scale)
ONE(float, texture_strength)
MANY(vec4, texture_colors, TEXTURE_COLORS)
ONE(float, bump_scale)
ONE(float, bump_height)
MANY(vec4, bump_colors, BUMP_COLORS)

// From a point p, a light lies along xyz - p * w.
MANY(vec4, light_place, LIGHTS)
MANY(vec3, light_color, LIGHTS)
MANY(vec3, diffuse, LIGHTS) // these two are times their light's colour
MANY(vec3, specular, LIGHTS)
ONE(vec3, ambient)
ONE(float, shininess)
ONE(float, least_direct) // the share of the first light that a cast shadow keeps

// Tones are jumps: xyz is the change of colour, and w the cosine at which it happens.
MANY(vec4, tones, TONES)
MANY(vec4, gloss_tones, GLOSS_TONES)
ONE(vec3, first_gloss)
ONE(float, softness)
ONE(float, gloss_softness)
MANY(vec4, rim_tones, RIM_TONES) // the share of the shading that the `normal` line method keeps
ONE(vec3, first_rim)
ONE(vec4, rim_ink) // premultiplied

ONE(vec4, cool) // w is how much of the base colour is added
ONE(vec4, warm)

MANY(vec3, hatch_axes, HATCH_LAYERS)  // in view space; with HATCH_BY_UV, xy weighs u and v
MANY(vec2, hatch_tones, HATCH_LAYERS) // the darkness at which each starts, and its widest stroke
ONE(float, hatch_spacing)             // output pixels
ONE(float, hatch_noise)
ONE(float, pixels_per_unit)
ONE(vec4, ink)
ONE(vec4, paper) // premultiplied
