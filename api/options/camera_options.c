/* The keys of `camera`. */
#include "api/options/table.h"

// clang-format off

#define IN struct camera_spec
const struct option camera_options[] = {
    {FIELD(view, NAME, "auto"), NAMES_OF(CAMERA_VIEW_LIST), .resets = "azimuth elevation",
     .needs = IF_NO_VIEWS,
     .help = "A named view. The front is seen from +Z where up is y, from −Y where up is z. "
             "`best` is the oblique view that shows most and fills the picture best."},
    {FIELD(azimuth, NUMBER, AUTO), RANGE(-1e6, 1e6), USUALLY(-180, 180), .needs = IF_NO_VIEWS,
     .help = "Degrees around the model: 0 is the front, 90 the right. Overrides the view's."},
    {FIELD(elevation, NUMBER, AUTO), RANGE(-90, 90), .needs = IF_NO_VIEWS,
     .help = "Degrees above the horizon. Overrides the view's."},
    {FIELD(up, VECTOR, AUTO),
     .help = "`auto` is z for STL, 3MF, patch files and the teapots. STEP and IGES do not say, so "
             "it is y from SolidWorks, Creo and Inventor, and z from other programs. For the rest "
             "it is what the file declares, else y."},
    {FIELD(eye, POINT, AUTO), .excludes = "view azimuth elevation", .needs = IF_NO_VIEWS,
     .help = "Where the camera is, in the model's coordinates."},
    {FIELD(target, POINT, AUTO), .help = "What it looks at; `auto` is the model's centre."},
    {FIELD(projection, NAME, "auto"), NAMES_OF(PROJECTION_LIST),
     .help = "`auto` is orthographic with a `height`, or with a named view and no `fov`."},
    {FIELD(fov, NUMBER, "30"), RANGE(0.1, 179), USUALLY(5, 120), .needs = IF_PERSPECTIVE,
     .help = "Vertical field of view in perspective, in degrees."},
    {FIELD(height, NUMBER, AUTO), RANGE(1e-30, 1e30), .needs = IF_ORTHOGRAPHIC,
     .help = "Model units from the top of an orthographic picture to the bottom; `auto` fits."},
    {FIELD(margin, NUMBER, "0.05"), RANGE(0, 0.45), .needs = IF_MARGIN,
     .help = "Share of the picture that the fit leaves clear on each side."},
    {FIELD(zoom, NUMBER, "1"), RANGE(0.001, 10000), USUALLY(0.2, 5),
     .help = "Magnifies the picture."},
    {FIELD(pan, PAIR, "0,0"), RANGE(-10000, 10000),
     .help = "Shares of the picture by which the model moves right and up."},
    {FIELD(focus, SELECTOR, NULL), .needs = IF_NO_MANUAL,
     .help = "Parts that the fit frames, in place of the whole model."},
    {0},
};
#undef IN
