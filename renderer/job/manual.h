/* A job's `manual`. */
#ifndef INKPOT_JOB_MANUAL_H
#define INKPOT_JOB_MANUAL_H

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

struct manual_spec {
    bool enabled;
    const char *title; /* optional */
    size_t step_count; /* 0 for automatic steps */
    const struct step_spec *steps;
    bool cover, inventory;
    enum per_page per_page;
};

/* 0 for auto. */
static inline int manual_steps_a_page(const struct manual_spec *manual) {
    return manual->per_page == PER_PAGE_4 ? 4 : (int)manual->per_page;
}

#endif
