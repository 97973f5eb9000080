/*
 * The thresholds of preparation. Lengths are in mesh units, in which the scene's radius is 1.
 * Angles are degrees; a name that ends in _cosine is the cosine of one.
 */
#ifndef INKPOT_MESH_TUNING_H
#define INKPOT_MESH_TUNING_H

#include <stdint.h>

static const struct {
    /* ---- shapes ---- */
    /* Parts are copies if their corners lie this near, and their normals this nearly agree. */
    float copy_distance, copy_cosine;

    /* ---- welding and connecting ---- */
    /* Open edges this near are joined: exporters round the sides of a seam a few ulps apart. */
    float crack_width;
    /* A point whose squared distance passes this belongs to a face with no area, which had no say
     * in the bounds. */
    float outlying_radius_squared;
    float section_distance; /* an open edge this near a section's plane was made by it */
    /* A triangle this thin, and this narrow for its length, has a normal made of rounding errors.
     */
    float sliver_height, sliver_aspect;
    /* One under a fifth of a pixel of 800, and this narrow for both its length and its neighbour,
     * is too fine to count as a face. */
    float needle_height, needle_aspect;
    /* Two faces that leave an edge within 0.8° of each other are walls back to back. */
    float back_to_back_cosine;
    /* Each round may drop faces, which changes the pairing. Real files settle in two to four. */
    int most_pairing_rounds;
    /*
     * A crack opens at under 20°, and turns by under 50° at a point. It is no wider than a share of
     * its edges' length, as between two divisions of one curve, nor than 3 pixels of 800.
     */
    float crack_cosine, crack_turn_cosine, crack_aspect, widest_crack;
    /* Candidates tried at one point or cell, which keeps a degenerate pile from taking n² time. */
    int most_candidates, most_edges_at_a_point, most_vertices_of_a_wedge, most_slivers_crossed,
        most_spokes;

    /* ---- ordering ---- */
    /* From this many faces, a file with fewer cache misses a face than this keeps its order:
     * sorting would cost more than many drawings save. */
    uint32_t large_face_count;
    double fair_misses_per_face;

    /* ---- culling ---- */
    /* A shell with an open edge for every so many faces, or holes of this share of its area, has no
     * real inside, so both of its sides are drawn. */
    uint32_t faces_per_open_edge;
    double largest_hole_share;
    /* A shell whose volume is below this × area^1.5 is a sheet, which faces neither in nor out. */
    double flat_volume;
    float enclosure_slack; /* of its diagonal: by how much a thing may stick out of a room */
    uint32_t most_shells_compared;

    /* ---- shell classes ---- */
    /* Faces within 0.04° are one plane. A shell with less than this share of such area is curved.
     */
    float coplanar_cosine;
    double curved_flat_share;
    /* A region of a machined shell with less than this share is a sculpted part of it. */
    double free_form_flat_share;
    /* A curved shell is organic if this many of its creases, and this share, end in the open. */
    uint32_t fewest_loose_ends;
    float loose_ends_per_crease;
    /* Below the first, normals are too few to filter. From the second, nobody modelled it by hand.
     */
    uint32_t fewest_faces_of_scan, fewest_faces_dense;

    /* ---- creases ---- */
    double machined_angle; /* a 12-sided cylinder is round, and a chamfer is not */
    double organic_angle;  /* a low-poly figure's facets meet at up to about this */
    double folded_angle;   /* on a figure, a crease even where its author smoothed it */
    double exact_angle;    /* exact normals have no faceting to allow for */
    double brep_angle;     /* between two faces of a B-rep; exporters miss tangency by less */
    double shoulder_angle; /* a lone edge that is flatter does not show */
    float
        shoulder_neighbour_share; /* of its angle: a next bend that is sharper makes it a facet's */
    double fading_angle;          /* a crease is followed until it is this flat */
    float straight_on_cosine;     /* and for as long as it turns by less than 26° */
    float smoothed_cosine;        /* a file's normals within 6° of each other mean no crease */
    float cone_tip_cosine; /* equal at one end is enough: at a cone's tip they always differ */

    /* ---- normals ---- */
    /* A file's normals are dropped if, over this share of the area, they are 73° from the faces'.
     */
    float misfit_cosine;
    double misfit_share;
    /* Normals that differ by 3° across an edge give a step in tone, which needs anti-aliasing. */
    float seam_cosine;
    /* A scan's normals are averaged, up to so many times, while that turns them by this many
     * radians. More would move the outline off the surface. */
    float noise_radians;
    int most_denoise_passes;
    /* The cell of the grid that filters normals; the blur is about as wide, 1/80 of the model. */
    float filter_cell;
    /* A region counts as one flat wall if this share of its area faces along an axis. */
    double flat_wall_share;
    /* A side is a bare wall if one covers the first share of it, and none the second of the other.
     */
    double bare_wall_share, featured_wall_share;

    /* ---- intersections ---- */
    /* Nearer to a plane than this is not through it: a few ulps of a coordinate. */
    float touch_distance;
    /* Normals within 60° of their mean belong to a sheet that cannot cross itself. */
    float gentle_sheet_cosine;
    /* A perfect split leaves half of the pairs. Past the first share a slanted one is tried, and
     * kept if it leaves less than the second. Past the third a split has gained nothing. */
    double poor_split, good_split, stalled_split;
    /* Of its diameter: a scan whose self-crossings are shorter in all may still be culled. */
    float scan_crossing_share;
    /* A shell whose faces go less far through each other has nothing inside out that would show. */
    float inverting_depth;
    /* Faces within 11.5° are flush, as a CAD circle's facets turn by 10°: a shaft's facets in those
     * of its bore are no line. */
    float flush_cosine;
    /* Two faces of one region that are too alike for a crease overlap at a mended crack. */
    float same_sheet_cosine;
    /* The search gives up after this many steps, plus so many for each face: copies of one surface
     * in one place never separate. */
    int64_t search_steps, search_steps_per_face;
} PREPARE = {
    .copy_distance = 1e-5f,
    .copy_cosine = 0.9999f,
    .crack_width = 4e-6f,
    .outlying_radius_squared = 1.01f,
    .section_distance = 1e-5f,
    .sliver_height = 3e-6f,
    .sliver_aspect = 0.01f,
    .needle_height = 5e-4f,
    .needle_aspect = 0.1f,
    .back_to_back_cosine = 0.9999f,
    .most_pairing_rounds = 6,
    .crack_cosine = 0.94f,
    .crack_turn_cosine = 0.64f,
    .crack_aspect = 0.2f,
    .widest_crack = 0.008f,
    .most_candidates = 32,
    .most_edges_at_a_point = 16,
    .most_vertices_of_a_wedge = 12,
    .most_slivers_crossed = 8,
    .most_spokes = 64,

    .large_face_count = 200000,
    .fair_misses_per_face = 1.5,

    .faces_per_open_edge = 16,
    .largest_hole_share = 0.05,
    .flat_volume = 0.005,
    .enclosure_slack = 0.02f,
    .most_shells_compared = 2000,

    .coplanar_cosine = 0.9999998f,
    .curved_flat_share = 0.25,
    .free_form_flat_share = 0.1,
    .fewest_loose_ends = 5,
    .loose_ends_per_crease = 0.1f,
    .fewest_faces_of_scan = 4000,
    .fewest_faces_dense = 20000,

    .machined_angle = 32,
    .organic_angle = 72,
    .folded_angle = 110,
    .exact_angle = 20,
    .brep_angle = 1.5,
    .shoulder_angle = 14,

    .shoulder_neighbour_share = 0.35f,
    .fading_angle = 10,
    .straight_on_cosine = 0.9f,
    .smoothed_cosine = 0.995f,
    .cone_tip_cosine = 0.9999f,

    .misfit_cosine = 0.3f,
    .misfit_share = 0.1,
    .seam_cosine = 0.9986f,
    .noise_radians = 0.026f,
    .most_denoise_passes = 4,
    .filter_cell = 0.025f,
    .flat_wall_share = 0.999,
    .bare_wall_share = 0.9,
    .featured_wall_share = 0.5,

    .touch_distance = 2e-6f,
    .gentle_sheet_cosine = 0.5f,
    .poor_split = 0.8,
    .good_split = 0.7,
    .stalled_split = 1.1,
    .scan_crossing_share = 0.2f,
    .inverting_depth = 1e-4f,
    .same_sheet_cosine = 0.85f,
    .flush_cosine = 0.98f,
    .search_steps = 100000000,
    .search_steps_per_face = 600,
};

