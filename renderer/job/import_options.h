/* What a job may ask of an import, and what it may learn while that runs. */
#ifndef INKPOT_JOB_IMPORT_OPTIONS_H
#define INKPOT_JOB_IMPORT_OPTIONS_H

#include <stdatomic.h>
#include <stdint.h>

enum { PLATE_ALL = -1 };

/* All zero is the default. It is sent to the child and hashed as it is, so it has no padding. */
struct import_options {
    int64_t plate; /* of a slicer project: from 1, or PLATE_ALL; 0 is the first with an object */

    /* For STEP and IGES. */
    int64_t segments; /* above 0: that many to a quarter of a circle */
    double tolerance; /* otherwise: pixels of error in a picture 2048 wide */
};

#define DEFAULT_TOLERANCE 0.25

/* Another thread may read it. Only STEP and IGES take long enough to report. */
struct import_progress {
    atomic_bool converting; /* stays set if the import fails */
    atomic_int percent;
};

#endif
