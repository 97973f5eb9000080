/* Tests the conditions of condition_list.h against a job. */
#ifndef INKPOT_API_OPTIONS_CONDITIONS_H
#define INKPOT_API_OPTIONS_CONDITIONS_H

#include "api/options/options.h"

/* What a condition is tested against: a complete job, and where in it the key is. */
struct setting {
    const struct job *job;
    const struct option *group; /* that holds the key */
    size_t index;               /* of the light, cut or model that holds it */
    bool is_translucent;        /* the value is a colour, and not opaque */
    unsigned shadings;          /* a bit for the style's, and for each of `materials` */
    bool has_glossy_material;
};

struct setting setting_in(const struct job *job);

/* The first of the condition's chain that does not hold, or ALWAYS if all do. */
enum condition condition_unmet(enum condition condition, const struct setting *setting);
/* The words that end the warning, after "it needs". */
const char *condition_text(enum condition condition);

#endif
