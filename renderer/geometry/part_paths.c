#include "renderer/geometry/part_paths.h"

#include <string.h>

#include "renderer/base/text/text.h"
#include "renderer/base/text/text_set.h"

/* A longer path of a sub-assembly is cut short in its members', or deep trees would fill memory. */
enum { PREFIX_SIZE = 512 };

/* The paths given out so far. */
struct path_set {
    struct text_set paths;
    uint32_t *repeats; /* by path */
};

/* `parent` is NULL at the top of the tree. */
static const char *add_path(struct task *task, struct path_set *set, const char *parent,
                            const char *name, uint32_t repeat) {
    char prefix[PREFIX_SIZE] = "";
    if (parent)
        text_copy_name(prefix, sizeof prefix, parent, strlen(parent));
    const char *plain = task_print(task, "%s%s%s", prefix, parent ? "/" : "", name);
    const char *path = repeat > 1 ? task_print(task, "%s#%u", plain, repeat) : plain;
    size_t known = set->paths.texts.count;
    uint32_t first = text_set_number(task, &set->paths, path);
    while (set->paths.texts.count == known)
        text_set_number(task, &set->paths,
                        path = task_print(task, "%s#%u", plain, 1 + ++set->repeats[first]));
    return path;
}

static struct path_set path_set_create(struct task *task, size_t count) {
    return (struct path_set){.repeats = task_zeroed(task, count, sizeof(uint32_t))};
}

static void path_set_finish(struct path_set *set) {
    text_set_finish(&set->paths);
    pool_free(set->repeats);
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
