#include "server/models/sources.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/models/store.h"
#include "server/support/hex.h"

enum origin { STORED_MODEL, LIBRARY_MODEL, LIBRARY_IMAGE };

/* One for each thing named, however often the job names it. */
struct loaded_source {
    struct loaded_source *next;
    struct sources *sources;
    enum origin origin;
    bool found;
    struct digest digest;
    struct bundle files; /* empty until it is read */
    char name[];
};

static struct loaded_source *find_or_add(struct sources *sources, enum origin origin,
                                         const char *name, struct error *error) {
    char path[PATH_MAX];
    if (origin != STORED_MODEL && sources->folder && name[0] != '/') {
        snprintf(path, sizeof path, "%s/%s", sources->folder, name);
        name = path;
    }
    for (struct loaded_source *loaded = sources->loaded; loaded; loaded = loaded->next)
        if (loaded->origin == origin && !strcmp(loaded->name, name))
            return loaded;
    size_t size = strlen(name) + 1;
    struct loaded_source *loaded = malloc(sizeof *loaded + size);
    if (!loaded) {
        error_no_memory(error);
        return NULL;
    }
    *loaded = (struct loaded_source){.next = sources->loaded, .sources = sources, .origin = origin};
    memcpy(loaded->name, name, size);
    return sources->loaded = loaded;
}

/* `digest` is set only for a library model. All of a job's files share one budget. */
static bool read_files(struct loaded_source *loaded, struct digest *digest, struct error *error) {
    struct sources *sources = loaded->sources;
    struct bundle *files = &loaded->files;
    uint64_t budget = sources->limits->max_bytes - sources->bytes_read;
    bool done;
    if (loaded->origin == STORED_MODEL)
        done = store_read(sources->data_dir, &loaded->digest, files, &budget, error);
    else if (loaded->origin == LIBRARY_MODEL)
        done = library_read_model(sources->library, loaded->name, files, digest, &budget,
                                  sources->limits, error);
    else
        done = library_read_file(sources->library, loaded->name, files, &budget, error);
    if (done)
        sources->bytes_read = sources->limits->max_bytes - budget;
    else
        bundle_finish(files);
    return done;
}

static bool load_model(void *context, struct file_set *files, struct error *error) {
    struct loaded_source *loaded = context;
    struct digest digest = loaded->digest;
    if (!loaded->files.count && !read_files(loaded, &digest, error))
        return false;
    /* New content must not be cached under the old digest. */
    if (memcmp(&digest, &loaded->digest, sizeof digest)) {
        bundle_finish(&loaded->files);
        return error_set(error, ERROR_UNAVAILABLE, "\"%s\" changed while it was read; try again.",
                         loaded->name);
    }
    *files = bundle_files(&loaded->files);
    return true;
}

static bool describe(struct loaded_source *loaded, struct source *source) {
    const struct sources *sources = loaded->sources;
    bool lasts = sources->recurring || loaded->origin == STORED_MODEL;
    loaded->found = true;
    *source = (struct source){.kind = SOURCE_FILES,
                              .digest = loaded->digest,
                              .load = load_model,
                              .load_context = loaded,
                              .recurring = sources->recurring,
                              .derived = lasts ? sources->derived : NULL};
    return true;
}

static bool find_stored(void *context, const char *id, struct source *source, struct error *error) {
    struct sources *sources = context;
    struct loaded_source *loaded = find_or_add(sources, STORED_MODEL, id, error);
    if (!loaded)
        return false;
    hex_read(id, &loaded->digest);
    return store_has(sources->data_dir, &loaded->digest, error) && describe(loaded, source);
}

static bool find_model(void *context, const char *path, struct source *source,
                       struct error *error) {
    struct sources *sources = context;
    struct loaded_source *loaded = find_or_add(sources, LIBRARY_MODEL, path, error);
    sources->used_library = true;
    return loaded &&
           (loaded->found ||
            library_cached_digest(sources->library, loaded->name, &loaded->digest) ||
            read_files(loaded, &loaded->digest, error)) &&
           describe(loaded, source);
}

static bool find_image(void *context, const char *path, struct file *image, struct error *error) {
    struct sources *sources = context;
    struct loaded_source *loaded = find_or_add(sources, LIBRARY_IMAGE, path, error);
    sources->used_library = true;
    if (!loaded || (!loaded->files.count && !read_files(loaded, NULL, error)))
        return false;
    *image = bundle_files(&loaded->files).files[0];
    return true;
}

struct finder sources_finder(struct sources *sources) {
    return (struct finder){.stored = find_stored,
                           .library = sources->library ? find_model : NULL,
                           .image = sources->library ? find_image : NULL,
                           .context = sources};
}

void sources_watch(struct job *job, struct import_progress *progress) {
    for (size_t i = 0; i < job->model_count; i++)
        ((struct model_spec *)job->models)[i].source.progress = progress;
}

void sources_finish(struct sources *sources) {
    while (sources->loaded) {
        struct loaded_source *loaded = sources->loaded;
        sources->loaded = loaded->next;
        bundle_finish(&loaded->files);
        free(loaded);
    }
}
