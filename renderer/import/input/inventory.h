/* Every file one import may read: those that were sent, and those inside archives. */
#ifndef INKPOT_IMPORT_INPUT_INVENTORY_H
#define INKPOT_IMPORT_INPUT_INVENTORY_H

#include "renderer/base/files.h"
#include "renderer/base/limits.h"
#include "renderer/import/input/array.h"

struct zip;

struct member {
    struct file file;    /* `data` is NULL until it is unpacked */
    const char *key;     /* see path_key */
    struct zip *archive; /* NULL for a file that was sent as it is */
    uint64_t place;      /* in the archive */
    bool consumed;       /* a reader has parsed it, and need not again */
    bool referenced;     /* another member names it, so it is not the top of an assembly */
};

struct inventory {
    const struct limits *limits;
    struct error *error;
    GROWING(struct member) members;
    const char *model_name; /* references start from its folder */
    uint64_t bytes_unpacked;
    GROWING(void *) archives; /* libzip's */
    GROWING(void *) kept;
};

void inventory_init(struct inventory *inventory, const struct limits *limits, struct error *error);
void inventory_finish(struct inventory *inventory);
bool inventory_add(struct inventory *inventory, struct member member);

/* Memory that lasts as long as the inventory. NULL, with the error set, if it is short. */
void *inventory_allocate(struct inventory *inventory, size_t size);
char *inventory_copy_text(struct inventory *inventory, const char *text, size_t size);
/* The same for decompressed data, all of which together must stay within --max-body. */
void *inventory_allocate_unpacked(struct inventory *inventory, uint64_t size);

/* The file as text_init gives it. */
bool inventory_as_text(struct inventory *inventory, const struct file *file, struct file *text);

/* The member that a reference most likely means, or NULL. Valid until a member is added. */
struct member *inventory_find(const struct inventory *inventory, const char *reference);
/* Also accepts an image that was converted to another format but kept its name. */
struct member *inventory_find_image(const struct inventory *inventory, const char *reference);
/* The one member with this extension; NULL if there are none or several. */
struct member *inventory_find_only(const struct inventory *inventory, const char *extension);

#endif
