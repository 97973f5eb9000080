#include "server/models/sources.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/hex.h"
#include "server/models/store.h"

enum origin { STORED_MODEL, LIBRARY_MODEL, LIBRARY_IMAGE };

/* One for each thing named, however often the job names it. */
struct holding {
    struct holding *next;
    struct sources *sources;
    enum origin origin;
    bool found;
    struct digest digest;
    struct bundle files; /* empty until it is read */
    char name[];
};

static struct holding *hold(struct sources *sources, enum origin origin, const char *name,
                            struct error *error) {
    char path[PATH_MAX];
    if (origin != STORED_MODEL && sources->folder && name[0] != '/') {
        snprintf(path, sizeof path, "%s/%s", sources->folder, name);
        name = path;
    }
    for (struct holding *holding = sources->holdings; holding; holding = holding->next)
        if (holding->origin == origin && !strcmp(holding->name, name))
            return holding;
    size_t size = strlen(name) + 1;
    struct holding *holding = malloc(sizeof *holding + size);
    if (!holding) {
        error_no_memory(error);
        return NULL;
    }
    *holding = (struct holding){.next = sources->holdings, .sources = sources, .origin = origin};
    memcpy(holding->name, name, size);
    return sources->holdings = holding;
}

/* `digest` is set only for a library model. All of a job's files share one budget. */
static bool read_files(struct holding *holding, struct digest *digest, struct error *error) {
    struct sources *sources = holding->sources;
    struct bundle *files = &holding->files;
    uint64_t budget = sources->limits->max_bytes - sources->bytes_read;
    bool done;
    if (holding->origin == STORED_MODEL)
        done = store_read(sources->data_dir, &holding->digest, files, &budget, error);
    else if (holding->origin == LIBRARY_MODEL)
        done = library_read_model(sources->library, holding->name, files, digest, &budget,
                                  sources->limits, error);
    else
        done = library_read_file(sources->library, holding->name, files, &budget, error);
    if (done)
        sources->bytes_read = sources->limits->max_bytes - budget;
    else
        bundle_finish(files);
    return done;
}

static bool load_model(void *context, struct file_set *files, struct error *error) {
    struct holding *holding = context;
    struct digest digest = holding->digest;
    if (!holding->files.count && !read_files(holding, &digest, error))
        return false;
    /* New content must not be cached under the old digest. */
    if (memcmp(&digest, &holding->digest, sizeof digest)) {
        bundle_finish(&holding->files);
        return error_set(error, ERROR_UNAVAILABLE, "\"%s\" changed while it was read; try again.",
                         holding->name);
    }
    *files = bundle_files(&holding->files);
    return true;
}

static bool describe(struct holding *holding, struct source *source) {
    holding->found = true;
    *source = (struct source){.kind = SOURCE_FILES,
                              .digest = holding->digest,
                              .load = load_model,
                              .load_context = holding,
                              .recurring = holding->sources->recurring};
    return true;
}

static bool find_stored(void *context, const char *id, struct source *source, struct error *error) {
    struct sources *sources = context;
    struct holding *holding = hold(sources, STORED_MODEL, id, error);
    if (!holding)
        return false;
    hex_read(id, &holding->digest);
    return store_has(sources->data_dir, &holding->digest, error) && describe(holding, source);
}

static bool find_model(void *context, const char *path, struct source *source,
                       struct error *error) {
    struct sources *sources = context;
    struct holding *holding = hold(sources, LIBRARY_MODEL, path, error);
    sources->used_library = true;
    return holding &&
           (holding->found || library_recall(sources->library, holding->name, &holding->digest) ||
            read_files(holding, &holding->digest, error)) &&
           describe(holding, source);
}

static bool find_image(void *context, const char *path, struct file *image, struct error *error) {
    struct sources *sources = context;
    struct holding *holding = hold(sources, LIBRARY_IMAGE, path, error);
    sources->used_library = true;
    if (!holding || (!holding->files.count && !read_files(holding, NULL, error)))
        return false;
    *image = bundle_files(&holding->files).files[0];
    return true;
}

struct finder sources_finder(struct sources *sources) {
    return (struct finder){.stored = find_stored,
                           .library = sources->library ? find_model : NULL,
                           .image = sources->library ? find_image : NULL,
                           .context = sources};
}

void sources_finish(struct sources *sources) {
    while (sources->holdings) {
        struct holding *holding = sources->holdings;
        sources->holdings = holding->next;
        bundle_finish(&holding->files);
        free(holding);
    }
}
