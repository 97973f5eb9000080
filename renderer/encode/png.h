/* PNG and APNG. */
#ifndef INKPOT_ENCODE_PNG_H
#define INKPOT_ENCODE_PNG_H

#include "renderer/encode/encode.h"

/* For a vector format to embed. The bytes last as long as the task. */
struct bytes encode_image_as_png(struct task *task, const struct image *image,
                                 const struct document *document, const struct job *job);

#endif
