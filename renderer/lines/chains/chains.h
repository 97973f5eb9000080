/* Polylines in screen space, and the steps that turn loose spans into few, long, clean ones. */
#ifndef INKPOT_LINES_CHAINS_CHAINS_H
#define INKPOT_LINES_CHAINS_CHAINS_H

#include "renderer/lines/segments/segments.h"

struct chain {
    uint32_t first, count; /* points; a closed chain's last repeats its first */
    uint32_t part;
    uint8_t kind, traits;
    bool closed;
    bool loose[2];  /* this end touches no other line */
    float thinning; /* the share by which it is thinner than its pen */
};

struct chains {
    LIST(struct vec2) points;
    LIST(struct chain) list;
    LIST(float) pressures; /* optional, by point: the share of the pen's width there */
    LIST(float) radii;     /* optional, by point: as a stroke's */
};

void chains_finish(struct chains *chains);
float chain_length(const struct chains *chains, const struct chain *chain);

/* One chain for each inked span. */
struct chains chains_of_spans(struct task *task, const span_list *spans);

/*
 * Joins ends that meet, the straightest pair first. With `ink`, it also bridges the gaps that
 * are too small to be real.
 */
void chains_join(struct task *task, struct chains *chains, const struct ink *ink);

/* Drops the points that move a chain by less than `tolerance`. */
void chains_simplify(struct task *task, struct chains *chains, float tolerance);

/* Cuts out every stretch that runs along a line of higher rank. */
void chains_remove_overlaps(struct task *task, struct chains *chains, const struct ink *ink);

/* Marks loose ends, and drops the short chains that have one. */
void chains_remove_specks(struct task *task, struct chains *chains, const struct ink *ink);

/* Where lines would clog into a blot, thins them and drops some. The outline stays. */
void chains_thin_crowds(struct task *task, struct chains *chains, const struct ink *ink);

/* The numbers of the chains, from the kind of highest priority and the longest down. */
uint32_t *chains_by_priority(struct task *task, const struct chains *chains);

static inline float chain_width(const struct chain *chain, const struct ink *ink) {
    return ink->pens[chain->kind].width;
}

static inline float distance_to_segment(struct vec2 point, struct vec2 start, struct vec2 end) {
    struct vec2 along = sub2(end, start), offset = sub2(point, start);
    return distance2(offset, scale2(along, clamp(dot2(offset, along) / dot2(along, along), 0, 1)));
}

#endif
