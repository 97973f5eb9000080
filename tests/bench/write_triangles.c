/* Writes a model file's triangles as Inkpot reads them, so that its peers can draw the same ones:
 * the up direction, and then the corners of each, all as float32 triples. */
#include <math.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "renderer/import/import.h"

static struct model *read_standard_input(struct error *error) {
    static const struct limits limits = {.max_triangles = 1 << 24,
                                         .max_pixels = 1 << 26,
                                         .max_bytes = 1 << 30,
                                         .deadline = INFINITY};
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
                        (struct import_options){.tolerance = DEFAULT_TOLERANCE}, NULL, &limits,
                        error);
}

int main(void) {
    struct error error = {0};
    struct model *model = import_start(&error) ? read_standard_input(&error) : NULL;
    if (!model) {
        fprintf(stderr, "%s\n", error.detail);
        return 1;
    }
    float up[3] = {(float)model->up[0], (float)model->up[1], (float)model->up[2]};
    fwrite(up, sizeof up, 1, stdout);
    for (size_t corner = 0; corner < (size_t)3 * model->triangle_count; corner++)
        fwrite(&model->positions[(size_t)3 * model->indices[corner]], sizeof(float), 3, stdout);
    model_destroy(model);
    import_stop();
    return 0;
}
