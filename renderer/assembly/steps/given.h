/* The job's own steps, as a schedule. */
#ifndef INKPOT_ASSEMBLY_STEPS_GIVEN_H
#define INKPOT_ASSEMBLY_STEPS_GIVEN_H

#include "renderer/assembly/steps/schedule.h"

/* Names for a warning, each once: "a", "b" and 3 more. All zero is an empty one. */
struct name_list {
    char text[WARNING_SIZE - 90];
    uint32_t more;
    LIST(const char *) names;
};

void name_list_add(struct task *task, struct name_list *list, const char *name);
const char *name_list_text(struct task *task, const struct name_list *list);

/* What each pattern of each step matches. */
struct given_steps {
    const struct step_spec *specs;
    size_t count;
    struct match {
        index_list bodies;
        bool is_in_model; /* though perhaps hidden */
    } * *matches;
    bool *named; /* by body */
};

struct given_steps given_match(const struct product *product, const struct step_spec *specs,
                               size_t count);

/*
 * A pattern adds the assembly of that name; else the bodies that it matches and no step has added;
 * else the copies of assemblies that hold them. One that matches nothing gets a warning.
 */
struct schedule given_schedule(const struct product *product, const struct given_steps *given,
                               struct warnings *warnings);

#endif
