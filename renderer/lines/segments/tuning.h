/*
 * The thresholds of line drawing. "Pixels" are output pixels. "Reference pixels" are those of an
 * 800-pixel picture, which ink.size scales. "Widths" are multiples of the pen's width.
 */
#ifndef INKPOT_LINES_SEGMENTS_TUNING_H
#define INKPOT_LINES_SEGMENTS_TUNING_H

static const struct {
    /* ---- pens ---- */
    float automatic_width; /* reference pixels, at a weight of 1 */
    float thinnest_width;  /* pixels; a thinner line only looks paler */
    float size_exponent;   /* below 1, so that a thumbnail's lines show and a poster's stay fine */
    float hidden_width, faint_opacity; /* of the visible pen's */

    /* ---- finding ---- */
    /* Facets may stray this far from a smooth silhouette, in pixels or in widths if that is more,
     * before shading would show past the stroke. */
    float facet_error, facet_error_widths;
    /* A scan's facets lie on both sides of its surface, so may stray this many times as far. */
    float scan_error_factor;
    /* Pixels off the surface at which a smooth line is tested, so that its own facets miss it. */
    float probe_clearance;
    /* Pixels. A probe further than this from its line is rounding error, right at the eye. */
    float furthest_probe;
    /* On an organic shell, a contour that turns inwards by more than this cosine is on the inside.
     */
    float inward_contour_cosine;
    /* Visibility margins by which an outline edge's probe is moved off its face, to break ties. */
    float outline_probe_shift;
    /* Under flat shading an edge is anti-aliased if its faces differ by 2°, and its squared length
     * in pixels times (1 − cosine) reaches this. Less shows no stair-steps. */
    float facet_border_cosine, facet_border_size;

    /* Reference pixels. A wider fillet reads as a curved face: on a cube that fills the picture,
     * one whose radius is an eighth of the side. */
    float widest_fillet;
    float grazing_flank; /* a flank within this cosine of edge-on counts as turned away */
    /* Reference pixels. The middle of a narrower quarter round is within same_rounded_edge of its
     * silhouette, until a flank has turned away by this cosine. */
    float narrow_fillet, turned_flank;
    float facing_hollow; /* the cosine to the eye above which a hollow fillet always has its line */

    /* ---- visibility ---- */
    float depth_margin; /* of the scene's radius: how far behind a face a point must be to hide */

    /* ---- chaining ---- */
    float simplify_tolerance; /* pixels; far below what shows, even in an SVG that is zoomed into */
    float measured_tolerance; /* the same in a vector file with a scale, which may be cut from */
    float same_point;         /* pixels: ends that differ only by rounding */
    float straight_gap;       /* pixels: the widest gap that is bridged between sharp edges */
    /* The same for a curved outline and for an organic line, in widths; and at most, in reference
     * pixels. */
    float curved_gap, widest_curved_gap, organic_gap, widest_organic_gap;
    float heading_length; /* pixels; a shorter last segment says little of where a chain is going */
    /* Ends with a gap between them do not join if 1 + the cosine of their headings passes this:
     * they lie side by side. */
    float side_by_side;

    /* ---- overlaps ---- */
    float same_line;         /* pixels apart: a plotter's pen would blot two such lines */
    float same_rounded_edge; /* reference pixels apart */
    float shortest_cut;      /* pixels */
    float crossing_slope;    /* a steeper line crosses, and does not run along */
    /* Lines that close in by more than this share of the tolerance a pixel keep their tips. */
    float converging_slope;
    /* Widths apart: a curved outline folds back on itself, and its hidden part runs close beside
     * it. */
    float fold_distance, hidden_fold_distance;
    float widest_fold_pen; /* reference pixels; caps the width used above */
    float short_ridge; /* reference pixels: a scan has ridges this short just inside its outline */

    /* ---- specks: shorter chains must touch other lines at both ends ---- */
    float organic_outline_speck, organic_speck, rounded_speck, curved_speck; /* reference pixels */
    float smallest_organic_shell; /* reference pixels across; a smaller one keeps its short lines */
    float machined_loop_share;    /* a closed chain on a machined part may be this much smaller */
    float touch_widths;           /* an end this near another line touches it */

    /* ---- crowds: in widths of the crease pen ---- */
    float density_cell; /* ink is summed over 3 × 3 cells of this size */
    /* Lines start to thin at the first share of ink, and from the second they may be dropped. */
    float busy_density, crowded_density;
    float thinnest_in_crowd; /* about the width of every line in the densest crowd */
    float least_spacing;     /* in a crowd, a line nearer than this to another is dropped */
    float resolved_spacing;  /* the same with a scale or in a vector file: two lines would merge */
    float crowded_share;     /* a chain with more of its length so placed is dropped whole */
    float shortest_gap;      /* else only stretches at least this long are cut from it */

    /* ---- arcs ---- */
    /* Under an image or a fill, which keep their facets, in pixels. */
    float greatest_shaded_sag;

    /* ---- strokes ---- */
    float taper_length, wobble_length, step_length; /* reference pixels */
    float longest_taper;                            /* of the stroke's length */
    float deepest_taper;                            /* of its width: a tip still marks the paper */
    float taper_into_form; /* of the deepest: a silhouette ends about as wide as a form line */
    float corner_cosine,
        corner_arm; /* the pen lifts at a turn of 53°, after this many reference pixels */
} LINES = {
    .automatic_width = 1.6f,
    .thinnest_width = 0.75f,
    .size_exponent = 0.62f,
    .hidden_width = 0.7f,
    .faint_opacity = 0.3f,

    .facet_error = 0.3f,
    .facet_error_widths = 0.25f,
    .scan_error_factor = 3,
    .probe_clearance = 0.3f,
    .furthest_probe = 64,
    .inward_contour_cosine = 0.25f,
    .outline_probe_shift = 0.6f,
    .facet_border_cosine = 0.9994f,
    .facet_border_size = 1.5f,

    .widest_fillet = 85,
    .grazing_flank = 0.02f,
    .narrow_fillet = 9,
    .turned_flank = 0.12f,
    .facing_hollow = 0.5f,

    .depth_margin = 3e-5f,

    .simplify_tolerance = 0.05f,
    .measured_tolerance = 0.002f,
    .same_point = 0.02f,
    .straight_gap = 0.6f,
    .curved_gap = 1,
    .widest_curved_gap = 3,
    .organic_gap = 2,
    .widest_organic_gap = 5,
    .heading_length = 1.5f,
    .side_by_side = 1.3f,

    .same_line = 0.25f,
    .same_rounded_edge = 2.2f,
    .shortest_cut = 0.1f,
    .crossing_slope = 0.6f,
    .converging_slope = 0.12f,
    .fold_distance = 0.45f,
    .hidden_fold_distance = 0.6f,
    .widest_fold_pen = 4,
    .short_ridge = 40,

    .organic_outline_speck = 20,
    .organic_speck = 30,
    .rounded_speck = 16,
    .curved_speck = 4,
    .smallest_organic_shell = 60,
    .machined_loop_share = 0.3f,
    .touch_widths = 0.6f,

    .density_cell = 3,
    .busy_density = 0.35f,
    .crowded_density = 0.5f,
    .thinnest_in_crowd = 0.75f,
    .least_spacing = 2,
    .resolved_spacing = 0.75f,
    .crowded_share = 0.6f,
    .shortest_gap = 8,

    .greatest_shaded_sag = 0.5f,

    .taper_length = 26,
    .wobble_length = 46,
    .step_length = 4,
    .longest_taper = 0.6f,
    .deepest_taper = 0.9f,
    .taper_into_form = 0.55f,
    .corner_cosine = 0.6f,
    .corner_arm = 8,
};

