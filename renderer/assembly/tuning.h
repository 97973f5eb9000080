/*
 * The thresholds of exploded views and steps. A length is a share of the scene's radius, unless
 * it says otherwise.
 */
#ifndef INKPOT_ASSEMBLY_TUNING_H
#define INKPOT_ASSEMBLY_TUNING_H

#include <stdint.h>

static const struct {
    /* ---- blocking ---- */
    /* Surfaces this near are in contact; it is also the least overlap that counts. */
    double contact_distance, depth_tolerance;
    /* Directions within 0.1° share an axis. Face normals within 3° of a part's axis refine it. */
    double same_axis_cosine, refine_axis_cosine;
    /* A part is round if its two lateral variances agree within this share, and the third does not.
     */
    double roundness;
    /* A round part is held on its axis by whatever is within this share of its width. */
    double bore_clearance;
    /* Rays also pass this share outside two parts' overlap, to find the rim of a hole. */
    double window_margin;
    /* Rays across that overlap, and their least spacing. What blocks less than two rays each way is
     * the mismatch of two faceted cylinders, or a thin wall, and only grazes. */
    int most_rays_across, fewest_rays_across_a_part;
    double least_ray_spacing;
    /* Parts this far apart along an axis get half as many rays each way. */
    double far_distance;

    /* ---- the order of disassembly: the cheapest removal goes first ---- */
    /* For not lifting off the largest contact, for leaving a bore sideways, for grazing another
     * part, for heading inwards, for heading away from the viewer, and for being as large as the
     * scene.
     */
    double slide_cost, off_axis_cost, graze_cost, inward_cost, away_cost, size_cost;
    /* For not lifting a part that only its weight holds down, and for leaving across the axes of
     * its screws and pins. */
    double gravity_cost, across_fasteners_cost;
    /* For leaving other parts with nothing to hold them. */
    double strand_cost;
    /* Identical parts go along with the cheapest, if they cost at most this much more. */
    double alike_cost;
    /* The base is the part of most area and contacts. One that lies on the ground, wider than it is
     * tall, counts this many times. */
    double ground_weight, ground_distance;
    /* A forced removal that is blocked over less than this share of its outline is a thread or a
     * press fit, and is no reason to break up a sub-assembly. */
    double interference_share;
    /* Steps of about 3 ns, and parts, after which planning gives way to a radial explosion. */
    uint64_t planning_work;
    uint32_t most_planned_parts;

    /* ---- layout ---- */
    /* A part is no parent for one with this many times its area, unless that one is in a bore. */
    double parent_area_ratio;
    /* The gap left behind a part: `least_gap`, and `gap_share` of its own radius. */
    double least_gap, gap_share;
    /* A part may go this much further to be seen, in so many trials. */
    double most_extra_distance;
    int distance_trials;
    /* Against 1 for hiding a whole part: for going one radius further, for lying wholly in front of
     * others, and for a bounding box that is carried through one. */
    double distance_cost, clutter_cost, drag_cost;
    /* Identical parts that need distances within this ratio get the same one. */
    double alike_ratio;
    /* Cells to the scene's radius in the picture that occlusion is judged on. */
    int cells_per_radius;

    /* ---- steps ---- */
    /* Steps are merged down to this many, but not past so many kinds of part in one. */
    uint32_t preferred_steps, most_removals_in_a_step, most_steps;
} figure_tuning = {
    .contact_distance = 5e-3,
    .depth_tolerance = 2e-4,
    .same_axis_cosine = 0.9999985,
    .refine_axis_cosine = 0.9986,
    .roundness = 0.1,
    .bore_clearance = 0.2,
    .window_margin = 0.1,
    .most_rays_across = 32,
    .fewest_rays_across_a_part = 16,
    .least_ray_spacing = 2e-3,
    .far_distance = 0.15,

    .slide_cost = 1,
    .off_axis_cost = 3,
    .graze_cost = 0.6,
    .inward_cost = 0.25,
    .away_cost = 0.1,
    .size_cost = 0.8,
    .gravity_cost = 0.8,
    .across_fasteners_cost = 0.7,
    .strand_cost = 1.5,
    .alike_cost = 0.6,
    .ground_weight = 3,
    .ground_distance = 0.02,
    .interference_share = 0.35,
    .planning_work = 1500000000,
    .most_planned_parts = 2000,

    .parent_area_ratio = 4,
    .least_gap = 0.07,
    .gap_share = 0.15,
    .most_extra_distance = 1.2,
    .distance_trials = 24,
    .distance_cost = 0.7,
    .clutter_cost = 0.25,
    .drag_cost = 0.3,
    .alike_ratio = 1.6,
    .cells_per_radius = 64,

    .preferred_steps = 10,
    .most_removals_in_a_step = 4,
    .most_steps = 24,
};

#endif
