#include "server/support/disk.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "renderer/base/memory_budget.h"

static bool past_budget(const char *name, uint64_t budget, struct error *error) {
    return error_set(error, ERROR_TOO_LARGE,
                     "\"%s\" is larger than the %" PRIu64
                     " bytes left for this job's files; raise --max-body.",
                     name, budget);
}

/* The caller frees `*data`, after a failure too. */
static bool read_to_end(int fd, const char *name, uint64_t budget, uint8_t **data, size_t *size,
                        struct error *error) {
    struct stat status;
    size_t expected = fstat(fd, &status) == 0 && status.st_size > 0 ? (size_t)status.st_size : 0;
    size_t capacity = 0;
    while (*size <= budget && expected <= budget) {
        if (*size == capacity) {
            capacity = capacity ? 2 * capacity : expected + 1;
            if (!memory_check(capacity - *size, error))
                return false;
            uint8_t *grown = realloc(*data, capacity);
            if (!grown)
                return error_no_memory(error);
            *data = grown;
        }
        ssize_t count = read(fd, *data + *size, capacity - *size);
        if (count == 0) {
            (*data)[*size] = '\0';
            return true;
        }
        if (count > 0)
            *size += (size_t)count;
        else if (errno != EINTR)
            return error_set(error, ERROR_INTERNAL, "\"%s\" cannot be read: %s.", name,
                             strerror(errno));
    }
    return past_budget(name, budget, error);
}

bool bundle_read(struct bundle *bundle, int fd, const char *name, uint64_t *budget,
                 struct error *error) {
    struct file *files = reallocarray(bundle->files, bundle->count + 1, sizeof *files);
    if (!files)
        return error_no_memory(error);
    bundle->files = files;
    uint8_t *data = NULL;
    size_t size = 0;
    char *copy = strdup(name);
    if (!(copy ? read_to_end(fd, name, *budget, &data, &size, error) : error_no_memory(error))) {
        free(data);
        free(copy);
        return false;
    }
    files[bundle->count++] = (struct file){copy, data, size};
    *budget -= size;
    return true;
}

struct file_set bundle_files(const struct bundle *bundle) {
    return (struct file_set){bundle->files, bundle->count};
}

void bundle_finish(struct bundle *bundle) {
    for (size_t i = 0; i < bundle->count; i++) {
        free((void *)bundle->files[i].name);
        free((void *)bundle->files[i].data);
    }
    free(bundle->files);
    *bundle = (struct bundle){0};
}

bool write_all(int fd, const void *data, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t count = write(fd, (const char *)data + done, size - done);
        if (count >= 0)
            done += (size_t)count;
        else if (errno != EINTR)
            return false;
    }
    return true;
}

static void sync_parent(const char *folder) {
    char parent[PATH_MAX];
    snprintf(parent, sizeof parent, "%s/..", folder);
    int fd = open(parent, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
}

bool make_folders(const char *path) {
    char folder[PATH_MAX];
    if (snprintf(folder, sizeof folder, "%s/", path) >= (int)sizeof folder) {
        errno = ENAMETOOLONG;
        return false;
    }
    for (char *slash = folder; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        if (mkdir(folder, 0777) == 0)
            sync_parent(folder);
        else if (errno != EEXIST)
            return false;
    }
    return access(folder, X_OK) == 0;
}

const char *base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool has_extension(const char *name, const char *const *extensions) {
    const char *dot = strrchr(name, '.');
    for (; dot && *extensions; extensions++)
        if (!strcasecmp(dot + 1, *extensions))
            return true;
    return false;
}

bool is_asset_name(const char *name) {
    return has_extension(name, (const char *[]){"bin", "bmp", "dds", "gif", "jpeg", "jpg", "ktx2",
                                                "png", "tga", "tif", "tiff", "webp", NULL});
}

bool is_material_name(const char *name) {
    return has_extension(name, (const char *[]){"mtl", NULL});
}
