#include "renderer/geometry/part_list.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "renderer/base/hash_table.h"
#include "renderer/base/text/text.h"

/* A longer path of a sub-assembly is cut short in its members', or deep trees would fill memory. */
enum { PREFIX_SIZE = 512, PATH_SIZE = PREFIX_SIZE + NAME_SIZE + 16 };

/* The paths given out so far. */
struct path_set {
    struct hash_table table;
    struct path_entry {
        const char *path;
        uint32_t repeats;
    } * entries;
};

static struct path_set path_set_create(struct task *task, size_t count) {
    struct path_set set = {.entries = task_zeroed(task, count, sizeof *set.entries)};
    hash_reserve(task, &set.table, count);
    return set;
}

static void path_set_finish(struct path_set *set) {
    pool_free(set->table.slots);
    pool_free(set->entries);
}

/* The entry that has this path in any letter case; else a new one, which has none yet. */
static struct path_entry *find_entry(struct task *task, struct path_set *set, const char *path) {
    char lower[PATH_SIZE];
    size_t length = 0;
    for (; path[length]; length++)
        lower[length] = (char)tolower((unsigned char)path[length]);
    struct hash_probe probe = hash_probe(&set->table, hash_bytes(lower, length));
    for (uint32_t number; task_spend(task, 100), hash_next(&probe, &number);)
        if (strcasecmp(set->entries[number].path, path) == 0)
            return &set->entries[number];
    hash_add(&set->table, &probe, set->table.count);
    return &set->entries[set->table.count - 1];
}

/* `parent` is NULL at the top of the tree. */
static const char *add_path(struct task *task, struct path_set *set, const char *parent,
                            const char *name, uint32_t repeat) {
    char prefix[PREFIX_SIZE] = "", path[PATH_SIZE];
    if (parent)
        text_copy_name(prefix, sizeof prefix, parent, strlen(parent));
    size_t length = (size_t)snprintf(path, sizeof path, "%s%s%s", prefix, parent ? "/" : "", name);
    if (repeat > 1)
        snprintf(path + length, sizeof path - length, "#%u", repeat);
    struct path_entry *first = find_entry(task, set, path), *entry = first;
    while (entry->path) {
        snprintf(path + length, sizeof path - length, "#%u", ++first->repeats);
        entry = find_entry(task, set, path);
    }
    size_t size = strlen(path) + 1;
    *entry = (struct path_entry){task_copy(task, path, size, 1), 1};
    return entry->path;
}

const char *model_part_name(const struct model *model, uint32_t part) {
    return part < model->part_count && model->parts[part].name[0] ? model->parts[part].name
                                                                  : "part";
}

struct part_paths model_part_paths(struct task *task, const struct model *model) {
    uint32_t count = model_part_count(model);
    struct part_paths paths = {task_alloc(task, count, sizeof(char *)),
                               task_alloc(task, model->assembly_count, sizeof(char *))};
    struct path_set assemblies = path_set_create(task, model->assembly_count);
    for (uint32_t i = 0; i < model->assembly_count; i++) {
        const struct assembly *assembly = &model->assemblies[i];
        const char *parent = assembly->parent ? paths.assemblies[assembly->parent - 1] : NULL;
        paths.assemblies[i] = add_path(task, &assemblies, parent, assembly->name, assembly->repeat);
    }
    struct path_set parts = path_set_create(task, count);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t parent = model->part_count ? model->parts[i].parent : 0;
        paths.parts[i] =
            add_path(task, &parts, parent ? paths.assemblies[parent - 1] : NULL,
                     model_part_name(model, i), model->part_count ? model->parts[i].repeat : 0);
    }
    path_set_finish(&assemblies);
    path_set_finish(&parts);
    return paths;
}
