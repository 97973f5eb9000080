/*
 * What a manual says, apart from its pages: for bookmarks, and for the formats that lay it out
 * themselves. A view is a number in the document's source, or NO_INDEX. All text is UTF-8.
 */
#ifndef INKPOT_PAGE_CONTENTS_H
#define INKPOT_PAGE_CONTENTS_H

#include "renderer/base/enums.h"
#include "renderer/base/task.h"

// clang-format off
#define VIEW_ROLE_LIST(X) X(ROLE_COVER, "cover") X(ROLE_ITEM, "item") X(ROLE_STEP, "step") \
    X(ROLE_INSET, "inset") X(ROLE_RESULT, "result")
// clang-format on
enum view_role { VIEW_ROLE_LIST(ENUMERATOR) };

enum { MAX_INSETS = 3 };

struct contents_view {
    enum view_role role;
    uint32_t step;     /* from 1; 0 if it belongs to none */
    int width, height; /* an inset is the circle within them. Lines may run past either */
};

/* A row of the inventory, or of a step's box. */
struct contents_row {
    uint32_t item; /* its number; 0 for a sub-assembly */
    uint32_t quantity;
    const char *name, *detail; /* the second is a size, or where it was built; it may be "" */
    uint32_t view, true_size_view;
    const uint32_t *parts; /* of the scene: those of its pieces that are meant */
    uint32_t part_count;
};

struct contents_step {
    const char *assembly; /* the heading over it; NULL if the product has no sub-assemblies */
    uint32_t count;       /* how often that assembly is built */
    bool starts_section;  /* the step before it builds another assembly */
    const char *turn;     /* "Turn" or "Turn over", if its view differs from the last; else NULL */
    const char *note;     /* may be "" */
    const struct contents_row *rows; /* for one copy */
    uint32_t row_count;
    uint32_t view, insets[MAX_INSETS], inset_count; /* several insets are marked A, B and C */
};

struct bookmark {
    const char *title;
    int page;      /* from 0 */
    float y;       /* in pixels */
    bool is_inner; /* it belongs to the last that is not */
};

struct contents {
    const char *title, *summary;
    const char *remark; /* on pieces that are not used; may be "" */
    const struct contents_view *views;
    uint32_t cover, result;
    const struct contents_row *inventory;
    const struct contents_step *steps;
    const struct bookmark *bookmarks;
    uint32_t view_count, inventory_count, step_count, bookmark_count;
};

#endif
