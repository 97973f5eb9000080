/* The header of a PLY file: which elements follow, and what each of their values means. */
#ifndef INKPOT_IMPORT_FORMATS_PLY_HEADER_H
#define INKPOT_IMPORT_FORMATS_PLY_HEADER_H

#include "renderer/import/input/array.h"
#include "renderer/import/input/bytes.h"
#include "renderer/import/input/scanner.h"

enum ply_role {
    PLY_X,
    PLY_NORMAL = PLY_X + 3,
    PLY_UV = PLY_NORMAL + 3,
    PLY_RED = PLY_UV + 2,
    PLY_ALPHA = PLY_RED + 3,
    PLY_TEXTURE,
    PLY_CORNERS,    /* a list */
    PLY_CORNER_UVS, /* a list */
    PLY_IGNORED,
    PLY_ROLE_COUNT
};

struct ply_property {
    enum ply_role role;
    enum scalar type;
    bool is_list;
    enum scalar length_type;
};

struct ply_element {
    enum { PLY_VERTICES, PLY_FACES, PLY_STRIPS, PLY_OTHER } kind;
    uint32_t count;
    size_t first_property, property_count;
    bool has[PLY_ROLE_COUNT];
    enum scalar color_type;
};

struct ply_header {
    enum { PLY_TEXT, PLY_LITTLE_ENDIAN, PLY_BIG_ENDIAN } encoding;
    GROWING(struct ply_element) elements;
    GROWING(struct ply_property) properties;
    GROWING(struct word) textures; /* from MeshLab's "comment TextureFile" lines */
};

/* Leaves the scanner on the header's last line. Call ply_header_finish on failure too. */
bool ply_header_init(struct ply_header *header, struct scanner *scanner);
void ply_header_finish(struct ply_header *header);

#endif
