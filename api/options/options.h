/*
 * The option table: one row for each key of a job. It drives reading (JSON, query and command
 * line), defaults, ranges, warnings, the digest, /v1/styles, OpenAPI, docs/job.md, `inkpot help`
 * and the playground's form.
 */
#ifndef INKPOT_API_OPTIONS_OPTIONS_H
#define INKPOT_API_OPTIONS_OPTIONS_H

#include "api/options/condition_list.h"
#include "renderer/job.h"

enum option_type {
    /* Stored at the option's offset, as the C type beside each. */
    TYPE_BOOL,    /* bool */
    TYPE_CHOICE,  /* enum choice: a bool that may be auto */
    TYPE_INTEGER, /* int or uint32_t; auto is 0, and any names are -1, -2 and so on */
    TYPE_NUMBER,  /* double */
    TYPE_RATIO,   /* double; may also be given as 1:2 */
    TYPE_WIDTH,   /* double: pixels, or 0.35mm; see width_from_mm */
    TYPE_NAME,    /* an enum */
    TYPE_STRIPES, /* enum hatch_direction; may also be given as an angle */
    TYPE_COLOR,   /* struct color */
    TYPE_TINT,    /* struct color; may also be given as a number */
    TYPE_POINT,   /* triple */
    TYPE_VECTOR,  /* triple, not zero; may also be given as an axis */
    TYPE_SCALE,   /* triple, with no zero; may also be given as a number */
    TYPE_PAIR,    /* double[2] */
    TYPE_PAGE,    /* double[2], in mm; may also be given by a name of PAPER_LIST */
    TYPE_RAMP,    /* struct ramp */
    TYPE_MATRIX,  /* struct transform: has_matrix and matrix */
    TYPE_STEPS,   /* struct toon_style: step_count and steps */
    TYPE_VIEWS,   /* struct frames_spec: view_count and views */
    TYPE_LEGS,    /* struct legs */
    /* Checked, and left in the tree for the code that knows what to do with them. */
    TYPE_PRESET,
    TYPE_TEXT,
    TYPE_BYTES,     /* base64, or the name of a file */
    TYPE_NUMBERS,   /* a list of any length */
    TYPE_CAPTION,   /* words for the picture */
    TYPE_SELECTOR,  /* selectors.h copies it to a struct selector at the option's offset */
    TYPE_SELECTORS, /* a list of them, or auto */
    /* With `members`. */
    TYPE_GROUP, /* an object, stored at the option's offset */
    TYPE_LIST,  /* one such object or a list of them; left in the tree */
    TYPE_MAP,   /* such objects by name; left in the tree */
};

struct option {
    const char *key;
    enum option_type type;
    size_t offset;       /* in the struct of the group that holds it */
    const char *initial; /* the default, as in a query; NULL if it is "auto" or absent */
    const char *help;
    double min, max;              /* of a number, or of a list's length */
    double usual[2];              /* the part of that range that a slider spans, if not all */
    const char *const *names;     /* in the enum's order, ended by NULL */
    const struct option *members; /* ended by a row with no key */
    const char *like;             /* another key with the same members, where they are described */
    const char *shorthand[2];     /* the members that a value in place of the object may be for */
    const char *excludes;         /* keys beside it that contradict it, separated by spaces */
    const char *resets;           /* further keys of the body that it cancels from a query */
    enum condition needs;         /* without which it, or any key in it, has no effect */
    const char *limit;            /* the flag to name when passing `max` is a matter of size */
};

// clang-format off
/* Width and height in mm, and name. */
#define PAPER_LIST(X) \
    X((210, 297), "A4") X((297, 210), "A4-landscape") X((297, 420), "A3") X((420, 297), "A3-landscape") \
    X((215.9, 279.4), "letter") X((279.4, 215.9), "letter-landscape")
// clang-format on

enum { MAX_MATERIALS = 4096 };

/* A value of lines.method that is settled before the renderer sees it. */
enum { LINES_AUTO = LINES_NONE + 1 };

/* The root: a group stored as a struct job. */
extern const struct option job_option;

#define FOR_EACH_MEMBER(member, group) \
    for (const struct option *member = (group)->members; member->key; member++) // NOLINT

/* NULL if there is no such member. */
const struct option *option_find(const struct option *group, const char *key);
/* The named values of an option, in order; NULL past the last. */
const char *option_name(const struct option *option, size_t index);
bool option_is_stored(const struct option *option);
bool option_takes_auto(const struct option *option);
bool options_contradict(const struct option *a, const struct option *b);
/* Whether `key` is among the space-separated `keys`, which may be NULL. */
bool keys_include(const char *keys, const char *key);

#endif
