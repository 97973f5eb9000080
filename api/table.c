/* Every key of a job. To add one: a field in renderer/job.h, and a row here. */
#include <stddef.h>

#include "api/options.h"

/* A row starts with one of these. IN is the struct that its group is stored as. */
#define FIELD(field, kind, start) NAMED(#field, field, kind, start)
#define NAMED(name, field, kind, start) \
    .key = (name), .type = TYPE_##kind, .offset = offsetof(IN, field), .initial = (start)
#define OTHER(name, kind) .key = (name), .type = TYPE_##kind
#define GROUP(field, rows) FIELD(field, GROUP, NULL), .members = (rows)

#define AUTO NULL
#define RANGE(low, high) .min = (low), .max = (high)
#define USUALLY(low, high) .usual = {(low), (high)}
#define NAMES(...) .names = ((const char *const[]){__VA_ARGS__, NULL})
#define VIEW_NAMES NAMES("auto", "front", "back", "left", "right", "top", "bottom", "iso")
#define SHADINGS "toon", "gooch", "hatch", "paint", "phong", "gouraud", "flat", "unlit", "none"

// clang-format off

/* ---- model ---- */

static const struct option mesh[] = {
    {OTHER("positions", NUMBERS), .help = "x, y, z of each vertex."},
    {OTHER("indices", NUMBERS),
     .help = "Three zero-based vertices a triangle, counter-clockwise from the front. Without "
             "them, every three positions make a triangle."},
    {OTHER("normals", NUMBERS), .help = "x, y, z of each vertex's normal."},
    {OTHER("uvs", NUMBERS), .help = "u, v of each vertex; v is 0 at the bottom of an image."},
    {OTHER("colors", NUMBERS),
     .help = "r, g, b or r, g, b, a of each vertex in 0..1 (or whole numbers up to 255), or a "
             "colour string for each."},
    {OTHER("edges", NUMBERS), .help = "Pairs of vertices, drawn as marked lines."},
    {0},
};

#define IN struct texture_spec
#define TEXTURE_ROWS                                                                               \
    {OTHER("image", BYTES), .excludes = "pattern",                                                 \
     .help = "An image as base64 or a data URI, or the name of an uploaded or library file."},     \
    {FIELD(pattern, NAME, "none"), NAMES("none", "checker", "stripes", "noise", "marble", "wood"), \
     .help = "A procedural pattern."},                                                             \
    {FIELD(mapping, NAME, "auto"), NAMES("auto", "uv", "sphere", "triplanar", "solid"),            \
     .help = "How it lies on the surface; `solid` carves the model out of a pattern."},            \
    {FIELD(scale, NUMBER, "1"), RANGE(0.001, 10000), USUALLY(0.1, 8),                              \
     .help = "How often it repeats."},                                                             \
    {FIELD(colors, RAMP, AUTO), RANGE(2, MAX_RAMP),                                                \
     .help = "The colours that the pattern, or the image's brightness, runs through."}

static const struct option texture[] = {
    TEXTURE_ROWS,
    {FIELD(strength, NUMBER, "1"), RANGE(0, 1), .help = "Its share of the surface's colour."},
    {0},
};

static const struct option bump[] = {
    TEXTURE_ROWS,
    {FIELD(strength, NUMBER, "1"), RANGE(-100, 100), USUALLY(-3, 3),
     .help = "Height of the relief."},
    {0},
};
#undef IN

#define IN struct transform
static const struct option transform[] = {
    {FIELD(translate, POINT, "0,0,0"), .help = "Moves the model, last."},
    {FIELD(rotate, POINT, "0,0,0"), .help = "Degrees about x, then y, then z."},
    {FIELD(scale, SCALE, "1"), .help = "Scales the model, first. A negative factor mirrors it."},
    {OTHER("matrix", MATRIX), .excludes = "translate rotate scale",
     .help = "An affine matrix, row by row. One whose translation is in its last row, as glTF "
             "and three.js list it, is read column by column."},
    {0},
};
#undef IN

