/* What the files that find each kind of line share. Private to lines/. */
#ifndef INKPOT_LINES_FIND_FINDER_H
#define INKPOT_LINES_FIND_FINDER_H

#include "renderer/base/pair_map.h"
#include "renderer/lines/segments/segments.h"

struct finder {
    struct task *task;
    const struct visible_set *visible;
    const struct mesh *mesh;
    const struct line_sources *sources;
    const struct ink *ink;
    float facet_error;               /* mesh units: regions less coarse are drawn as smooth */
    uint8_t traits[LINE_KIND_COUNT]; /* TRAIT_INKED and TRAIT_ALIASED; 0 if a kind is not needed */
    bool any_cut_out;
    bool skips_occluded; /* the visible set is culled, and hidden lines are not drawn */
    segment_list segments;
};

/* A point of a line, and where its visibility is tested. */
struct line_point {
    struct vec3 at, probe;
};

/* What a segment is, apart from where. */
struct line_tag {
    enum line_kind kind;
    uint8_t traits;
    uint32_t part;
};

typedef void line_finder(struct finder *finder);

#define X(kind, name, priority, z, find, ...) line_finder find;
LINE_KIND_LIST(X) // NOLINT(readability-redundant-declaration): kinds may share a finder
#undef X
/* Not a kind: the edges between flat-shaded facets, which only need anti-aliasing. */
line_finder find_facet_borders;
/* Of the kind `crease`. */
line_finder find_rounded_edges;

struct finder finder_for(struct task *task, const struct trace_request *request);

/* Clips a line to the picture, and adds what is left. */
void finder_add(struct finder *finder, struct line_point start, struct line_point end,
                struct line_tag tag);
void finder_add_line(struct finder *finder, struct line3 line, struct line_tag tag);
/* For a line on this face. */
struct line_tag tag_on_face(const struct finder *finder, uint32_t face, enum line_kind kind,
                            uint8_t traits);

static inline bool finder_skips(const struct finder *finder, uint32_t face) {
    return finder->skips_occluded && face_is_occluded(finder->visible, face);
}

static inline bool finder_skips_edge(const struct finder *finder, uint32_t edge) {
    const struct visible_set *visible = finder->visible;
    const uint32_t *at = finder->mesh->indices;
    return finder->skips_occluded &&
           (face_is_occluded(visible, edge / 3) ||
            depth_buffer_hides_box(&visible->depths, screen_position(visible, at[edge]),
                                   screen_position(visible, at[next_half_edge(edge)]),
                                   finder->facet_error * visible->camera->scale));
}

/* Whether a face is culled along with its lines. A solid's far side still has hidden lines. */
bool face_has_no_lines(const struct finder *finder, uint32_t face);

/* Whether an alpha texture leaves nothing along this edge, as round a leaf's or a label's card. */
bool edge_is_cut_away(const struct finder *finder, uint32_t edge);

/* By half-edge: the run-out among the fillets that takes its place in this picture. */
struct pair_map find_run_outs(const struct finder *finder);

#endif
