/* The keys of `manual`. */
#include "api/options/table.h"

// clang-format off

#define IN struct step_spec
static const struct option step[] = {
    {FIELD(add, SELECTOR, NULL),
     .help = "The pieces that it adds, or an `assembly` that earlier steps built."},
    {OTHER("assembly", CAPTION), RANGE(1, 100),
     .help = "The sub-assembly that it builds; without it, the product itself."},
    {FIELD(from, LEGS, AUTO),
     .help = "Where the pieces come from. Of two legs, the second seats them."},
    {OTHER("note", CAPTION), RANGE(1, 2000), .help = "Printed with the step."},
    {GROUP(camera, camera_options), .shorthand = {"view"}, .like = "camera",
     .help = "For this step alone."},
    {OTHER("section", LIST), .members = cut_options, RANGE(0, MAX_CUTS), .shorthand = {"axis"},
     .like = "figure.section", .help = "Cuts this step's picture open."},
    {FIELD(ghost, SELECTOR, NULL), .help = "Parts to draw see-through in this step."},
    {OTHER("labels", LIST), .members = label_options, RANGE(0, MAX_LABELS), .like = "figure.labels",
     .help = "Notes with leaders, in this step."},
    {FIELD(inset, SELECTOR, NULL),
     .help = "Parts to enlarge; `false` for no inset. `auto`, the default, enlarges what is small."},
    {0},
};
#undef IN

#define IN struct manual_spec
const struct option manual_options[] = {
    {FIELD(enabled, BOOL, "false"), .help = "Any other key of `manual` also switches it on."},
    {OTHER("title", CAPTION), RANGE(1, 200), .needs = IF_TITLED,
     .help = "By default, the assembly's name."},
    {OTHER("steps", LIST), .initial = "auto", .members = step, RANGE(0, MAX_MANUAL_STEPS),
     .shorthand = {"add"}, .needs = IF_MANUAL,
     .help = "`auto` finds an order. Pieces that no step adds are planned in."},
    {FIELD(cover, BOOL, "true"), .needs = IF_BOOK,
     .help = "A first page with the title and the finished product."},
    {FIELD(inventory, BOOL, "true"), .needs = IF_BOOK,
     .help = "Each item drawn, numbered, named and counted."},
    {FIELD(per_page, NAME, "auto"), NAMES_OF(PER_PAGE_LIST), .needs = IF_BOOK,
     .help = "Steps on a page."},
    {0},
};
#undef IN
