/* An FBX file, binary or text, parsed into a tree of records. It borrows the file. */
#ifndef INKPOT_IMPORT_FORMATS_FBX_FBX_TREE_H
#define INKPOT_IMPORT_FORMATS_FBX_FBX_TREE_H

#include "renderer/import/input/inventory.h"
#include "renderer/import/input/scanner.h"

#define FBX_BINARY_MAGIC "Kaydara FBX Binary"

enum { FBX_FIRST_VERSION = 7000 };

enum fbx_kind { FBX_NUMBER, FBX_STRING, FBX_TEXT_ARRAY, FBX_RAW_ARRAY, FBX_DEFLATED_ARRAY };

/* An array stays as the file has it until it is asked for: most are animation. */
struct fbx_value {
    enum fbx_kind kind;
    char type; /* of a binary array's items, by the format's letter */
    bool is_big_endian;
    struct word bytes;
    double number;
    int64_t integer; /* the same number, exact if it is an id; or an array's length */
};

/* Its descendants follow it in memory. */
struct fbx_record {
    struct word name;
    const struct fbx_value *values;
    size_t value_count, descendants;
};

struct fbx_tree {
    GROWING(struct fbx_record) records; /* the first holds all the others */
    GROWING(struct fbx_value) values;
    bool is_binary;
};

struct fbx_numbers {
    double *items;
    size_t count;
};

/* Refuses a version before FBX_FIRST_VERSION. Finish the tree on failure too. */
bool fbx_tree_init(struct fbx_tree *tree, const struct file *file, struct error *error);
void fbx_tree_finish(struct fbx_tree *tree);

/* These take NULL for a record that is absent. The first child comes after NULL. */
const struct fbx_record *fbx_next_child(const struct fbx_record *parent,
                                        const struct fbx_record *last);
const struct fbx_record *fbx_child(const struct fbx_record *parent, const char *name);
double fbx_number(const struct fbx_record *record, size_t place, double fallback);
/* Empty if the value is no string. */
struct word fbx_string(const struct fbx_record *record, size_t place);
size_t fbx_array_length(const struct fbx_record *record);
/* The record's array, in the inventory's memory. */
bool fbx_load_numbers(struct inventory *inventory, const struct fbx_record *record,
                      struct fbx_numbers *numbers);

#define FOR_EACH_RECORD(child, parent) \
    for (const struct fbx_record *child = NULL; (child = fbx_next_child(parent, child));) // NOLINT

bool fbx_equals(struct word word, const char *text);
/* Sets the error and returns false. */
bool fbx_damaged(struct error *error, const char *cause);

#endif
