#include "renderer/encode/png.h"

#include <stdlib.h>

#include "renderer/encode/png_writer.h"
#include "renderer/page/canvas.h"

static struct bytes write_images(struct task *task, const struct document *document,
                                 const struct job *job, struct png_request request) {
    request.layout = job->output.pass == PASS_DEPTH ? PNG_LAYOUT_GREY16
                     : document->background.a < 1   ? PNG_LAYOUT_ALPHA
                                                    : PNG_LAYOUT_OPAQUE;
    request.small = job->output.compression == COMPRESSION_SMALL;
    request.mm_per_pixel = document->mm_per_pixel;
    request.spare_cores = task->spare_cores;
    struct bytes file;
    if (!png_encode(&request, task->limits, &file, task->error))
        task_fail(task);
    return file;
}

struct bytes encode_png(struct task *task, const struct document *document, const struct job *job) {
    if (!format_has(job->output.format, FORMAT_IS_ANIMATED)) {
        struct image sheet = page_rasterize(task, document, 0);
        return write_images(task, document, job, (struct png_request){&sheet, .frame_count = 1});
    }
    struct image *frames = task_alloc(task, document->page_count, sizeof *frames);
    for (int i = 0; i < document->page_count; i++)
        frames[i] = page_rasterize(task, document, i);
    return write_images(task, document, job,
                        (struct png_request){frames, document->page_count, .fps = job->frames.fps});
}

static void free_bytes(void *bytes) {
    free(((struct bytes *)bytes)->data);
}

struct bytes encode_image_as_png(struct task *task, const struct image *image,
                                 const struct document *document, const struct job *job) {
    struct bytes *file = task_guard(task, sizeof *file, free_bytes);
    *file = write_images(task, document, job, (struct png_request){image, .frame_count = 1});
    return *file;
}
