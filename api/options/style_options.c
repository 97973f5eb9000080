/* The keys of `style`. */
#include "api/options/table.h"

// clang-format off

#define IN struct light
static const struct option light[] = {
    {FIELD(direction, VECTOR, AUTO), .excludes = "position",
     .help = "Towards a distant light; `auto` is (−0.5, 0.65, 0.6)."},
    {FIELD(position, POINT, AUTO), .excludes = "direction", .help = "Makes it a point light."},
    {FIELD(color, COLOR, "white"), .help = "The light's colour."},
    {FIELD(intensity, NUMBER, "1"), RANGE(0, 100), USUALLY(0, 2), .needs = IF_LIT,
     .help = "Multiplies the colour."},
    {FIELD(space, NAME, "camera"), NAMES_OF(LIGHT_SPACE_LIST),
     .help = "`camera` moves with the camera, which looks down −Z; `world` stays with the model."},
    {FIELD(marker, BOOL, "false"), .needs = IF_POINT_LIGHT,
     .help = "Draws a point light where it is."},
    {0},
};
#undef IN

#define IN struct toon_style
static const struct option toon[] = {
    {FIELD(bands, INTEGER, "3"), RANGE(1, MAX_RAMP), .excludes = "steps ramp",
     .help = "That many even tones."},
    {OTHER("steps", STEPS), RANGE(1, MAX_RAMP), .excludes = "bands ramp",
     .help = "Each level applies from its threshold of diffuse light upwards."},
    {FIELD(ramp, RAMP, AUTO), RANGE(1, MAX_RAMP), .excludes = "bands steps",
     .help = "Colours in equal cells from unlit to fully lit; they multiply the base colour."},
    {FIELD(specular_ramp, RAMP, AUTO), RANGE(1, MAX_RAMP),
     .help = "Colours added by the highlight's strength, in place of one flat spot."},
    {FIELD(softness, NUMBER, "0"), RANGE(0, 1), .help = "Widens the borders between tones."},
    {0},
};
#undef IN

#define IN struct gooch_style
static const struct option gooch[] = {
    {FIELD(cool, COLOR, "#00008c"), .help = "The tone facing away from the light."},
    {FIELD(warm, COLOR, "#4d4d00"), .help = "The tone facing the light."},
    {FIELD(alpha, NUMBER, "0.25"), RANGE(0, 1),
     .help = "Share of the base colour in the cool tone."},
    {FIELD(beta, NUMBER, "0.5"), RANGE(0, 1), .help = "Share of the base colour in the warm tone."},
    {0},
};
#undef IN

#define IN struct hatch_style
static const struct option hatch[] = {
    {FIELD(spacing, NUMBER, AUTO), RANGE(1, 1024), USUALLY(2, 32), .needs = IF_HATCH,
     .help = "Pixels between strokes; `auto` follows the picture's size and `weight`."},
    {FIELD(weight, NUMBER, "1"), RANGE(0.1, 16), USUALLY(0.2, 3), .needs = IF_AUTO_SPACING,
     .help = "Scales the automatic spacing."},
    {FIELD(direction, STRIPES, "auto"), NAMES_OF(HATCH_DIRECTION_LIST), RANGE(-360, 360),
     .needs = IF_HATCH,
     .help = "The coordinate that is cut into stripes. A number is `auto`, turned by that angle."},
    {FIELD(angle, NUMBER, "0"), RANGE(-360, 360), USUALLY(-90, 90), .needs = IF_HATCH,
     .help = "Turns the strokes, in degrees."},
    {FIELD(layers, INTEGER, "2"), RANGE(1, 4), .needs = IF_HATCH,
     .help = "Further layers cross the darker tones."},
    {FIELD(noise, NUMBER, "0.3"), RANGE(0, 10), USUALLY(0, 1), .needs = IF_HATCH,
     .help = "Makes the strokes look hand-drawn."},
    {FIELD(ink, COLOR, "black"), .needs = IF_HATCH,
     .help = "The strokes' colour."},
    {FIELD(paper, COLOR, "white"), .needs = IF_PAPER,
     .help = "The colour between the strokes."},
    {0},
};
#undef IN

#define IN struct paint_style
static const struct option paint[] = {
    {FIELD(brush, NUMBER, AUTO), RANGE(1, 256), USUALLY(2, 48),
     .help = "Width of the broadest brush in pixels; `auto` follows the picture's size."},
    {FIELD(grain, NUMBER, "0.5"), RANGE(0, 1), .help = "How much the paper shows."},
    {0},
};
#undef IN

