#include "renderer/import/decode/refusals.h"

#include <ctype.h>

#include "renderer/import/formats/mtl.h"
#include "renderer/import/input/bytes.h"
#include "renderer/import/input/scanner.h"

#define READABLE "STL, OBJ, PLY, OFF, glTF, GLB, 3MF, FBX, COLLADA, STEP, IGES or Bezier patches"

enum { SIGN_REACH = 1024, HEADER_REACH = 1 << 14, SHOWN_BYTES = 24, POINT_LINES = 3 };

static const char from_cad[] = "export STEP or a mesh (STL, 3MF or glTF) from your CAD program";
static const char from_ifc[] = "convert it to glTF or OBJ, as IfcConvert does";
static const char from_editor[] = "export it as glTF, OBJ or STL";
static const char from_points[] = "make a mesh of it first, and save that as PLY";
static const char from_archive[] = "send the model itself, or a zip or gzip of it";
static const char from_image[] = "send the model as the model, and images beside it";

static const struct sign {
    const char *text;
    size_t reach; /* how far into the file it may end; 0 if it must start the file */
    const char *what, *remedy;
} signs[] = {
    {"'IFC2", HEADER_REACH, "an IFC building model", from_ifc},
    {"'IFC4", HEADER_REACH, "an IFC building model", from_ifc},
    {"<ifcXML", SIGN_REACH, "an IFC building model", from_ifc},
    {"ISO-10303-21", SIGN_REACH, "a STEP file with other text before its start",
     "remove that text"},
    {"iso_10303_28", SIGN_REACH, "a STEP-XML file", from_cad},
    {"S      1", 80, "an IGES file whose records are not 80 columns wide", from_cad},
    {"S0000001", 80, "an IGES file whose records are not 80 columns wide", from_cad},
    {"C      1", 80, "a compressed IGES file", from_cad},
    {"**ABCDEFGHIJKLMNOPQRSTUVWXYZ", 0, "a Parasolid file", from_cad},
    {"DBRep_DrawableShape", SIGN_REACH, "an Open CASCADE BREP file", from_cad},
    {"3D Geometry File Format", 0, "a Rhino 3DM file", from_cad},
    {"V5_CFV2", 0, "a CATIA file", from_cad},
    {"\xd0\xcf\x11\xe0", 0, "a SolidWorks, Inventor, 3ds Max or Office document", from_cad},
    {"AC10", 0, "an AutoCAD DWG file", from_cad},
    {"$ACADVER", SIGN_REACH, "a DXF file", from_cad},
    {"AutoCAD Binary DXF", 0, "a DXF file", from_cad},
    {"<amf", SIGN_REACH, "an AMF file", "export it as 3MF or STL"},
    {"BLENDER", 0, "a Blender file", from_editor},
    {"SketchUp Model", 64, "a SketchUp file", from_editor},
    {"PXR-USDC", 0, "a USD file", from_editor},
    {"#usda", 0, "a USD file", from_editor},
    {"#VRML", 0, "a VRML file", from_editor},
    {"<X3D", SIGN_REACH, "an X3D file", from_editor},
    {"Ogawa", 0, "an Alembic file", from_editor},
    {"# vtk DataFile", 0, "a VTK file", from_editor},
    {"<VTKFile", SIGN_REACH, "a VTK file", from_editor},
    {"DRACO", 0, "a bare Draco stream", "wrap it in a glTF file"},
    {"LASF", 0, "a LAS point cloud", from_points},
    {"ASTM-E57", 0, "an E57 point cloud", from_points},
    {"# .PCD", 0, "a PCD point cloud", from_points},
    {";FLAVOR:", SIGN_REACH, "G-code", "send the STL or 3MF that it was sliced from"},
    {"Rar!", 0, "a RAR archive", from_archive},
    {"7z\xbc\xaf", 0, "a 7z archive", from_archive},
    {"\xfd"
     "7zXZ",
     0, "an xz archive", from_archive},
    {"BZh9", 0, "a bzip2 archive", from_archive},
    {"\x28\xb5\x2f\xfd", 0, "a Zstandard archive (or a compressed Blender file)", from_archive},
    {"ustar", 262, "a tar archive", from_archive},
    {"\x89PNG", 0, "a PNG image", from_image},
    {"\xff\xd8\xff", 0, "a JPEG image", from_image},
    {"WEBPVP8", 15, "a WebP image", from_image},
    {"GIF8", 0, "a GIF image", from_image},
    {"<svg", SIGN_REACH, "an SVG drawing", "extrude it to a mesh first"},
    {"%PDF", 0, "a PDF document", "send the model itself"},
    {"<html", SIGN_REACH, "a web page", "download the raw model, not the page that shows it"},
    {"<!DOCTYPE html", SIGN_REACH, "a web page",
     "download the raw model, not the page that shows it"},
    {"version https://git-lfs", 0, "a Git LFS pointer", "fetch the real file with `git lfs pull`"},
};