/* Rounded edges. Angles are radians. A fillet's width is the length of its arc. */
static const struct {
    float largest_radius; /* mesh units; a larger one is no edge even in a thumbnail */
    /* A fillet turns by 24° to 140°: less does not show, and more is a rod or a bead. */
    float least_turn, most_turn;
    /* A face that curves across by this share of its curvature along is on a ball, as at a corner.
     */
    float umbilic_ratio;
    float flank_curvature; /* a fillet ends where the curvature falls to this share of its own */
    /* The flank must fall short of that by this share of the sharpest bend, or of least_bend. Less
     * will do where a crease follows. */
    float flank_deficit, short_flank_deficit, least_bend;
    /* In reference pixels: bends nearer together than a curve of this radius
     * has them, or with a shorter flank between, are one run; and a flank before a crease must be
     * this long to part two lines. */
    float merging_radius, merging_flank, shortest_flank;
    int most_steps;           /* across half of a fillet */
    float same_fillet_cosine; /* two faces whose mid-planes differ by more than 35° are on two */
    /* Faces whose axes are within this cosine, and curvatures within this share, curve alike. */
    float alike_cosine, alike_curvature;
    int long_way_round;   /* faces: more than a fillet has across it */
    float shortest;       /* widths: a shorter line is a flaw in a corner's blend */
    float shortest_loose; /* the same for one that ends in the open */
    float most_rise;      /* widths: a face that rises further from a flank is not on the fillet */
    float smoothing;      /* widths each way along a line over which it is smoothed */
    float reach;          /* widths: how far an end is carried to meet other lines */
    float clearance, corner_clearance; /* widths off the surface at which visibility is tested */
} FILLETS = {
    .largest_radius = 0.5f,
    .least_turn = 0.42f,
    .most_turn = 2.45f,
    .umbilic_ratio = 0.6f,
    .flank_curvature = 0.3f,
    .flank_deficit = 0.8f,
    .short_flank_deficit = 0.45f,
    .least_bend = 0.12f,
    .merging_radius = 50,
    .merging_flank = 12,
    .shortest_flank = 6,
    .most_steps = 2000,
    .same_fillet_cosine = 0.82f,
    .alike_cosine = 0.99f,
    .alike_curvature = 0.3f,
    .long_way_round = 39,
    .shortest = 0.7f,
    .shortest_loose = 3,
    .most_rise = 1.5f,
    .smoothing = 0.7f,
    .reach = 1.2f,
    .clearance = 0.02f,
    .corner_clearance = 0.15f,
};

