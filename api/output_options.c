/* The keys of `frames` and `output`. */
#include "api/table.h"

// clang-format off

#define IN struct frames_spec
const struct option frames_options[] = {
    {FIELD(count, INTEGER, AUTO), RANGE(1, 4096), USUALLY(1, 36), .limit = "--max-pixels",
     .resets = "views",
     .help = "Frames in one full turn; `auto` is 24 for `apng`, else 1."},
    {FIELD(orbit, NAME, "camera"), NAMES_OF(ORBIT_LIST), .help = "What goes round."},
    {OTHER("views", VIEWS), NAMES_OF(VIEW_LIST), RANGE(1, MAX_VIEWS), .resets = "count orbit",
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
const struct option output_options[] = {
    {FIELD(width, INTEGER, AUTO), SIDE, .help = "Of one frame; `auto` is the height, else 800."},
    {FIELD(height, INTEGER, AUTO), SIDE, .help = "Of one frame; `auto` is the width, else 800."},
    {FIELD(format, NAME, "png"), NAMES_OF(FORMAT_LIST),
     .help = "With several frames, `png` and `svg` give a sheet and `apng` an animation."},
    {FIELD(background, COLOR, AUTO), .help = "May be `transparent`; `auto` is the style's."},
    {FIELD(antialias, NAME, "auto"), NAMES_OF(ANTIALIAS_LIST), .help = "Smooths edges."},
    {FIELD(compression, NAME, "fast"), NAMES_OF(COMPRESSION_LIST),
     .help = "Trades encoding time for file size."},
    {FIELD(pass, NAME, "color"), NAMES_OF(PASS_LIST),
     .help = "The finished picture, or one ingredient of it. `depth` is 16-bit grey."},
    {0},
};
#undef IN
