#include "server/commands/files/folder.h"

#include <errno.h>
#include <fts.h>
#include <jansson.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "renderer/import/formats/format.h"
#include "server/support/disk.h"

size_t stem_length(const char *path) {
    const char *name = base_name(path);
    size_t length = strlen(name);
    if (length > strlen(".gz") && has_extension(name, (const char *[]){"gz", NULL}))
        length -= strlen(".gz");
    const char *dot = memrchr(name, '.', length);
    return (size_t)((dot && dot != name ? dot : name + length) - path);
}

static bool is_model_type(const char *type, int length) {
#define X(name) &name##_format,
    const struct format *const formats[] = {&threemf_format, MODEL_FORMATS(X)};
#undef X
    char wanted[NAME_MAX + 3], known[128];
    snprintf(wanted, sizeof wanted, " %.*s ", length, type);
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        snprintf(known, sizeof known, " zip %s ",
                 formats[i]->extensions ? formats[i]->extensions : "");
        if (length && strcasestr(known, wanted))
            return true;
    }
    return false;
}

/* Invalid JSON counts as a job if it contains "model", so that its error is reported. */
static bool is_job_file(const char *path) {
    FILE *file = fopen(path, "re");
    if (!file)
        return true;
    char start[1 << 12];
    size_t size = fread(start, 1, sizeof start, file);
    rewind(file);
    json_t *tree = json_loadf(file, 0, NULL);
    fclose(file);
    bool is_job = tree ? json_object_get(tree, "model") != NULL
                       : memmem(start, size, "\"model\"", strlen("\"model\"")) != NULL;
    json_decref(tree);
    return is_job;
}

/* By name, since a folder may hold much else, and companions must not be drawn. */
static bool is_drawn(const char *path) {
    const char *dot = path + stem_length(path);
    if (!strcasecmp(dot, ".json"))
        return is_job_file(path);
    return *dot && is_model_type(dot + 1, (int)strcspn(dot + 1, "."));
}

static bool is_listed(const FTSENT *entry) {
    switch (entry->fts_info) {
    case FTS_DNR:
    case FTS_ERR:
        return true;
    case FTS_F:
    case FTS_NS:
    case FTS_SLNONE:
        return is_drawn(entry->fts_path);
    default:
        return false;
    }
}

static bool add_entry(struct folder_list *list, const char *path, size_t folder_length) {
    struct folder_entry *entries = reallocarray(list->entries, list->count + 1, sizeof *entries);
    if (!entries)
        return false;
    list->entries = entries;
    char *copy = strdup(path);
    if (!copy)
        return false;
    const char *relative = copy + folder_length + strspn(copy + folder_length, "/");
    entries[list->count++] = (struct folder_entry){copy, relative, stem_length(relative)};
    return true;
}

static int compare_entries(const void *first, const void *second) {
    const struct folder_entry *a = first, *b = second;
    int order = memcmp(a->relative, b->relative, a->stem < b->stem ? a->stem : b->stem);
    if (order || a->stem == b->stem)
        return order ? order : strcmp(a->relative, b->relative);
    return a->stem < b->stem ? -1 : 1;
}

bool folder_list(struct folder_list *list, const char *folder, struct error *error) {
    *list = (struct folder_list){0};
    FTS *walk = fts_open((char *[]){(char *)folder, NULL}, FTS_LOGICAL | FTS_NOCHDIR, NULL);
    if (!walk)
        return error_set(error, ERROR_INTERNAL, "cannot read %s: %s", folder, strerror(errno));
    bool added = true;
    for (FTSENT *entry; added && (entry = fts_read(walk));)
        if (entry->fts_level > FTS_ROOTLEVEL && entry->fts_name[0] == '.')
            fts_set(walk, entry, FTS_SKIP);
        else if (is_listed(entry))
            added = add_entry(list, entry->fts_path, strlen(folder));
    fts_close(walk);
    if (list->count)
        qsort(list->entries, list->count, sizeof *list->entries, compare_entries);
    return added || error_no_memory(error);
}

void folder_list_finish(struct folder_list *list) {
    for (size_t i = 0; i < list->count; i++)
        free(list->entries[i].path);
    free(list->entries);
}
