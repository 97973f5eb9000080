#include "renderer/geometry/part_list.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "renderer/base/text/text.h"

/* A longer path of a sub-assembly is cut short in its members', or deep trees would fill memory. */
enum { PREFIX_SIZE = 512, PATH_SIZE = PREFIX_SIZE + NAME_SIZE + 16 };

/* The paths given out so far: an open-addressed hash table that is never more than half full. */
struct path_set {
    struct path_slot {
        const char *path;
        uint32_t repeats;
    } * slots;
    size_t capacity;
};

static struct path_set path_set_create(struct task *task, size_t count) {
    size_t capacity = 2 * count + 1;
    return (struct path_set){task_zeroed(task, capacity, sizeof(struct path_slot)), capacity};
}

static struct path_slot *find_slot(struct task *task, struct path_set set, const char *path) {
    uint64_t hash = 0xcbf29ce484222325; /* FNV-1a */
    for (const char *c = path; *c; c++)
        hash = (hash ^ (uint64_t)tolower((unsigned char)*c)) * 0x100000001b3;
    for (size_t at = hash % set.capacity;; at = (at + 1) % set.capacity) {
        task_spend(task, 100);
        if (!set.slots[at].path || strcasecmp(set.slots[at].path, path) == 0)
            return &set.slots[at];
    }
}

/* `parent` is NULL at the top of the tree. */
static const char *add_path(struct task *task, struct path_set set, const char *parent,
                            const char *name) {
    char prefix[PREFIX_SIZE] = "", path[PATH_SIZE];
    if (parent)
        text_copy_name(prefix, sizeof prefix, parent, strlen(parent));
    size_t length = (size_t)snprintf(path, sizeof path, "%s%s%s", prefix, parent ? "/" : "", name);
    struct path_slot *first = find_slot(task, set, path), *slot = first;
    while (slot->path) {
        snprintf(path + length, sizeof path - length, "#%u", ++first->repeats);
        slot = find_slot(task, set, path);
    }
    size_t size = strlen(path) + 1;
    *slot = (struct path_slot){task_copy(task, path, size, 1), 1};
    return slot->path;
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
        paths.assemblies[i] = add_path(task, assemblies, parent, assembly->name);
    }
    struct path_set parts = path_set_create(task, count);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t parent = model->part_count ? model->parts[i].parent : 0;
        paths.parts[i] = add_path(task, parts, parent ? paths.assemblies[parent - 1] : NULL,
                                  model_part_name(model, i));
    }
    pool_free(assemblies.slots);
    pool_free(parts.slots);
    return paths;
}

static void include_position(struct bounds *bounds, const float *position) {
    if (!isfinite(position[0] + position[1] + position[2]))
        return;
    for (int k = 0; k < 3; k++) {
        bounds->min[k] = position[k] < bounds->min[k] ? position[k] : bounds->min[k];
        bounds->max[k] = position[k] > bounds->max[k] ? position[k] : bounds->max[k];
    }
}

struct bounds *model_part_bounds(struct task *task, const struct model *model) {
    uint32_t count = model_part_count(model);
    struct bounds *bounds = task_alloc(task, count, sizeof *bounds);
    for (uint32_t i = 0; i < count; i++)
        bounds[i] =
            (struct bounds){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (size_t i = 0; i < (size_t)3 * model->triangle_count; i++) {
        include_position(&bounds[model->triangle_parts ? model->triangle_parts[i / 3] : 0],
                         &model->positions[(size_t)3 * model->indices[i]]);
        task_spend(task, 1);
    }
    for (struct bounds *box = bounds; box < bounds + count; box++) {
        for (int k = 0; k < 3; k++) {
            bool empty = box->min[k] > box->max[k];
            box->min[k] = empty ? 0 : box->min[k] + model->origin[k];
            box->max[k] = empty ? 0 : box->max[k] + model->origin[k];
        }
    }
    return bounds;
}
