/* Writes a model file's triangles as Inkpot reads them, so that its peers can draw the same ones:
 * the up direction, and then the corners of each, all as float32 triples. */
#include <math.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "renderer/geometry/placed_parts.h"
#include "renderer/import/import.h"

static const struct limits limits = {
    .max_triangles = 1 << 24, .max_pixels = 1 << 26, .max_bytes = 1 << 30, .deadline = INFINITY};

static struct model *read_standard_input(struct error *error) {
    struct stat status;
    void *data = fstat(STDIN_FILENO, &status) == 0
                     ? mmap(NULL, status.st_size, PROT_READ, MAP_PRIVATE, STDIN_FILENO, 0)
                     : MAP_FAILED;
    if (data == MAP_FAILED) {
        error_set(error, ERROR_BAD_MODEL, "usage: write_triangles < MODEL > TRIANGLES");
        return NULL;
    }
    struct file file = {"", data, status.st_size};
    return import_model(&(struct file_set){&file, 1},
                        (struct import_options){.tolerance = DEFAULT_TOLERANCE}, 0, NULL, &limits,
                        error);
}

/* Copies are written out in full, and those in a mirror are wound back. */
static void write_model(struct task *task, void *context) {
    const struct model *model = context;
    float up[3] = {(float)model->up[0], (float)model->up[1], (float)model->up[2]}, at[3];
    fwrite(up, sizeof up, 1, stdout);
    struct placed_part *parts = task_alloc(task, model_part_count(model), sizeof *parts);
    model_place_parts(task, model, &IDENTITY_AFFINE, NULL, parts);
    for (const struct placed_part *part = parts; part < parts + model_part_count(model); part++) {
        bool mirrored = affine_determinant(&part->transform) < 0;
        for (uint32_t i = 0; i < 3 * part->triangle_count; i++) {
            point_store(placed_vertex(part, part->corners[mirrored ? i + 2 - i % 3 * 2 : i]), at);
            fwrite(at, sizeof at, 1, stdout);
        }
    }
}

int main(void) {
    struct error error = {0};
    struct model *model = import_start(&error) ? read_standard_input(&error) : NULL;
    if (!model || !task_run(write_model, model, &limits, &error)) {
        fprintf(stderr, "%s\n", error.detail);
        return 1;
    }
    model_destroy(model);
    import_stop();
    return 0;
}
