/* The keys of `figure`. */
#include "api/options/table.h"

// clang-format off

#define IN struct cut_spec
const struct option cut_options[] = {
    {FIELD(axis, NAME, "auto"), NAMES_OF(CUT_AXIS_LIST),
     .help = "The cut is square to it, and the side towards the camera goes."},
    {FIELD(at, NUMBER, AUTO), RANGE(0, 1),
     .help = "Where on the axis, as a share of the bounds; `auto` is 0.5, or is chosen with the axis."},
    {FIELD(normal, VECTOR, AUTO), .excludes = "axis at",
     .help = "With `point`, gives any plane. The side that it points to goes."},
    {FIELD(point, POINT, AUTO), .excludes = "axis at",
     .help = "A point of that plane, in the model's coordinates."},
    {FIELD(except, SELECTOR, NULL), .help = "Parts that are left whole."},
    {FIELD(fill, NAME, "hatch"), NAMES_OF(CAP_FILL_LIST), .help = "How the cut faces are drawn."},
    {FIELD(color, COLOR, AUTO), .needs = IF_FILLED,
     .help = "Of the cut faces; `auto` is each part's own."},
    {0},
};
#undef IN

#define IN struct move_spec
static const struct option move[] = {
    {FIELD(offset, POINT, "0,0,0"), .help = "How far they move, in model units."},
    {0},
};
#undef IN

#define IN struct label_spec
const struct option label_options[] = {
    {OTHER("text", CAPTION), RANGE(1, 1000), .help = "What it says."},
    {FIELD(part, SELECTOR, NULL), .excludes = "point", .help = "The part that its leader ends on."},
    {FIELD(point, POINT, AUTO), .excludes = "part",
     .help = "Where its leader ends, in the model's coordinates."},
    {0},
};
#undef IN

#define IN struct item_rule
static const struct option item[] = {
    {FIELD(parts, SELECTOR, NULL), .excludes = "quantity",
     .help = "The pieces that it is for. Without it, the rule adds an item that is not modelled."},
    {OTHER("name", CAPTION), RANGE(1, 200), .help = "What is printed. Pieces of one name are one item."},
    {FIELD(number, INTEGER, AUTO), RANGE(1, 99999), USUALLY(1, 100),
     .help = "It stays fixed, and the other items fill in round it."},
    {FIELD(quantity, INTEGER, AUTO), RANGE(1, 1000000), USUALLY(1, 100), .excludes = "parts",
     .help = "Of an item that is not modelled; `auto` is 1."},
    {FIELD(whole, CHOICE, AUTO),
     .help = "`true`: each match is one piece. `false`: it is built from its parts."},
    {FIELD(kind, NAME, "auto"), NAMES_OR_AUTO(ITEM_KIND_LIST), .help = "What sort of thing it is."},
    {0},
};
#undef IN

#define IN struct figure_spec
static const struct option explode[] = {
    {NAMED("amount", explode.amount, NUMBER, "1"), RANGE(0, 100), USUALLY(0, 3),
     .resets = "enabled",
     .help = "Scales how far the parts move."},
    {NAMED("enabled", explodes, BOOL, "false"),
     .help = "Any other key of `explode` also switches it on."},
    {NAMED("parts", explode.parts, SELECTOR, NULL), .needs = IF_EXPLODES,
     .help = "Only these move."},
    {NAMED("rigid", explode.rigid, SELECTOR, NULL), .needs = IF_EXPLODES,
     .help = "Each match moves as one."},
    {OTHER("move", MAP), .members = move, RANGE(0, MAX_PATTERNS), .shorthand = {"offset"},
     .needs = IF_EXPLODES,
     .help = "Moves the parts that each name selects, in place of the way found for them."},
    {NAMED("trails", explode.trails, BOOL, "true"), .needs = IF_TRAILS,
     .help = "Lines join each part to its seat."},
    {0},
};

const struct option figure_options[] = {
    {FIELD(hide, SELECTOR, NULL), .help = "Parts to leave out."},
    {FIELD(only, SELECTOR, NULL), .help = "Leaves out all other parts."},
    {FIELD(ghost, SELECTOR, NULL), .needs = IF_NO_MANUAL,
     .help = "Parts to draw see-through, with thin pale lines, hiding nothing."},
    {FIELD(highlight, SELECTOR, NULL), .needs = IF_EMPHASIS_SHOWS,
     .help = "Parts that keep their colours and get a heavier outline; the rest go pale."},
    {OTHER("section", LIST), .members = cut_options, RANGE(0, MAX_CUTS), .shorthand = {"axis"},
     .needs = IF_NO_MANUAL,
     .help = "Cuts the model open. Several cuts take out only the corner that all would take."},
    {OTHER("explode", GROUP), .members = explode, .shorthand = {"amount", "enabled"},
     .help = "An exploded view: each part moves the way that it comes off."},
    {OTHER("steps", SELECTORS), RANGE(1, MAX_STEPS),
     .help = "One frame for each step of assembly, with the parts that it adds. `auto` finds an "
             "order."},
    {OTHER("items", LIST), .members = item, RANGE(0, MAX_ITEM_RULES), .needs = IF_ITEMS_SHOW,
     .help = "Rules that overrule what is guessed of the items: the rows of the parts list."},
    {FIELD(balloons, SELECTOR, NULL), .needs = IF_ANNOTATED,
     .help = "A numbered balloon for each of these items that shows; `true` is all."},
    {FIELD(parts_list, BOOL, "false"), .needs = IF_ANNOTATED,
     .help = "Adds a table of item, name and quantity."},
    {OTHER("labels", LIST), .members = label_options, RANGE(0, MAX_LABELS), .needs = IF_ANNOTATED,
     .help = "Notes beside the model, each with a leader to a part or a point."},
    {FIELD(dimensions, BOOL, "false"), .needs = IF_ANNOTATED,
     .help = "Gives the overall sizes, with their unit."},
    {0},
};
#undef IN