#define IN struct model_spec
#define SOURCES "source builtin mesh patches data id file"
static const struct option tessellation[] = {
    {FIELD(segments, INTEGER, AUTO), RANGE(1, 4096), USUALLY(1, 32), .excludes = "tolerance",
     .limit = "--max-triangles", .help = "Divides each side of a patch evenly."},
    {FIELD(tolerance, NUMBER, "0.25"), RANGE(0.001, 1000), USUALLY(0.1, 8),
     .help = "Divides adaptively, until no triangle strays by more pixels than this."},
    {0},
};

static const struct option model[] = {
    {OTHER("source", TEXT), .excludes = SOURCES " points",
     .help = "A built-in, else a stored model's id, else a file."},
    {NAMED("builtin", source.builtin, NAME, AUTO), .excludes = SOURCES " points",
     NAMES("teapot", "teapot28", "sphere", "torus", "cube", "gearbox"),
     .help = "A model that needs no file."},
    {OTHER("mesh", GROUP), .members = mesh, .excludes = SOURCES " points",
     .help = "Triangles given in the job. Each list may be flat or nested."},
    {OTHER("patches", NUMBERS), .excludes = SOURCES,
     .help = "Patches of 4 (bilinear) or 16 (bicubic Bézier) points [x, y, z], u varying fastest."},
    {OTHER("points", NUMBERS),
     .help = "Points [x, y, z]. With them, each patch is a list of zero-based indices."},
    {OTHER("data", BYTES), .excludes = SOURCES " points",
     .help = "A model file as base64 or a data URI."},
    {OTHER("id", TEXT), .excludes = SOURCES " points", .help = "A stored model."},
    {OTHER("file", TEXT), .excludes = SOURCES " points",
     .help = "The name of an uploaded file, else a path under `--library`."},
    {OTHER("name", TEXT), .help = "What `style.materials` calls this model."},
    {FIELD(color, COLOR, AUTO), .help = "Replaces the model's own colours."},
    {GROUP(texture, texture), .shorthand = {"pattern", "image"}, .help = "Colours the surface."},
    {GROUP(bump, bump), .shorthand = {"pattern", "image"},
     .help = "Relief: tilts the normals by the slope of a height texture."},
    {GROUP(transform, transform), .help = "Places the model in the scene."},
    {FIELD(normals, NAME, "auto"), NAMES("auto", "smooth", "flat"),
     .help = "`auto` takes the model's own, else smooths all but the creases."},
    {OTHER("tessellation", GROUP), .members = tessellation,
     .help = "How patches and curved built-ins become triangles."},
    {FIELD(explode, NUMBER, "0"), RANGE(0, 100), USUALLY(0, 2),
     .help = "0 is assembled; 1 doubles each part's distance from the centre."},
    {0},
};
#undef IN

/* ---- camera ---- */

#define IN struct camera_spec
static const struct option camera[] = {
    {FIELD(view, NAME, "auto"), VIEW_NAMES, .resets = "azimuth elevation",
     .help = "A named view. The front is seen from +Z where up is y, from −Y where up is z."},
    {FIELD(azimuth, NUMBER, AUTO), RANGE(-1e6, 1e6), USUALLY(-180, 180),
     .help = "Degrees around the model: 0 is the front, 90 the right. Overrides the view's."},
    {FIELD(elevation, NUMBER, AUTO), RANGE(-90, 90),
     .help = "Degrees above the horizon. Overrides the view's."},
    {FIELD(up, VECTOR, AUTO),
     .help = "`auto` is z for STL, 3MF, patch files and the teapots, else what the file "
             "declares, else y."},
    {FIELD(eye, POINT, AUTO), .excludes = "view azimuth elevation",
     .help = "Where the camera is, in the model's coordinates."},
    {FIELD(target, POINT, AUTO), .help = "What it looks at; `auto` is the model's centre."},
    {FIELD(projection, NAME, "auto"), NAMES("auto", "perspective", "orthographic"),
     .help = "`auto` is orthographic with a `height`, or with a named view and no `fov`."},
    {FIELD(fov, NUMBER, "30"), RANGE(0.1, 179), USUALLY(5, 120),
     .help = "Vertical field of view in perspective, in degrees."},
    {FIELD(height, NUMBER, AUTO), RANGE(1e-30, 1e30),
     .help = "Model units from the top of an orthographic picture to the bottom; `auto` fits."},
    {FIELD(margin, NUMBER, "0.05"), RANGE(0, 0.45),
     .help = "Share of the picture that the fit leaves clear on each side."},
    {FIELD(zoom, NUMBER, "1"), RANGE(0.001, 10000), USUALLY(0.2, 5),
     .help = "Magnifies the picture."},
    {0},
};
#undef IN