#define IN struct shadow_style
static const struct option shadows[] = {
    {FIELD(enabled, BOOL, "false"), .needs = IF_SHADOWS,
     .help = "Any other key also switches it on. If no kind is on, all are that are not `false`."},
    {FIELD(cast, BOOL, "false"), .needs = IF_CAST_SHOWS,
     .help = "The model shades itself from the first light."},
    {FIELD(ground, BOOL, "false"), .needs = IF_SHADOWS,
     .help = "Its shadow on an unseen floor under it."},
    {FIELD(occlusion, BOOL, "false"), .needs = IF_SHADOWS_SHOW,
     .help = "Hollows and joints are darker."},
    {FIELD(strength, NUMBER, "1"), RANGE(0, 1), .needs = IF_SHADOWS,
     .help = "At 1, a cast shadow has none of the first light."},
    {FIELD(softness, NUMBER, AUTO), RANGE(0, 1), .needs = IF_SHADOW_EDGES,
     .help = "Widens their edges. `auto` is crisp with flat tones and soft with smooth ones."},
    {0},
};
#undef IN

#define IN struct line_kind_style
#define KIND_ROWS(on)                                                                         \
    {FIELD(enabled, BOOL, on), .needs = IF_KIND_TRACED,                                       \
     .help = "Any other key of the kind also switches it on."},                               \
    {FIELD(width, WIDTH, AUTO), RANGE(0, 256), USUALLY(0, 12), .needs = IF_KIND_DRAWN,        \
     .help = "In pixels or mm; `auto` is `lines.width`."},                                    \
    {FIELD(color, COLOR, AUTO), .needs = IF_KIND_COLOR, .help = "`auto` is `lines.color`."},  \
    {FIELD(weight, NUMBER, "1"), RANGE(0, 16), USUALLY(0.2, 3), .needs = IF_KIND_WEIGHT,      \
     .help = "Scales the width where that follows the picture's size."}

static const struct option line_kind[] = {KIND_ROWS("true"), {0}};
static const struct option optional_kind[] = {KIND_ROWS("false"), {0}};

static const struct option crease_kind[] = {
    KIND_ROWS("true"),
    {FIELD(rounded, BOOL, "true"), .needs = IF_KIND_DRAWN,
     .help = "Also one line along each fillet, or run of small facets, that reads as an edge."},
    {0},
};

static const struct option form_kind[] = {
    KIND_ROWS("false"),
    {FIELD(detail, NUMBER, "0.5"), RANGE(0, 1), .needs = IF_KIND_DRAWN,
     .help = "0 draws only the deepest folds."},
    {0},
};
#undef IN

#define IN struct line_style
static const struct option image_lines[] = {
    {FIELD(depth_gain, NUMBER, "10"), RANGE(0, 10000), USUALLY(0, 50),
     .help = "Ink for a step in depth."},
    {FIELD(normal_gain, NUMBER, "1"), RANGE(0, 10000), USUALLY(0, 5),
     .help = "Ink for a change of normal."},
    {0},
};

static const struct option normal_lines[] = {
    {FIELD(cutoff, NUMBER, "0.3"), RANGE(0, 1), .needs = IF_CUTOFF,
     .help = "Inks wherever n·v is below this."},
    {FIELD(ramp, RAMP, AUTO), RANGE(1, MAX_RAMP),
     .help = "Multiplies the shading by a colour chosen by n·v, in place of the cutoff."},
    {0},
};

#define KIND(kind, name, priority, z, find, keys, text) \
    {NAMED(name, kinds[kind], GROUP, NULL), .members = (keys), .shorthand = {"enabled"}, \
     .help = (text)},
static const struct option lines[] = {
    {FIELD(method, NAME, "geometry"), NAMES_OR_AUTO(LINE_METHOD_LIST), .needs = IF_INKED_PASS,
     .help = "How lines are found. `auto` is the preset's, or `geometry` if that is `none`; any "
             "other key of `lines` implies it."},
    {FIELD(width, WIDTH, AUTO), RANGE(0, 256), USUALLY(0, 12), .needs = IF_LINE_WIDTH,
     .help = "In pixels or mm, for every kind with none; `auto` follows the picture's size."},
    {FIELD(color, COLOR, "black"), .needs = IF_LINE_COLOR,
     .help = "For every kind with none in the job."},
    {FIELD(crease_angle, NUMBER, AUTO), RANGE(0, 180),
     .help = "Faces that meet at more degrees make a crease; `auto` suits each piece."},
    {FIELD(hidden, NAME, "none"), NAMES_OF(HIDDEN_LINES_LIST), .needs = IF_STROKES,
     .help = "How lines behind a surface are drawn."},
    {FIELD(hidden_opacity, NUMBER, AUTO), RANGE(0, 1), .needs = IF_HIDDEN_LINES,
     .help = "Of hidden lines. By default 1 when dashed and 0.3 when faint."},
    {FIELD(taper, NUMBER, "0"), RANGE(0, 1), .needs = IF_STROKES,
     .help = "Thins the ends of strokes."},
    {FIELD(wobble, NUMBER, "0"), RANGE(0, 64), USUALLY(0, 8), .needs = IF_STROKES,
     .help = "How far strokes wander, in pixels of an 800-pixel picture."},
    {FIELD(crowded, NAME, "auto"), NAMES_OF(CROWDED_LINES_LIST), .needs = IF_STROKES,
     .help = "`thin` thins or drops lines that would clog into a blot. `auto` does so unless the "
             "job gives a width; with a scale or in a vector format it drops only lines that "
             "would merge."},
    LINE_KIND_LIST(KIND)
    {OTHER("image", GROUP), .members = image_lines, .needs = IF_IMAGE_LINES,
     .help = "For the `image` method."},
    {OTHER("normal", GROUP), .members = normal_lines, .needs = IF_NORMAL_LINES,
     .help = "For the `normal` method."},
    {0},
};
#undef IN

