/*
 * The named values of a job. Each list has one X(ENUMERATOR, "name in a job") for each value, and
 * gives the C enum, the option table's names and, where shaders need them, the GLSL macros.
 */
#ifndef INKPOT_BASE_ENUMS_H
#define INKPOT_BASE_ENUMS_H

#define ENUMERATOR(value, ...) value,

// clang-format off
#define BUILTIN_LIST(X) \
    X(BUILTIN_TEAPOT, "teapot") X(BUILTIN_TEAPOT28, "teapot28") X(BUILTIN_SPHERE, "sphere") \
    X(BUILTIN_TORUS, "torus") X(BUILTIN_CUBE, "cube") X(BUILTIN_GEARBOX, "gearbox")
enum builtin { BUILTIN_LIST(ENUMERATOR) BUILTIN_COUNT };

#define LENGTH_UNIT_LIST(X) \
    X(UNIT_AUTO, "auto") X(UNIT_MM, "mm") X(UNIT_CM, "cm") X(UNIT_M, "m") X(UNIT_IN, "in") \
    X(UNIT_FT, "ft")
enum length_unit { LENGTH_UNIT_LIST(ENUMERATOR) };

#define PATTERN_LIST(X) \
    X(PATTERN_NONE, "none") X(PATTERN_CHECKER, "checker") X(PATTERN_STRIPES, "stripes") \
    X(PATTERN_NOISE, "noise") X(PATTERN_MARBLE, "marble") X(PATTERN_WOOD, "wood")
enum pattern { PATTERN_LIST(ENUMERATOR) };

#define MAPPING_LIST(X) \
    X(MAPPING_AUTO, "auto") X(MAPPING_UV, "uv") X(MAPPING_SPHERE, "sphere") \
    X(MAPPING_TRIPLANAR, "triplanar") X(MAPPING_SOLID, "solid")
enum mapping { MAPPING_LIST(ENUMERATOR) };

#define NORMALS_MODE_LIST(X) \
    X(NORMALS_AUTO, "auto") X(NORMALS_SMOOTH, "smooth") X(NORMALS_FLAT, "flat")
enum normals_mode { NORMALS_MODE_LIST(ENUMERATOR) };

#define SIDES_LIST(X) X(SIDES_AUTO, "auto") X(SIDES_BOTH, "both") X(SIDES_FRONT, "front")
enum sides { SIDES_LIST(ENUMERATOR) };

#define SURFACE_CLASS_LIST(X) \
    X(SURFACE_AUTO, "auto") X(SURFACE_MACHINED, "machined") X(SURFACE_ORGANIC, "organic") \
    X(SURFACE_SCAN, "scan")
enum surface_class { SURFACE_CLASS_LIST(ENUMERATOR) };

#define VIEW_LIST(X) \
    X(VIEW_NONE, "auto") X(VIEW_FRONT, "front") X(VIEW_BACK, "back") X(VIEW_LEFT, "left") \
    X(VIEW_RIGHT, "right") X(VIEW_TOP, "top") X(VIEW_BOTTOM, "bottom") X(VIEW_ISO, "iso")
#define CAMERA_VIEW_LIST(X) VIEW_LIST(X) X(VIEW_BEST, "best")
enum named_view { CAMERA_VIEW_LIST(ENUMERATOR) };

#define PROJECTION_LIST(X) \
    X(PROJECTION_AUTO, "auto") X(PROJECTION_PERSPECTIVE, "perspective") \
    X(PROJECTION_ORTHOGRAPHIC, "orthographic")
enum projection { PROJECTION_LIST(ENUMERATOR) };

#define SHADING_LIST(X) \
    X(SHADING_TOON, "toon") X(SHADING_GOOCH, "gooch") X(SHADING_HATCH, "hatch") \
    X(SHADING_PAINT, "paint") X(SHADING_PHONG, "phong") X(SHADING_GOURAUD, "gouraud") \
    X(SHADING_FLAT, "flat") X(SHADING_UNLIT, "unlit") X(SHADING_NONE, "none")
enum shading { SHADING_LIST(ENUMERATOR) SHADING_INHERIT /* only in a material override */ };

#define LIGHT_SPACE_LIST(X) \
    X(SPACE_CAMERA, "camera") X(SPACE_WORLD, "world")
enum light_space { LIGHT_SPACE_LIST(ENUMERATOR) };

#define HIGHLIGHT_LIST(X) \
    X(HIGHLIGHT_PHONG, "phong") X(HIGHLIGHT_BLINN, "blinn")
enum highlight { HIGHLIGHT_LIST(ENUMERATOR) };

#define HATCH_DIRECTION_LIST(X) \
    X(HATCH_AUTO, "auto") X(HATCH_U, "u") X(HATCH_V, "v") X(HATCH_X, "x") X(HATCH_Y, "y") \
    X(HATCH_Z, "z")
enum hatch_direction { HATCH_DIRECTION_LIST(ENUMERATOR) };

#define LINE_METHOD_LIST(X) \
    X(LINES_GEOMETRY, "geometry") X(LINES_IMAGE, "image") X(LINES_HULL, "hull") \
    X(LINES_NORMAL, "normal") X(LINES_NONE, "none")
enum line_method { LINE_METHOD_LIST(ENUMERATOR) };

#define HIDDEN_LINES_LIST(X) \
    X(HIDDEN_NONE, "none") X(HIDDEN_DASHED, "dashed") X(HIDDEN_FAINT, "faint")
enum hidden_lines { HIDDEN_LINES_LIST(ENUMERATOR) };

#define CROWDED_LINES_LIST(X) \
    X(CROWDED_AUTO, "auto") X(CROWDED_THIN, "thin") X(CROWDED_KEEP, "keep")
enum crowded_lines { CROWDED_LINES_LIST(ENUMERATOR) };

#define ORBIT_LIST(X) \
    X(ORBIT_CAMERA, "camera") X(ORBIT_LIGHT, "light")
enum orbit { ORBIT_LIST(ENUMERATOR) };

#define ANTIALIAS_LIST(X) \
    X(ANTIALIAS_AUTO, "auto") X(ANTIALIAS_OFF, "off") X(ANTIALIAS_BEST, "best")
enum antialias { ANTIALIAS_LIST(ENUMERATOR) };

#define COMPRESSION_LIST(X) \
    X(COMPRESSION_FAST, "fast") X(COMPRESSION_SMALL, "small")
enum compression { COMPRESSION_LIST(ENUMERATOR) };

#define PASS_LIST(X) \
    X(PASS_COLOR, "color") X(PASS_SHADING, "shading") X(PASS_EDGES, "edges") \
    X(PASS_DEPTH, "depth") X(PASS_NORMALS, "normals") X(PASS_PARTS, "parts")
enum pass { PASS_LIST(ENUMERATOR) };
// clang-format on

#endif
