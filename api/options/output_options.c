/* The keys of `frames` and `output`. */
#include "api/options/table.h"
#include "renderer/base/limits.h"

// clang-format off

#define IN struct frames_spec
const struct option frames_options[] = {
    {FIELD(count, INTEGER, AUTO), RANGE(1, 4096), USUALLY(1, 36), .limit = "--max-pixels",
     .resets = "views",
     .help = "Frames of a turntable, in one full turn; `auto` is 24 for `apng` or with `animate`, else 1."},
    {FIELD(orbit, NAME, "camera"), NAMES_OF(ORBIT_LIST), .needs = IF_TURNING,
     .help = "What goes round."},
    {OTHER("views", VIEWS), NAMES_OF(VIEW_LIST), RANGE(1, MAX_VIEWS), .resets = "count orbit",
     .help = "One frame for each, in place of a turn."},
    {FIELD(columns, INTEGER, AUTO), RANGE(1, 4096), USUALLY(1, 12), .needs = IF_SHEET,
     .help = "Frames across a sheet; `auto` is as near a square as may be."},
    {FIELD(fps, NUMBER, "24"), RANGE(0.01, 1000), USUALLY(1, 60), .needs = IF_PLAYED,
     .help = "Frames a second in an animation."},
    {0},
};
#undef IN

#define IN struct output_spec
#define SIDE RANGE(1, MAX_PICTURE_SIDE), .limit = "--max-pixels"
const struct option output_options[] = {
    {FIELD(width, INTEGER, AUTO), SIDE, .needs = IF_PIXELS,
     .help = "Of one frame; `auto` is the height, else 800."},
    {FIELD(height, INTEGER, AUTO), SIDE, .needs = IF_PIXELS,
     .help = "Of one frame; `auto` is the width, else 800."},
    {FIELD(format, NAME, "png"), NAMES_OF(FORMAT_LIST),
     .help = "With several frames, `apng` and `gif` give an animation and the others a sheet. "
             "`html` and `zip` are for a manual."},
    {FIELD(background, COLOR, AUTO), .needs = IF_BACKGROUND,
     .help = "May be `transparent`; `auto` is the style's."},
    {FIELD(antialias, NAME, "auto"), NAMES_OF(ANTIALIAS_LIST), .needs = IF_SMOOTHED,
     .help = "Smooths edges."},
    {FIELD(compression, NAME, "fast"), NAMES_OF(COMPRESSION_LIST), .needs = IF_COMPRESSED,
     .help = "Trades encoding time for file size."},
    {FIELD(pass, NAME, "color"), NAMES_OF(PASS_LIST),
     .help = "The finished picture, or one ingredient of it. `depth` is 16-bit grey."},
    {FIELD(animate, BOOL, "false"), .needs = IF_MAY_ANIMATE,
     .help = "Makes `webp` an animation in place of a sheet."},
    {FIELD(quality, INTEGER, AUTO), RANGE(1, 100), .needs = IF_LOSSY,
     .help = "Of `webp` and `jpeg`; `auto` is lossless for `webp` and 90 for `jpeg`."},
    {FIELD(trim, BOOL, "false"), .needs = IF_TRIMMED,
     .help = "Crops all frames alike to what is drawn, plus the margin."},
    {FIELD(vector, CHOICE, AUTO), .needs = IF_VECTOR,
     .help = "Makes the shading paths too; `auto` is true only for `pdf`, where the shading allows."},
    {FIELD(page, PAGE, AUTO), NAMES_OF(PAPER_LIST), RANGE(1, 5000), .needs = IF_PAGE_HOLDS,
     .help = "The paper that the picture or the sheet fills."},
    {FIELD(scale, RATIO, AUTO), RANGE(1e-9, 1e9),
     .help = "Paper length over true length. Without `page`, the page fits the drawing."},
    {FIELD(dpi, NUMBER, AUTO), RANGE(1, 9600), .needs = IF_DPI,
     .help = "Pixels an inch; with a page or a scale, `auto` is 300, or up to 200 for vector formats."},
    {0},
};
#undef IN
