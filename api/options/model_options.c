/* The keys of `model`. */
#include "api/options/table.h"

// clang-format off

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
    {FIELD(pattern, NAME, "none"), NAMES_OF(PATTERN_LIST),                                         \
     .help = "A procedural pattern."},                                                             \
    {FIELD(mapping, NAME, "auto"), NAMES_OF(MAPPING_LIST),                                         \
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
     .limit = "--max-triangles", .help = "Divides each side of a patch, or each quarter circle of a CAD model, evenly."},
    {FIELD(tolerance, NUMBER, "0.25"), RANGE(0.001, 1000), USUALLY(0.1, 8),
     .help = "Divides adaptively, until no triangle strays by more pixels than this. A CAD "
             "model is divided once, for a picture of 2048 pixels."},
    {0},
};

const struct option model_options[] = {
    {OTHER("source", TEXT), .excludes = SOURCES " points",
     .help = "A built-in, else a stored model's id, else a file."},
    {NAMED("builtin", source.builtin, NAME, AUTO), .excludes = SOURCES " points",
     NAMES_OF(BUILTIN_LIST),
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
    {FIELD(color, COLOR, AUTO), .needs = IF_OWN_COLORS, .help = "Replaces the model's own colours."},
    {GROUP(texture, texture), .shorthand = {"pattern", "image"}, .needs = IF_OWN_COLORS,
     .help = "Colours the surface."},
    {GROUP(bump, bump), .shorthand = {"pattern", "image"}, .needs = IF_RELIEF_SHOWS,
     .help = "Relief: tilts the normals by the slope of a height texture."},
    {GROUP(transform, transform), .help = "Places the model in the scene."},
    {FIELD(unit, NAME, "auto"), NAMES_OF(LENGTH_UNIT_LIST), .needs = IF_MEASURED,
     .help = "What one model unit is, for scales and dimensions. `auto` is the file's (metres in "
             "glTF), else `mm`."},
    {FIELD(plate, INTEGER, AUTO), RANGE(1, 1000), USUALLY(1, 36),
     .names = (const char *const[]){"all", NULL}, /* PLATE_ALL */
     .help = "Which plate of a slicer project is drawn. `auto` is the first that holds anything."},
    {FIELD(normals, NAME, "auto"), NAMES_OF(NORMALS_MODE_LIST),
     .help = "`auto` takes the model's own, else smooths all but the creases."},
    {FIELD(surface, NAME, "auto"), NAMES_OF(SURFACE_CLASS_LIST),
     .help = "What kind of thing it is, which tunes creases, specks and smoothing; `auto` guesses "
             "for each connected piece."},
    {FIELD(sides, NAME, "auto"), NAMES_OF(SIDES_LIST),
     .help = "`front` leaves out faces that are seen from behind; `auto` does so where the file "
             "says to, unless it is simply wound the wrong way."},
    {FIELD(subdivide, INTEGER, "0"), RANGE(0, 3),
     .help = "Rounds of smoothing for a coarse mesh. Creases, borders and texture seams stay."},
    {OTHER("tessellation", GROUP), .members = tessellation,
     .help = "How patches, curved built-ins and STEP and IGES files become triangles."},
    {FIELD(explode, NUMBER, "0"), RANGE(0, 100), USUALLY(0, 2),
     .help = "0 is assembled; 1 doubles each part's distance from the centre."},
    {0},
};
#undef IN