/* ---- style ---- */

#define IN struct light
static const struct option light[] = {
    {FIELD(direction, VECTOR, AUTO), .excludes = "position",
     .help = "Towards a distant light; `auto` is (−0.5, 0.65, 0.6)."},
    {FIELD(position, POINT, AUTO), .excludes = "direction", .help = "Makes it a point light."},
    {FIELD(color, COLOR, "white"), .help = "The light's colour."},
    {FIELD(intensity, NUMBER, "1"), RANGE(0, 100), USUALLY(0, 2), .help = "Multiplies the colour."},
    {FIELD(space, NAME, "camera"), NAMES("camera", "world"),
     .help = "`camera` moves with the camera, which looks down −Z; `world` stays with the model."},
    {FIELD(marker, BOOL, "false"), .help = "Draws a point light where it is."},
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
    {FIELD(spacing, NUMBER, AUTO), RANGE(1, 1024), USUALLY(2, 32),
     .help = "Pixels between strokes; `auto` follows the picture's size and `weight`."},
    {FIELD(weight, NUMBER, "1"), RANGE(0.1, 16), USUALLY(0.2, 3),
     .help = "Scales the automatic spacing."},
    {FIELD(direction, STRIPES, "auto"), NAMES("auto", "u", "v", "x", "y", "z"), RANGE(-360, 360),
     .help = "The coordinate that is cut into stripes. A number is `auto`, turned by that angle."},
    {FIELD(angle, NUMBER, "0"), RANGE(-360, 360), USUALLY(-90, 90),
     .help = "Turns the strokes, in degrees."},
    {FIELD(layers, INTEGER, "2"), RANGE(1, 4), .help = "Further layers cross the darker tones."},
    {FIELD(noise, NUMBER, "0.3"), RANGE(0, 10), USUALLY(0, 1),
     .help = "Makes the strokes look hand-drawn."},
    {FIELD(ink, COLOR, "black"), .help = "The strokes' colour."},
    {FIELD(paper, COLOR, "white"), .help = "The colour between the strokes."},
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

#define IN struct line_kind_style
static const struct option line_kind[] = {
    {FIELD(enabled, BOOL, "true"), .help = "Any other key of the kind also switches it on."},
    {FIELD(width, NUMBER, AUTO), RANGE(0, 256), USUALLY(0, 12),
     .help = "In pixels; `auto` is `lines.width`."},
    {FIELD(color, COLOR, AUTO), .help = "`auto` is `lines.color`."},
    {FIELD(weight, NUMBER, "1"), RANGE(0, 16), USUALLY(0.2, 3),
     .help = "Scales the width where that follows the picture's size."},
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
    {FIELD(cutoff, NUMBER, "0.3"), RANGE(0, 1), .help = "Inks wherever n·v is below this."},
    {FIELD(ramp, RAMP, AUTO), RANGE(1, MAX_RAMP),
     .help = "Multiplies the shading by a colour chosen by n·v, in place of the cutoff."},
    {0},
};

#define KIND(name, kind) \
    NAMED(name, kinds[LINE_##kind], GROUP, NULL), .members = line_kind, .shorthand = {"enabled"}
static const struct option lines[] = {
    {FIELD(method, NAME, "geometry"), NAMES("geometry", "image", "hull", "normal", "none", "auto"),
     .help = "How lines are found. `auto` is the preset's, or `geometry` if that is `none`; any "
             "other key of `lines` implies it."},
    {FIELD(width, NUMBER, AUTO), RANGE(0, 256), USUALLY(0, 12),
     .help = "In pixels, for every kind with none in the job; `auto` follows the picture's size."},
    {FIELD(color, COLOR, "black"), .help = "For every kind with none in the job."},
    {FIELD(crease_angle, NUMBER, AUTO), RANGE(0, 180),
     .help = "Faces that meet at more degrees make a crease; `auto` suits each piece."},
    {FIELD(hidden, NAME, "none"), NAMES("none", "dashed", "faint"),
     .help = "How lines behind a surface are drawn."},
    {FIELD(hidden_opacity, NUMBER, AUTO), RANGE(0, 1),
     .help = "Of hidden lines. By default 1 when dashed and 0.3 when faint."},
    {FIELD(taper, NUMBER, "0"), RANGE(0, 1), .help = "Thins the ends of strokes."},
    {FIELD(wobble, NUMBER, "0"), RANGE(0, 64), USUALLY(0, 8),
     .help = "How far strokes wander, in pixels of an 800-pixel picture."},
    {KIND("silhouette", SILHOUETTE), .help = "Where the surface turns away."},
    {KIND("crease", CREASE), .help = "Where faces meet at more than `crease_angle`."},
    {KIND("boundary", BOUNDARY), .help = "Open borders."},
    {KIND("material", MATERIAL), .help = "Where two materials meet."},
    {KIND("marked", MARKED), .help = "Edges that the model's author named."},
    {KIND("intersection", INTERSECTION), .help = "Where two surfaces pass through each other."},
    {OTHER("image", GROUP), .members = image_lines, .help = "For the `image` method."},
    {OTHER("normal", GROUP), .members = normal_lines, .help = "For the `normal` method."},
    {0},
};
#undef IN

#define IN struct material_override
static const struct option material[] = {
    {FIELD(color, COLOR, AUTO), .help = "Replaces its base colour."},
    {FIELD(specular, TINT, AUTO), RANGE(0, 100), USUALLY(0, 1),
     .help = "Replaces `style.specular`."},
    {FIELD(shininess, NUMBER, AUTO), RANGE(0, 100000), USUALLY(1, 200),
     .help = "Replaces `style.shininess`."},
    {FIELD(shading, NAME, "auto"), NAMES(SHADINGS, "auto"), .help = "Replaces `style.shading`."},
    {FIELD(visible, BOOL, "true"), .help = "`false` leaves it out."},
    {0},
};
#undef IN

#define IN struct style
static const struct option style[] = {
    {OTHER("preset", PRESET), .initial = "toon",
     .help = "Gives every value of the style; the other keys override single ones."},
    {FIELD(shading, NAME, "toon"), NAMES(SHADINGS),
     .help = "How surfaces are drawn. `none` draws nothing but still hides lines."},
    {FIELD(color, COLOR, AUTO), .help = "Replaces every base colour and texture."},
    {FIELD(base_color, COLOR, "#c8c8c8"), .help = "For surfaces with no colour of their own."},
    {FIELD(background, COLOR, AUTO), .help = "`auto` is `hatch.paper`."},
    {OTHER("lights", LIST), .members = light, RANGE(0, MAX_LIGHTS),
     .help = "Replace the preset's lights, and add up."},
    {FIELD(ambient, TINT, "0.3"), RANGE(0, 100), USUALLY(0, 1),
     .help = "Light that reaches every surface."},
    {FIELD(diffuse, TINT, "0.7"), RANGE(0, 100), USUALLY(0, 1),
     .help = "Light by the angle to each lamp."},
    {FIELD(specular, TINT, "0"), RANGE(0, 100), USUALLY(0, 1),
     .help = "Strength of the highlight."},
    {FIELD(shininess, NUMBER, "32"), RANGE(0, 100000), USUALLY(1, 200),
     .help = "Higher makes the highlight smaller."},
    {FIELD(highlight, NAME, "phong"), NAMES("phong", "blinn"), .help = "The highlight's formula."},
    {GROUP(toon, toon), .help = "For `toon` shading. One of `bands`, `steps` and `ramp` replaces "
                                "whichever the preset has."},
    {GROUP(gooch, gooch), .help = "For `gooch` shading, from cool to warm."},
    {GROUP(hatch, hatch), .help = "For `hatch` shading."},
    {GROUP(paint, paint), .help = "For `paint` shading."},
    {GROUP(lines, lines), .shorthand = {"method"}, .help = "Outlines and other ink."},
    {OTHER("materials", MAP), .members = material, RANGE(0, MAX_MATERIALS),
     .shorthand = {"color", "visible"},
     .help = "Overrides by the name of a material, part or model."},
    {FIELD(seed, INTEGER, "0"), RANGE(0, UINT32_MAX), .help = "For everything random."},
    {0},
};
#undef IN

/* ---- frames and output ---- */

#define IN struct frames_spec
static const struct option frames[] = {
    {FIELD(count, INTEGER, AUTO), RANGE(1, 4096), USUALLY(1, 36), .limit = "--max-pixels",
     .resets = "views",
     .help = "Frames in one full turn; `auto` is 24 for `apng`, else 1."},
    {FIELD(orbit, NAME, "camera"), NAMES("camera", "light"), .help = "What goes round."},
    {OTHER("views", VIEWS), VIEW_NAMES, RANGE(1, MAX_VIEWS), .resets = "count orbit",
     .help = "One frame for each, in place of a turn."},
    {FIELD(columns, INTEGER, AUTO), RANGE(1, 4096), USUALLY(1, 12),
     .help = "Frames across a sheet; `auto` is as near a square as may be."},
    {FIELD(fps, NUMBER, "24"), RANGE(0.01, 1000), USUALLY(1, 60),
     .help = "Frames a second in an animation."},
    {0},
};
#undef IN

#define IN struct output_spec
#define SIDE RANGE(1, MAX_PICTURE_SIDE), .limit = "--max-pixels"
static const struct option output[] = {
    {FIELD(width, INTEGER, AUTO), SIDE, .help = "Of one frame; `auto` is the height, else 800."},
    {FIELD(height, INTEGER, AUTO), SIDE, .help = "Of one frame; `auto` is the width, else 800."},
    {FIELD(format, NAME, "png"), NAMES("png", "svg", "apng"),
     .help = "With several frames, `png` and `svg` give a sheet and `apng` an animation."},
    {FIELD(background, COLOR, AUTO), .help = "May be `transparent`; `auto` is the style's."},
    {FIELD(antialias, NAME, "auto"), NAMES("auto", "off", "best"), .help = "Smooths edges."},
    {FIELD(compression, NAME, "fast"), NAMES("fast", "small"),
     .help = "Trades encoding time for file size."},
    {FIELD(pass, NAME, "color"), NAMES("color", "shading", "edges", "depth", "normals", "parts"),
     .help = "The finished picture, or one ingredient of it. `depth` is 16-bit grey."},
    {0},
};
#undef IN

#define IN struct job
static const struct option job[] = {
    {OTHER("model", LIST), .members = model, RANGE(1, MAX_MODELS), .shorthand = {"source"},
     .help = "What to draw. Each model has exactly one source, unless it is the uploaded file."},
    {GROUP(camera, camera), .shorthand = {"view"},
     .help = "By angle, fitted to the model; or by `eye` and `target`."},
    {GROUP(style, style), .shorthand = {"preset"}, .help = "How to draw it."},
    {GROUP(frames, frames), .shorthand = {"views", "count"},
     .help = "Several pictures at one scale."},
    {GROUP(output, output), .shorthand = {"format"}, .help = "The file that comes back."},
    {0},
};
#undef IN

// clang-format on

const struct option job_option = {OTHER("job", GROUP), .members = job, .help = "What to render."};
