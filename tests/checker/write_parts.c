/* Writes each part of a model file or a built-in: a line with its path, a line with its number of
 * triangles, and their corners as float64 triples. */
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "renderer/builtins/builtin.h"
#include "renderer/figure/parts/parts.h"
#include "renderer/import/import.h"

static const struct limits limits = {
    .max_triangles = 1 << 24, .max_pixels = 1 << 26, .max_bytes = 1 << 30, .deadline = INFINITY};

static struct model *read_standard_input(struct error *error) {
    struct stat status;
    void *data = fstat(STDIN_FILENO, &status) == 0
                     ? mmap(NULL, status.st_size, PROT_READ, MAP_PRIVATE, STDIN_FILENO, 0)
                     : MAP_FAILED;
    if (data == MAP_FAILED) {
        error_set(error, ERROR_BAD_MODEL, "usage: write_parts gearbox | write_parts < MODEL");
        return NULL;
    }
    struct file file = {"", data, status.st_size};
    return import_model(&(struct file_set){&file, 1},
                        (struct import_options){.tolerance = DEFAULT_TOLERANCE}, 1, NULL, &limits,
                        error);
}

static void write_model(struct task *task, void *model) {
    struct model_spec spec = {.transform.scale = {1, 1, 1}};
    struct scene scene = {.items = &(struct scene_item){model, &spec}, .count = 1};
    struct part_table table = part_table_create(task, &scene, NULL);
    for (uint32_t part = 0; part < table.count; part++) {
        printf("%s\n%u\n", table.parts[part].path, table.placed[part].triangle_count);
        for (uint32_t i = 0; i < table.placed[part].triangle_count; i++) {
            struct point corners[3];
            placed_triangle(&table.placed[part], i, corners);
            fwrite(corners, sizeof corners, 1, stdout);
        }
    }
}

int main(int argc, char **argv) {
    struct error error = {0};
    struct model *model = NULL;
    if (argc > 1 && !strcmp(argv[1], "gearbox"))
        model = builtin_create(BUILTIN_GEARBOX, (struct fineness){.segments = 8}, &limits, &error);
    else if (import_start(&error))
        model = read_standard_input(&error);
    if (!model || !task_run(write_model, model, &limits, &error)) {
        fprintf(stderr, "%s\n", error.detail);
        return 1;
    }
    model_destroy(model);
    import_stop();
    return 0;
}
