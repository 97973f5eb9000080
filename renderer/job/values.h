/* Values that several sections of a job have. */
#ifndef INKPOT_JOB_VALUES_H
#define INKPOT_JOB_VALUES_H

#include "renderer/base/enums.h"
#include "renderer/base/image/color.h"

enum { MAX_LIGHTS = 4, MAX_RAMP = 64, MAX_VIEWS = 64, MAX_MODELS = 256 };

/* A triple that may be absent: then its first number is NAN. */
typedef double triple[3];

struct ramp {
    int count; /* 0 for none */
    struct color colors[MAX_RAMP];
};

enum choice { CHOICE_AUTO, CHOICE_NO, CHOICE_YES };

#endif
