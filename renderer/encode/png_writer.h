/* PNG and APNG writing. Thread-safe. */
#ifndef INKPOT_ENCODE_PNG_WRITER_H
#define INKPOT_ENCODE_PNG_WRITER_H

#include "renderer/base/files.h"
#include "renderer/base/image/image.h"
#include "renderer/base/limits.h"
#include "renderer/encode/png_scanline.h"

struct png_request {
    const struct image *frames; /* all of one size */
    int frame_count;
    double fps; /* above 0 for an APNG that loops for ever; 0 for a still of frames[0] */
    enum png_layout layout;
    bool small;          /* spend time on a smaller file */
    double mm_per_pixel; /* 0 to record none */
    bool spare_cores;    /* a second thread would pay; the file is the same either way */
};

bool png_encode(const struct png_request *request, const struct limits *limits, struct bytes *file,
                struct error *error);

#endif
