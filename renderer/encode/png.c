#include "renderer/encode/png.h"

#include <stdlib.h>

#include "renderer/encode/png_writer.h"
#include "renderer/page/canvas.h"

static struct png_writer *start_file(struct task *task, const struct document *document,
                                     const struct job *job) {
    enum png_layout layout = job->output.pass == PASS_DEPTH ? PNG_LAYOUT_GREY16
                             : document->background.a < 1   ? PNG_LAYOUT_ALPHA
                                                            : PNG_LAYOUT_OPAQUE;
    return png_writer_create(
        task, (struct png_options){
                  layout, job->output.compression == COMPRESSION_SMALL, document->mm_per_pixel,
                  output_is_animated(&job->output) ? playable_fps(document, job) : 0,
                  document->page_count});
}

struct bytes encode_png(struct task *task, const struct document *document, const struct job *job) {
    struct png_writer *writer = start_file(task, document, job);
    for (int i = 0; i < document->page_count; i++) {
        struct image image = page_rasterize(task, document, i);
        png_writer_add(writer, &image);
        pool_free(image.pixels);
    }
    return png_writer_finish(writer);
}

static void free_bytes(void *bytes) {
    free(((struct bytes *)bytes)->data);
}

struct bytes encode_image_as_png(struct task *task, const struct image *image,
                                 const struct document *document, const struct job *job) {
    struct bytes *file = task_guard(task, sizeof *file, free_bytes);
    struct png_writer *writer = start_file(task, document, job);
    png_writer_add(writer, image);
    *file = png_writer_finish(writer);
    return *file;
}
