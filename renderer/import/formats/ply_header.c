#include "renderer/import/formats/ply_header.h"

#include <stdlib.h>

/* Takes the next word if it is among one of the choices, and says which. */
static bool read_choice(struct scanner *scanner, const char *const *choices, int count,
                        int *choice) {
    struct scanner before = *scanner;
    struct word word = scan_word(scanner);
    for (*choice = 0; *choice < count; ++*choice)
        if (word_among(word, choices[*choice]))
            return true;
    *scanner = before;
    return false;
}

static bool read_type(struct scanner *scanner, enum scalar *type) {
    static const char *const names[] = {"char int8",     "uchar uint8",   "short int16",
                                        "ushort uint16", "int int32",     "uint uint32",
                                        "float float32", "double float64"};
    int choice;
    bool known = read_choice(scanner, names, SCALAR_DOUBLE + 1, &choice);
    *type = known ? choice : SCALAR_INT8;
    return known || scan_expected(scanner, "a type such as float or uchar");
}

static bool read_format(struct ply_header *header, struct scanner *scanner) {
    static const char *const names[] = {"ascii", "binary_little_endian", "binary_big_endian"};
    int choice;
    if (!read_choice(scanner, names, PLY_BIG_ENDIAN + 1, &choice))
        return scan_expected(scanner, "ascii, binary_little_endian or binary_big_endian");
    header->encoding = choice;
    return true;
}

static bool read_element(struct ply_header *header, struct scanner *scanner) {
    static const char *const names[] = {"vertex vertices", "face faces", "tristrips"};
    int choice;
    if (!read_choice(scanner, names, PLY_OTHER, &choice))
        scan_word(scanner);
    struct ply_element element = {.kind = choice, .first_property = header->properties.count};
    return (scan_count(scanner, &element.count) || scan_expected(scanner, "a count")) &&
           APPEND(header->elements, element, scanner->error);
}

static bool read_property(struct ply_header *header, struct scanner *scanner) {
    static const char *const roles[PLY_IGNORED] = {"x",
                                                   "y",
                                                   "z",
                                                   "nx normal_x",
                                                   "ny normal_y",
                                                   "nz normal_z",
                                                   "s u texture_u texture_s",
                                                   "t v texture_v texture_t",
                                                   "red r diffuse_red",
                                                   "green g diffuse_green",
                                                   "blue b diffuse_blue",
                                                   "alpha diffuse_alpha",
                                                   "texnumber",
                                                   "vertex_indices vertex_index",
                                                   "texcoord"};
    if (!header->elements.count)
        return scan_fail(scanner, "has a property before any element; export it again");
    struct ply_property property = {0};
    int choice;
    property.is_list = read_choice(scanner, (const char *[]){"list"}, 1, &choice);
    if ((property.is_list && !read_type(scanner, &property.length_type)) ||
        !read_type(scanner, &property.type))
        return false;
    read_choice(scanner, roles, PLY_IGNORED, &choice);
    bool should_be_list = choice == PLY_CORNERS || choice == PLY_CORNER_UVS;
    property.role = property.is_list == should_be_list ? choice : PLY_IGNORED;

    struct ply_element *element = &header->elements.items[header->elements.count - 1];
    element->property_count++;
    element->has[property.role] = true;
    if (property.role == PLY_RED)
        element->color_type = property.type;
    return APPEND(header->properties, property, scanner->error);
}

bool ply_header_init(struct ply_header *header, struct scanner *scanner) {
    *header = (struct ply_header){0};
    bool read = true;
    while (read && scan_line(scanner)) {
        struct word keyword = scan_word(scanner);
        if (word_is(keyword, "end_header"))
            return true;
        if (word_is(keyword, "format"))
            read = read_format(header, scanner);
        else if (word_is(keyword, "element"))
            read = read_element(header, scanner);
        else if (word_is(keyword, "property"))
            read = read_property(header, scanner);
        else if (word_is(keyword, "comment") && word_is(scan_word(scanner), "texturefile"))
            read = APPEND(header->textures, word_unquoted(scan_rest(scanner)), scanner->error);
    }
    return read && scan_expected(scanner, "\"end_header\"");
}

void ply_header_finish(struct ply_header *header) {
    free(header->elements.items);
    free(header->properties.items);
    free(header->textures.items);
}
