/* A job's `frames` and `output`. */
#ifndef INKPOT_JOB_OUTPUT_H
#define INKPOT_JOB_OUTPUT_H

#include "renderer/job/formats.h"
#include "renderer/job/values.h"

struct frames_spec {
    int count; /* 1 for a single picture; equal to view_count where that is not 0 */
    enum orbit orbit;
    int view_count;
    enum named_view views[MAX_VIEWS];
    int columns; /* 0: as near a square as may be */
    double fps;
};

struct output_spec {
    int width, height; /* of one frame */
    enum format format;
    struct color background; /* auto: the style's */
    enum antialias antialias;
    enum compression compression;
    enum pass pass;
    bool animate, trim;
    int quality; /* 0: lossless, or the format's default */
    enum choice vector;
    double page[2]; /* auto; the whole sheet's width and height in mm */
    double scale;   /* auto; paper length over true length */
    double dpi;     /* auto */
};

static inline bool output_is_animated(const struct output_spec *output) {
    return format_has(output->format, FORMAT_IS_ANIMATED) ||
           (output->animate && format_has(output->format, FORMAT_MAY_ANIMATE));
}

/* Browsers slow down a frame that lasts 1/100 s or less, and a GIF counts in hundredths. */
static inline double frames_played_a_second(const struct frames_spec *frames,
                                            const struct output_spec *output) {
    return fmin(frames->fps, output->format == FORMAT_GIF ? 50 : 90);
}

/* Then its size in pixels follows from the paper's, and `width` and `height` are not used. */
static inline bool output_is_on_paper(const struct output_spec *output) {
    return !isnan(output->page[0]) || !isnan(output->scale);
}

#endif
