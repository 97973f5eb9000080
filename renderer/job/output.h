/* A job's `frames` and `output`. */
#ifndef INKPOT_JOB_OUTPUT_H
#define INKPOT_JOB_OUTPUT_H

#include "renderer/encode/formats.h"
#include "renderer/job/values.h"

struct frames_spec {
    int count; /* 1 for a single picture; equal to view_count where that is not 0 */
    enum orbit orbit;
    int view_count;
    enum view views[MAX_VIEWS];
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
};

#endif