static const struct sign *find_sign(const struct file *file) {
    for (const struct sign *sign = signs; sign < signs + sizeof signs / sizeof *signs; sign++)
        if (file_find(file, sign->text, sign->reach ? sign->reach : strlen(sign->text)))
            return sign;
    return NULL;
}

/* Its first chunk, tagged "MM", gives the size of the whole file. */
static bool is_3ds(const struct file *file) {
    return file->size > 6 && file_starts_with(file, "MM") && load_u32(file->data + 2) == file->size;
}

bool refusal_knows(const struct file *file) {
    return find_sign(file) || is_3ds(file);
}

static bool is_list_of_points(const struct file *file) {
    struct scanner scanner = scanner_over(file, "", NULL);
    scanner.commas = true;
    scan_line(&scanner); /* perhaps a count, or the columns' names */
    double point[3];
    int lines = 0;
    while (lines < POINT_LINES && scan_line(&scanner) && scan_numbers(&scanner, point, 3) == 3)
        lines++;
    return lines == POINT_LINES;
}

static bool refuse_by_name(const char *what, const char *remedy, struct error *error) {
    return error_set(error, ERROR_UNKNOWN_FORMAT,
                     "This is %s, which Inkpot does not read; %s. It reads " READABLE ".", what,
                     remedy);
}

bool refuse_unknown_file(const struct file *file, struct error *error) {
    const struct sign *sign = find_sign(file);
    if (sign)
        return refuse_by_name(sign->what, sign->remedy, error);
    if (is_3ds(file))
        return refuse_by_name("a 3DS file", from_editor, error);
    if (explain_if_lines_joined(file, error))
        return false;
    if (mtl_recognise(file))
        return error_set(
            error, ERROR_UNKNOWN_FORMAT,
            "This is an MTL material library; send the OBJ file as the model, and this beside it.");
    if (is_list_of_points(file))
        return refuse_by_name("a list of points (a point cloud)", from_points, error);
    char start[SHOWN_BYTES + 1] = "";
    for (size_t i = 0; i < SHOWN_BYTES && i < file->size; i++)
        start[i] = file->data[i] >= ' ' && file->data[i] < 0x7f ? (char)file->data[i] : '.';
    return error_set(error, ERROR_UNKNOWN_FORMAT,
                     "The file (%zu bytes, starting \"%s\") is in no format that Inkpot reads; "
                     "send " READABLE ". With curl, use --data-binary @FILE: -d damages files.",
                     file->size, start);
}

bool refuse_zip_without_model(struct error *error) {
    return error_set(error, ERROR_UNKNOWN_FORMAT,
                     "The zip holds no model that Inkpot reads; it needs one in " READABLE ".");
}

/* The end of one OBJ vertex run into the start of the next, as in "1.0v 2". */
static bool has_joined_vertices(const struct file *text) {
    for (size_t i = 1; i + 1 < text->size; i++)
        if (tolower(text->data[i]) == 'v' && isblank(text->data[i + 1]) &&
            (isdigit(text->data[i - 1]) || text->data[i - 1] == ' '))
            return true;
    return false;
}

bool explain_if_lines_joined(const struct file *text, struct error *error) {
    static const char *const joins[] = {"loopvertex", "plyformat", "loop  ", "loop\t"};
    struct scanner scanner = scanner_over(text, "", NULL);
    scan_line(&scanner);
    if (scanner.line > 1 || scanner.next_line < scanner.end || memchr(text->data, 0, text->size))
        return false;
    bool joined =
        has_joined_vertices(text) || (file_find(text, "OFF", 8) && text->size > SHOWN_BYTES);
    for (size_t i = 0; i < sizeof joins / sizeof *joins; i++)
        joined |= file_find(text, joins[i], SIGN_REACH) != NULL;
    if (!joined || file_starts_with(text, "{") || file_starts_with(text, "<"))
        return false;
    error_set(error, ERROR_BAD_MODEL,
              "The model is all on one line: its line breaks were stripped, as `curl -d @FILE` "
              "does; send it with `curl --data-binary @FILE`.");
    return true;
}
