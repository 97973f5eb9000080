#include "server/models/companions.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "renderer/base/memory_budget.h"
#include "renderer/import/import.h"
#include "server/models/beneath.h"
#include "server/request/query.h"

struct stamp stamp_of(int fd) {
    struct stat status;
    if (fd < 0 || fstat(fd, &status) != 0)
        return (struct stamp){0};
    /* Unsigned, because a file's times can be set to anything. */
    const uint64_t second = 1000000000;
    return (struct stamp){status.st_dev, status.st_ino, (uint64_t)status.st_size,
                          (int64_t)(status.st_mtim.tv_sec * second + status.st_mtim.tv_nsec),
                          (int64_t)(status.st_ctim.tv_sec * second + status.st_ctim.tv_nsec)};
}

/* The length of a path's folders, with their last slash of either kind. */
static int folder_length(const char *path) {
    int length = (int)strlen(path);
    while (length && path[length - 1] != '/' && path[length - 1] != '\\')
        length--;
    return length;
}

static int open_beside(const struct place *model, const char *folder, const char *name) {
    char path[PATH_MAX];
    int length = snprintf(path, sizeof path, "%.*s%s%s", folder_length(model->path), model->path,
                          folder, name);
    return length < PATH_MAX ? open_beneath_any_case(model->root, path) : -1;
}

/* Exporters write paths from their own machines, so a file is also sought by its name alone. */
static int open_named(const struct place *model, const char *folder, const char *name) {
    const char *const usual[] = {folder, "", "textures/", "../textures/"};
    int fd = name[0] == '/' ? open_beneath(model->root, name) : -1;
    if (fd < 0)
        fd = open_beside(model, folder, name);
    if (fd < 0 && *folder)
        fd = open_beside(model, "", name);
    for (size_t i = 0; fd < 0 && i < sizeof usual / sizeof *usual; i++)
        fd = open_beside(model, usual[i], name + folder_length(name));
    return fd;
}

static int open_reference(const struct place *model, const struct reference *reference) {
    char name[PATH_MAX];
    int fd = open_named(model, reference->folder, reference->name);
    if (fd < 0 && strchr(reference->name, '%')) { /* glTF and COLLADA hold URIs */
        snprintf(name, sizeof name, "%s", reference->name);
        percent_decode(name, false);
        fd = open_named(model, reference->folder, name);
    }
    if (fd < 0 && is_material_name(reference->name)) { /* renamed along with its model */
        const char *own = model->path + folder_length(model->path), *dot = strrchr(own, '.');
        snprintf(name, sizeof name, "%.*s.mtl", dot ? (int)(dot - own) : NAME_MAX, own);
        fd = open_beside(model, "", name);
    }
    return fd;
}

struct listing {
    struct references *references;
    const char *folder;
    bool short_of_memory;
};

static void note_reference(void *context, const char *name) {
    struct listing *listing = context;
    struct references *references = listing->references;
    if (references->count == MAX_FILES - 1 || strlen(name) >= PATH_MAX)
        return;
    for (size_t i = 0; i < references->count; i++)
        if (!strcmp(references->items[i].name, name))
            return;
    struct reference *items = reallocarray(references->items, references->count + 1, sizeof *items);
    if (!items) {
        listing->short_of_memory = true;
        return;
    }
    references->items = items;
    struct reference *added = &items[references->count++];
    *added = (struct reference){.name = strdup(name), .folder = strdup(listing->folder)};
    listing->short_of_memory |= !added->name || !added->folder;
}

static bool list_references(const struct file *file, const char *folder,
                            struct references *references, const struct limits *limits,
                            struct error *error) {
    struct listing listing = {references, folder, false};
    struct error failure = {0};
    /* What is wrong with the file itself is for the import to say. */
    if (!import_list_references(file, limits, note_reference, &listing, &failure) &&
        error_status(failure.code) >= 500) {
        *error = failure;
        return false;
    }
    return listing.short_of_memory ? error_no_memory(error) : limits_check_time(limits, error);
}

bool companions_gather(const struct place *model, struct bundle *files,
                       struct references *references, uint64_t *budget, const struct limits *limits,
                       struct error *error) {
    if (!list_references(files->files, "", references, limits, error))
        return false;
    for (size_t i = 0; i < references->count; i++) { /* the list grows on the way */
        if (!limits_check_time(limits, error))
            return false;
        struct reference *reference = &references->items[i];
        int fd = open_reference(model, reference);
        if (fd < 0)
            continue;
        reference->stamp = stamp_of(fd);
        bool loaded = bundle_read(files, fd, reference->name, budget, error);
        close(fd);
        if (!loaded)
            return false;
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "%s%.*s", reference->folder, folder_length(reference->name),
                 reference->name);
        if (!is_asset_name(reference->name) &&
            !list_references(&files->files[files->count - 1], folder, references, limits, error))
            return false;
    }
    return true;
}

bool companions_unchanged(const struct place *model, const struct references *references) {
    for (size_t i = 0; i < references->count; i++) {
        int fd = open_reference(model, &references->items[i]);
        struct stamp stamp = stamp_of(fd);
        if (fd >= 0)
            close(fd);
        if (memcmp(&stamp, &references->items[i].stamp, sizeof stamp))
            return false;
    }
    return true;
}

void references_finish(struct references *references) {
    for (size_t i = 0; i < references->count; i++) {
        free(references->items[i].name);
        free(references->items[i].folder);
    }
    free(references->items);
    *references = (struct references){0};
}
