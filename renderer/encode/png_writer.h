/* Writes a PNG, or an APNG one frame at a time. */
#ifndef INKPOT_ENCODE_PNG_WRITER_H
#define INKPOT_ENCODE_PNG_WRITER_H

#include "renderer/base/files.h"
#include "renderer/base/image/image.h"
#include "renderer/base/task.h"
#include "renderer/encode/png_scanline.h"

struct png_options {
    enum png_layout layout;
    bool small;          /* spend time on a smaller file */
    double mm_per_pixel; /* 0 to record none */
    double fps;          /* above 0 for an APNG that loops for ever; 0 for a still */
    int frame_count;     /* of an APNG */
};

struct png_writer *png_writer_create(struct task *task, struct png_options options);
/* Every frame must have the size of the first. */
void png_writer_add(struct png_writer *writer, const struct image *frame);
/* Frees the writer. The bytes outlive the task. */
struct bytes png_writer_finish(struct png_writer *writer);

#endif
