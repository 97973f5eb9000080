/* The ways by which bodies can leave their seats, and which of them a person would take. */
#ifndef INKPOT_ASSEMBLY_ORDER_WAYS_H
#define INKPOT_ASSEMBLY_ORDER_WAYS_H

#include "renderer/assembly/order/blocking.h"

/* From the seat outwards. */
struct way {
    int leg_count; /* 0 if there is none */
    uint32_t headings[MAX_LEGS];
    double first_length; /* of two legs */
    int slack;           /* above 0, it is forced */
    double cost;
};

/* A way that costs more, such as sliding a washer sideways out of a stack, is a last resort. */
static const double AWKWARD_COST = 2.25;

struct way_request {
    index_list moving;
    const bool *present; /* by body. It does not mark `moving` */
    int slack;
    const struct legs *given; /* optional: no other is tried */
    index_list *blockers;     /* optional: gains a body for each heading that was tried in vain */
    bool is_oblique;          /* slanting directions are tried, in place of the usual ones */
};

/* The cheapest free way of one leg, and of two. With the most slack, a straight way or a given one
 * is always free. */
struct way way_straight(const struct product *product, const struct way_request *request);
struct way way_bent(const struct product *product, const struct way_request *request);

/* Adds the bodies that are in a way. */
void way_blockers(const struct product *product, const struct way_request *request,
                  const struct way *way, index_list *blockers);

enum { MAX_HEADINGS = 32 };

struct headings {
    int count;
    struct costed_heading {
        uint32_t heading;
        double cost;
    } each[MAX_HEADINGS];
};

/* Those that are worth trying, the cheapest first. */
struct headings way_headings(const struct product *product, const struct way_request *request);

#endif
