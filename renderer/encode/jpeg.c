/* JPEG, through libjpeg-turbo. */
#include <stdio.h> /* jpeglib.h needs it first */

#include <jpeglib.h>

#include "renderer/encode/encode.h"
#include "renderer/encode/stream.h"
#include "renderer/page/canvas.h"

enum { DEFAULT_QUALITY = 90 };

struct writer {
    struct jpeg_compress_struct jpeg;
    struct jpeg_error_mgr errors;
};

static void destroy_writer(void *writer) {
    jpeg_destroy_compress(&((struct writer *)writer)->jpeg);
}

static void fail(j_common_ptr jpeg) {
    struct task *task = jpeg->client_data;
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    error_set(task->error, ERROR_INTERNAL, "The JPEG could not be written: %s.", message);
    task_fail(task);
}

static void set_up(struct jpeg_compress_struct *jpeg, const struct image *image,
                   const struct document *document, const struct output_spec *output) {
    jpeg->image_width = image->width;
    jpeg->image_height = image->height;
    jpeg->input_components = 4;
    jpeg->in_color_space = JCS_EXT_RGBX;
    jpeg_set_defaults(jpeg);
    jpeg_set_quality(jpeg, output->quality ? output->quality : DEFAULT_QUALITY, TRUE);
    /* Colour at half the resolution would bleed across thin lines. */
    jpeg->comp_info[0].h_samp_factor = jpeg->comp_info[0].v_samp_factor = 1;
    jpeg->optimize_coding = output->compression == COMPRESSION_SMALL;
    if (document->mm_per_pixel > 0) {
        jpeg->density_unit = 1; /* dots an inch */
        jpeg->X_density = jpeg->Y_density = lround(MM_PER_INCH / document->mm_per_pixel);
    }
}

static void flatten_onto_white(uint8_t *pixels, int count) {
    for (int i = 0; i < 4 * count; i += 4)
        for (int channel = 0; channel < 3; channel++)
            pixels[i + channel] = clamp_int(pixels[i + channel] + 255 - pixels[i + 3], 0, 255);
}

struct bytes encode_jpeg(struct task *task, const struct document *document,
                         const struct job *job) {
    struct image image = page_rasterize(task, document, 0);
    bool flattens = document->background.a < 1;
    if (flattens)
        warnings_add(document->warnings,
                     "JPEG has no transparency, so the picture was flattened onto white.");
    struct stream *out = stream_create(task);
    struct writer *writer = task_guard(task, sizeof *writer, destroy_writer);
    struct jpeg_compress_struct *jpeg = &writer->jpeg;
    jpeg->err = jpeg_std_error(&writer->errors);
    jpeg->err->error_exit = fail;
    jpeg->client_data = task;
    jpeg_create_compress(jpeg);
    jpeg_stdio_dest(jpeg, out->file);
    set_up(jpeg, &image, document, &job->output);
    jpeg_start_compress(jpeg, TRUE);
    for (int y = 0; y < image.height; y++) {
        JSAMPROW row = image_pixel(&image, 0, y);
        if (flattens)
            flatten_onto_white(row, image.width);
        jpeg_write_scanlines(jpeg, &row, 1);
        task_spend(task, 2 * image.width);
    }
    jpeg_finish_compress(jpeg);
    return stream_finish(out);
}
