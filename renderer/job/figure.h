/* A job's `figure`. */
#ifndef INKPOT_JOB_FIGURE_H
#define INKPOT_JOB_FIGURE_H

#include <stddef.h>

#include "renderer/job/values.h"

enum {
    MAX_CUTS = 3,
    MAX_STEPS = 256,
    MAX_LABELS = 256,
    MAX_ITEM_RULES = 1024,
    MAX_PATTERNS = 4096
};

/* Names or paths of parts and sub-assemblies, with `*` as a wildcard. Absent with none. */
struct selector {
    const char *const *patterns;
    size_t count;
};

// clang-format off
#define CUT_AXIS_LIST(X) X(CUT_X, "x") X(CUT_Y, "y") X(CUT_Z, "z") X(CUT_AUTO, "auto")
enum cut_axis { CUT_AXIS_LIST(ENUMERATOR) };

#define CAP_FILL_LIST(X) X(FILL_HATCH, "hatch") X(FILL_SOLID, "solid") X(FILL_NONE, "none")
enum cap_fill { CAP_FILL_LIST(ENUMERATOR) };

#define ITEM_KIND_LIST(X) X(ITEM_PART, "part") X(ITEM_SCREW, "screw") X(ITEM_NUT, "nut") \
    X(ITEM_WASHER, "washer") X(ITEM_INSERT, "insert") X(ITEM_BEARING, "bearing") \
    X(ITEM_MAGNET, "magnet") X(ITEM_PIN, "pin")
enum item_kind { ITEM_KIND_LIST(ENUMERATOR) ITEM_AUTO };
// clang-format on

static inline const char *item_kind_name(enum item_kind kind) {
#define X(value, name) name,
    static const char *const names[] = {ITEM_KIND_LIST(X)};
#undef X
    return names[kind];
}

struct cut_spec {
    enum cut_axis axis;
    double at;
    triple normal, point; /* each may be absent; a normal overrules the axis */
    struct selector except;
    enum cap_fill fill;
    struct color color; /* auto: each part's own */
};

struct move_spec {
    struct selector parts;
    triple offset;
};

struct explode_spec {
    double amount;
    bool trails;
    struct selector parts, rigid;
    size_t move_count;
    const struct move_spec *moves;
};

/* It has a part or a point. */
struct label_spec {
    const char *text;
    struct selector part;
    triple point;
};

/* It overrules what is guessed of the pieces that it selects; with none, it adds an item. */
struct item_rule {
    struct selector parts;
    const char *name;     /* optional */
    int number, quantity; /* 0 if not given */
    enum choice whole;
    enum item_kind kind;
};

struct item_rules {
    const struct item_rule *each;
    size_t count;
    /* A manual's numbers outlast revisions: one that fits no item, or several, is no error. */
    bool may_be_stale;
};

struct figure_spec {
    struct selector hide, only, ghost, highlight, balloons;
    int cut_count;
    struct cut_spec cuts[MAX_CUTS];
    bool explodes;
    struct explode_spec explode;
    bool has_steps;
    size_t step_count; /* 0 for automatic steps */
    const struct selector *steps;
    struct item_rules items;
    bool parts_list, dimensions;
    size_t label_count;
    const struct label_spec *labels;
};

#endif
