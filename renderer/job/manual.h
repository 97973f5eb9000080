/* A job's `manual`. */
#ifndef INKPOT_JOB_MANUAL_H
#define INKPOT_JOB_MANUAL_H

#include <stdatomic.h>

#include "renderer/job/camera.h"

enum { MAX_MANUAL_STEPS = 4096, MAX_LEGS = 2 };

// clang-format off
#define PER_PAGE_LIST(X) X(PER_PAGE_AUTO, "auto") X(PER_PAGE_1, "1") X(PER_PAGE_2, "2") X(PER_PAGE_4, "4")
enum per_page { PER_PAGE_LIST(ENUMERATOR) };
// clang-format on

/* Where pieces come from, in the order that they travel: the last leg seats them. */
struct legs {
    int count; /* 0 for auto */
    triple from[MAX_LEGS];
};

struct step_spec {
    struct selector add;  /* absent in a step that is only a note */
    const char *assembly; /* NULL for the product */
    struct legs from;
    const char *note; /* optional */
    bool has_camera;
    struct camera_spec camera;
    int cut_count;
    struct cut_spec cuts[MAX_CUTS];
    struct selector ghost;
    size_t label_count;
    const struct label_spec *labels;
    enum choice has_inset; /* yes: `inset` selects what it enlarges */
    struct selector inset;
    const char *json; /* all of its keys, as the text of an object */
};

enum manual_stage { MANUAL_IMPORTING, MANUAL_PLANNING, MANUAL_LAYING_OUT, MANUAL_DRAWING };

/* Another thread may read it. */
struct manual_progress {
    _Atomic enum manual_stage stage;
    atomic_int drawn, view_count;
};

struct manual_spec {
    bool enabled;
    const char *title; /* optional */
    size_t step_count; /* 0 for automatic steps */
    const struct step_spec *steps;
    bool cover, inventory;
    enum per_page per_page;
    struct manual_progress *progress; /* optional */
};

static inline void manual_enter_stage(const struct manual_spec *manual, enum manual_stage stage) {
    if (manual->progress)
        manual->progress->stage = stage;
}

/* 0 for auto. */
static inline int manual_steps_a_page(const struct manual_spec *manual) {
    return manual->per_page == PER_PAGE_4 ? 4 : (int)manual->per_page;
}

#endif