/* Decimation. Costs are shares of the error that is allowed. */
static const struct {
    /* A pass allows collapses of up to some cost. That starts here, and doubles up to 1. */
    float first_limit;
    int passes;
    float contour_shift; /* errors by which the border of a tone, a colour or a texel may move */
    /* What a value may be off by where it does not vary: in radians, repeats and 255ths. */
    float normal_floor, uv_floor, color_floor;
    float normal_ceiling; /* radians at most, or a silhouette could leave the edge of a small fillet
                           */
    float least_height;   /* of a new face, whose normal would else be made of rounding errors */
    float tilt_cosine;    /* a new face lies within 18° of its corners' normals */
    /* Errors from another surface, within which a face has only its share of the error. Over two,
     * as both may move, and each by up to a tenth more than its costs say. */
    float clearance;
    float opposed_cosine; /* faces of one shell whose normals are further apart may be a wall's two
                             sides */
    float least_share;    /* left to a face that touches another, so that flats can still merge */
} DECIMATION = {
    .first_limit = 0.125f,
    .passes = 12,
    .contour_shift = 3,
    .normal_floor = 0.004f,
    .normal_ceiling = 0.1f,
    .uv_floor = 1e-5f,
    .color_floor = 2,
    .least_height = 1e-5f,
    .tilt_cosine = 0.95f,
    .clearance = 2.5f,
    .opposed_cosine = -0.6f,
    .least_share = 0.02f,
};

#endif