/* Form lines. Lengths are cells of the face buffer, and rates are radians a cell. */
static const struct {
    float pitch; /* reference pixels from cell to cell */
    float blur;  /* σ; it is what keeps a scan's grain and a mesh's edges out of the lines */
    int margin;  /* wider than the blur and the samples round a ridge reach */

    /* At the default detail a ridge must reach the high rate, and lasts down to the low one. */
    float low_rate, high_rate;
    /* A poster is seen from further off, so its cells grow nearly in proportion to it. */
    float large_picture_exponent;
    /* A small picture's cells span more of the model, so its thresholds rise. */
    float small_picture_exponent;
    /* A crest is sought by a parabola through samples this far apart. It must stand this share
     * above their mean, and its top lie within so many spans. */
    float crest_span, least_sharpness, furthest_crest;
    float largest_shift;      /* spans a step: more would let a line jump to the next crest */
    float straight_on_cosine; /* a ridge does not turn by more than 45° in a step */
    uint32_t longest_gap;     /* steps that it may go on with no crest, which keeps lines long */
    int smoothing_passes;     /* σ = √(passes / 2) */

    /* A line within this distance and 45° of another duplicates it. */
    float clearance, parallel_cosine;
    uint32_t shortest;
    float highest_rate;   /* no more is counted, so that a short, sharp scratch stays minor */
    float least_salience; /* radians × cells, at the default detail */
    /* A line starts at this share of the pen's width, and has it all at this multiple of the least
     * salience. */
    float faintest_width, full_salience;
} FORM = {
    .pitch = 1.8f,
    .blur = 1.4f,
    .margin = 10,

    .low_rate = 0.03f,
    .high_rate = 0.07f,
    .large_picture_exponent = 0.5f,
    .small_picture_exponent = -0.3f,
    .crest_span = 1.5f,
    .least_sharpness = 0.01f,
    .furthest_crest = 1.2f,
    .largest_shift = 0.3f,
    .straight_on_cosine = 0.7f,
    .longest_gap = 4,
    .smoothing_passes = 20,

    .clearance = 4,
    .parallel_cosine = 0.7f,
    .shortest = 10,
    .highest_rate = 0.14f,
    .least_salience = 1.05f,
    .faintest_width = 0.5f,
    .full_salience = 3,
};

#endif
