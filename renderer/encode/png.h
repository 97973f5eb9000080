/* PNG and APNG. */
#ifndef INKPOT_ENCODE_PNG_H
#define INKPOT_ENCODE_PNG_H

#include "renderer/encode/encode.h"

/* The pages' images alone, as one sheet, for a vector format to embed. Lasts as long as the task.
 */
struct bytes encode_images_as_png(struct task *task, struct document *document,
                                  const struct job *job);

#endif