#define IN struct material_override
static const struct option material[] = {
    {FIELD(color, COLOR, AUTO), .needs = IF_COLORED,
     .help = "Replaces its base colour."},
    {FIELD(specular, TINT, AUTO), RANGE(0, 100), USUALLY(0, 1), .needs = IF_LIT,
     .help = "Replaces `style.specular`."},
    {FIELD(shininess, NUMBER, AUTO), RANGE(0, 100000), USUALLY(1, 200), .needs = IF_GLOSSY,
     .help = "Replaces `style.shininess`."},
    {FIELD(shading, NAME, "auto"), NAMES_OR_AUTO(SHADING_LIST), .needs = IF_SURFACES,
     .help = "Replaces `style.shading`."},
    {FIELD(visible, BOOL, "true"), .help = "`false` leaves it out."},
    {0},
};
#undef IN

#define IN struct style
const struct option style_options[] = {
    {OTHER("preset", PRESET), .initial = "toon",
     .help = "Gives every value of the style; the other keys override single ones."},
    {FIELD(shading, NAME, "toon"), NAMES_OF(SHADING_LIST), .needs = IF_SURFACES,
     .help = "How surfaces are drawn. `none` draws nothing but still hides lines."},
    {FIELD(color, COLOR, AUTO), .needs = IF_COLORED,
     .help = "Replaces every base colour and texture."},
    {FIELD(base_color, COLOR, "#c8c8c8"), .needs = IF_OWN_COLORS,
     .help = "For surfaces with no colour of their own."},
    {FIELD(accent, COLOR, AUTO), .needs = IF_HIGHLIGHTS,
     .help = "What highlighted parts are painted with; `auto` keeps their colours."},
    {FIELD(background, COLOR, AUTO), .needs = IF_OWN_BACKGROUND,
     .help = "`auto` is `hatch.paper`."},
    {OTHER("lights", LIST), .members = light, RANGE(0, MAX_LIGHTS), .needs = IF_LIGHT_SHOWS,
     .help = "Replace the preset's lights, and add up."},
    {FIELD(ambient, TINT, "0.3"), RANGE(0, 100), USUALLY(0, 1), .needs = IF_PHONG_TERMS,
     .help = "Light that reaches every surface."},
    {FIELD(diffuse, TINT, "0.7"), RANGE(0, 100), USUALLY(0, 1), .needs = IF_PHONG_TERMS,
     .help = "Light by the angle to each lamp."},
    {FIELD(specular, TINT, "0"), RANGE(0, 100), USUALLY(0, 1), .needs = IF_SPECULAR,
     .help = "Strength of the highlight."},
    {FIELD(shininess, NUMBER, "32"), RANGE(0, 100000), USUALLY(1, 200), .needs = IF_GLOSSY,
     .help = "Higher makes the highlight smaller."},
    {FIELD(highlight, NAME, "phong"), NAMES_OF(HIGHLIGHT_LIST), .needs = IF_GLOSSY,
     .help = "The highlight's formula."},
    {GROUP(toon, toon), .needs = IF_TOON,
     .help = "For `toon` shading. One of `bands`, `steps` and `ramp` replaces "
             "whichever the preset has."},
    {GROUP(gooch, gooch), .needs = IF_GOOCH,
     .help = "For `gooch` shading, from cool to warm."},
    {GROUP(hatch, hatch), .help = "For `hatch` shading."},
    {GROUP(paint, paint), .needs = IF_PAINT,
     .help = "For `paint` shading."},
    {GROUP(shadows, shadows), .shorthand = {"enabled"}, .needs = IF_SURFACES,
     .help = "`true` is all three kinds: `cast`, `ground` and `occlusion`."},
    {GROUP(lines, lines), .shorthand = {"method"}, .help = "Outlines and other ink."},
    {OTHER("materials", MAP), .members = material, RANGE(0, MAX_MATERIALS),
     .shorthand = {"color", "visible"},
     .help = "Overrides by the name of a material, part or model."},
    {FIELD(seed, INTEGER, "0"), RANGE(0, UINT32_MAX), .help = "For everything random."},
    {0},
};
#undef IN
