/* Every file one import may read: those that were sent, and those inside archives. */
#ifndef INKPOT_IMPORT_BUNDLE_H
#define INKPOT_IMPORT_BUNDLE_H

#include "renderer/base/files.h"
#include "renderer/base/limits.h"
#include "renderer/import/array.h"

struct zip;

struct member {
    struct file file;    /* `data` is NULL until it is unpacked */
    const char *key;     /* see path_key */
    struct zip *archive; /* NULL for a file that was sent as it is */
    uint64_t place;      /* in the archive */
    bool consumed;       /* a reader has taken it in, and need not again */
};

struct bundle {
    const struct limits *limits;
    struct error *error;
    GROWING(struct member) members;
    const char *model_name; /* references start from its folder */
    uint64_t bytes_unpacked;
    GROWING(struct zip *) archives;
    GROWING(void *) kept;
};

void bundle_init(struct bundle *bundle, const struct limits *limits, struct error *error);
void bundle_release(struct bundle *bundle);
bool bundle_add(struct bundle *bundle, struct member member);

/* Memory that lasts as long as the bundle. NULL, with the error set, if it is short. */
void *bundle_allocate(struct bundle *bundle, size_t size);
char *bundle_copy_text(struct bundle *bundle, const char *text, size_t size);
/* The same for decompressed data, all of which together must stay within --max-body. */
void *bundle_allocate_unpacked(struct bundle *bundle, uint64_t size);

/* The file as text_init gives it. */
bool bundle_as_text(struct bundle *bundle, const struct file *file, struct file *text);

/* The member that a reference most likely means, or NULL. Valid until a member is added. */
struct member *bundle_find(const struct bundle *bundle, const char *reference);
/* Also accepts an image that was converted to another format but kept its name. */
struct member *bundle_find_image(const struct bundle *bundle, const char *reference);
/* The one member with this extension; NULL if there are none or several. */
struct member *bundle_find_only(const struct bundle *bundle, const char *extension);

#endif
