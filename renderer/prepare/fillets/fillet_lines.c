/*
 * Each point of a fillet has a signed distance from the fillet's mid-plane. The line is where that
 * is zero, so it is unbroken from face to face wherever the triangles' edges run.
 */
#include "renderer/prepare/fillets/fillet_lines.h"

#include <string.h>

#include "renderer/base/parallel.h"
#include "renderer/prepare/fillets/fillet_corners.h"
#include "renderer/prepare/fillets/fillet_sections.h"
#include "renderer/prepare/fillets/fillet_smoothing.h"
#include "renderer/prepare/fillets/run_outs.h"

/* Where the line passes through one face. */
struct crossing {
    uint32_t face, edges[2];
    struct vec3 at[2];
    bool chained;
};

struct tracer {
    struct task *task;
    const struct mesh *mesh;
    struct fillet_sections sections;
    uint32_t *first_corner, *next_corner; /* the corners of fillets' faces, by point */
    float *distances;                     /* of those corners, from the mid-plane */
    LIST(struct crossing) crossings;
    uint32_t *crossing_of_face, *line_of_face;
    fillet_line_list lines;
    LIST(struct crease_stop) stops;
    LIST(float) lengths; /* of each chain, in its widths */
    LIST(struct fillet_end) ends;
};

static const struct fillet_section *section_of(const struct tracer *tracer, uint32_t face) {
    return &tracer->sections.list.items[tracer->sections.of_face[face]];
}

static void list_corners(struct tracer *tracer) {
    const struct mesh *mesh = tracer->mesh;
    tracer->first_corner = task_unset_indices(tracer->task, mesh->point_count);
    tracer->next_corner = task_alloc(tracer->task, mesh->face_count, 3 * sizeof(uint32_t));
    for (uint32_t corner = 0; corner < 3 * mesh->face_count; corner++)
        if (tracer->sections.of_face[corner / 3] != NO_INDEX) {
            uint32_t *first = &tracer->first_corner[mesh->points[mesh->indices[corner]]];
            tracer->next_corner[corner] = *first;
            *first = corner;
        }
}

/* The mean over the faces of one fillet round the corner, so that they all get the same bits. */
static float distance_from_middle(const struct tracer *tracer, uint32_t corner) {
    const struct mesh *mesh = tracer->mesh;
    const struct fillet_section *own = section_of(tracer, corner / 3), *first = NULL;
    struct vec3 at = mesh->positions[mesh->indices[corner]];
    float sum = 0, count = 0;
    uint32_t other = tracer->first_corner[mesh->points[mesh->indices[corner]]];
    for (int i = 0; other != NO_INDEX && i < PREPARE.most_spokes;
         other = tracer->next_corner[other], i++) {
        const struct fillet_section *section = section_of(tracer, other / 3);
        if (section->convex != own->convex ||
            fabsf(dot3(section->middle.normal, own->middle.normal)) < FILLETS.same_fillet_cosine)
            continue;
        first = first ? first : section;
        float distance = dot3(section->middle.normal, at) - section->middle.offset;
        sum += dot3(section->middle.normal, first->middle.normal) < 0 ? -distance : distance;
        count++;
    }
    if (!first)
        return dot3(own->middle.normal, at) - own->middle.offset;
    float mean = sum == 0 ? 1e-12f : sum / count;
    return dot3(own->middle.normal, first->middle.normal) < 0 ? -mean : mean;
}

static void measure_corners(struct task *task, void *context, uint32_t first, uint32_t end) {
    const struct tracer *tracer = context;
    for (uint32_t corner = 3 * first; corner < 3 * end; corner++)
        if (tracer->sections.of_face[corner / 3] != NO_INDEX) {
            tracer->distances[corner] = distance_from_middle(tracer, corner);
            task_spend(task, 30);
        }
}

static void cross_face(struct tracer *tracer, uint32_t face) {
    const float *distances = &tracer->distances[3 * face];
    struct crossing crossing = {.face = face};
    int found = 0;
    for (int i = 0; i < 3 && found < 2; i++) {
        float from = distances[i], to = distances[(i + 1) % 3];
        if ((from < 0) == (to < 0))
            continue;
        struct line3 edge = mesh_edge_line(tracer->mesh, crossing.edges[found] = 3 * face + i);
        crossing.at[found++] = mix3(edge.ends[0], edge.ends[1], from / (from - to));
    }
    task_spend(tracer->task, 10);
    if (found < 2)
        return;
    tracer->crossing_of_face[face] = tracer->crossings.count;
    LIST_ADD(tracer->task, tracer->crossings, crossing);
}

static void reverse(struct crossing *crossing) {
    *crossing = (struct crossing){crossing->face,
                                  {crossing->edges[1], crossing->edges[0]},
                                  {crossing->at[1], crossing->at[0]},
                                  crossing->chained};
}

/* The crossing that carries on from this one's second end, turned to start there; else NULL. */
static struct crossing *next_crossing(const struct tracer *tracer,
                                      const struct crossing *crossing) {
    uint32_t twin = tracer->mesh->twins[crossing->edges[1]];
    if (!mesh_is_smooth_at(tracer->mesh, crossing->edges[1]) ||
        tracer->crossing_of_face[twin / 3] == NO_INDEX)
        return NULL;
    struct crossing *next = &tracer->crossings.items[tracer->crossing_of_face[twin / 3]];
    if (next->edges[1] == twin)
        reverse(next);
    return next->edges[0] == twin ? next : NULL;
}

/* The heading is taken over a third of a width, as the last line may be very short. */
static void add_end(struct tracer *tracer, size_t line, size_t count, int end) {
    const struct fillet_line *last = &tracer->lines.items[line];
    struct vec3 at = last->line.ends[end], inner = at;
    for (size_t i = 0; i < count && length3(sub3(at, inner)) < last->width / 3; i++)
        inner = (end ? last - i : last + i)->line.ends[!end];
    LIST_ADD(tracer->task, tracer->ends,
             (struct fillet_end){at, unit3(sub3(at, inner)), line, false});
}

/* Gives the lines from `first` on their mean width. False if they are too short to keep. */
static bool finish_chain(struct tracer *tracer, size_t first) {
    struct fillet_line *lines = tracer->lines.items;
    float length = 0, area = 0;
    for (size_t i = first; i < tracer->lines.count; i++) {
        float piece = length3(sub3(lines[i].line.ends[1], lines[i].line.ends[0]));
        length += piece;
        area += piece * lines[i].width;
    }
    if (!(length * length > FILLETS.shortest * area))
        return false;
    for (size_t i = first; i < tracer->lines.count; i++) {
        lines[i].width = area / length;
        lines[i].clearance = FILLETS.clearance * lines[i].width;
        tracer->line_of_face[lines[i].face] = i;
    }
    LIST_ADD(tracer->task, tracer->lengths, length * length / area);
    return true;
}

static void add_chain(struct tracer *tracer, struct crossing *start) {
    size_t first = tracer->lines.count;
    struct crossing *last = start, *next = start;
    for (struct vec3 from = start->at[0]; next && !next->chained;) {
        const struct fillet_section *section = section_of(tracer, (last = next)->face);
        last->chained = true;
        next = next_crossing(tracer, last);
        struct vec3 to = !next           ? last->at[1]
                         : next == start ? start->at[0]
                                         : mix3(last->at[1], next->at[0], 0.5f);
        LIST_ADD(tracer->task, tracer->lines,
                 (struct fillet_line){{{from, to}},
                                      {section->flanks[0], section->flanks[1]},
                                      section->width,
                                      0,
                                      last->face,
                                      .chain = tracer->lengths.count,
                                      .is_convex = section->convex});
        from = to;
    }
    if (!finish_chain(tracer, first)) {
        tracer->lines.count = first;
        return;
    }
    smooth_fillet_chain(tracer->task, tracer->mesh, tracer->lines.items + first,
                        tracer->lines.count - first, next == start);
    for (int end = 0; !next && end < 2; end++) {
        uint32_t edge = (end ? last : start)->edges[end];
        const struct fillet_line *line =
            &tracer->lines.items[end ? tracer->lines.count - 1 : first];
        if (tracer->mesh->twins[edge] != NO_INDEX && !mesh_is_smooth_at(tracer->mesh, edge))
            LIST_ADD(tracer->task, tracer->stops,
                     (struct crease_stop){*line, edge, line->line.ends[end]});
    }
    if (!next && mesh_is_smooth_at(tracer->mesh, start->edges[0]))
        add_end(tracer, first, tracer->lines.count - first, 0);
    if (!next && mesh_is_smooth_at(tracer->mesh, last->edges[1]))
        add_end(tracer, tracer->lines.count - 1, tracer->lines.count - first, 1);
}

/* The crossing at one end of this one's chain, facing along it; itself if the chain is a loop. */
static struct crossing *rewind_chain(const struct tracer *tracer, struct crossing *crossing) {
    struct crossing *last = crossing, *next;
    while ((next = next_crossing(tracer, last)) && next != crossing)
        last = next;
    if (!next)
        reverse(last);
    return last;
}

/* A short line that ends in the open is a stretch where a gentle bend just passes for a fillet. */
static void drop_loose_chains(struct tracer *tracer) {
    float *lengths = tracer->lengths.items;
    for (size_t i = 0; i < tracer->ends.count; i++) {
        float *length = &lengths[tracer->lines.items[tracer->ends.items[i].line].chain];
        *length = tracer->ends.items[i].met || *length >= FILLETS.shortest_loose ? *length : 0;
    }
    size_t kept = 0;
    for (size_t i = 0; i < tracer->lines.count; i++)
        if (lengths[tracer->lines.items[i].chain] > 0)
            tracer->lines.items[kept++] = tracer->lines.items[i];
    tracer->lines.count = kept;
}

static void trace_fillets(struct tracer *tracer) {
    const struct mesh *mesh = tracer->mesh;
    list_corners(tracer);
    tracer->distances = task_alloc(tracer->task, mesh->face_count, 3 * sizeof *tracer->distances);
    parallel_for_runs(tracer->task, mesh->face_count, measure_corners, tracer);
    tracer->crossing_of_face = task_unset_indices(tracer->task, mesh->face_count);
    tracer->line_of_face = task_unset_indices(tracer->task, mesh->face_count);
    for (uint32_t face = 0; face < mesh->face_count; face++)
        if (tracer->sections.of_face[face] != NO_INDEX)
            cross_face(tracer, face);
    for (size_t i = 0; i < tracer->crossings.count; i++)
        if (!tracer->crossings.items[i].chained)
            add_chain(tracer, rewind_chain(tracer, &tracer->crossings.items[i]));
    if (!tracer->ends.items)
        return;
    join_fillet_ends(tracer->task, mesh, tracer->line_of_face, tracer->ends.items,
                     tracer->ends.count, &tracer->lines);
    drop_loose_chains(tracer);
}

fillet_line_list fillet_lines_find(struct task *task, const struct mesh *mesh,
                                   float reference_pixel) {
    struct tracer tracer = {task, mesh,
                            .sections = fillet_sections_find(task, mesh, reference_pixel)};
    if (tracer.sections.list.count)
        trace_fillets(&tracer);
    size_t stops = 0;
    for (size_t i = 0; i < tracer.stops.count; i++)
        if (tracer.lengths.items[tracer.stops.items[i].fillet.chain] > 0)
            tracer.stops.items[stops++] = tracer.stops.items[i];
    add_run_outs(task, mesh, tracer.stops.items, stops, &tracer.lines);
    void *spent[] = {tracer.stops.items,      tracer.sections.list.items,
                     tracer.sections.of_face, tracer.first_corner,
                     tracer.next_corner,      tracer.crossings.items,
                     tracer.crossing_of_face, tracer.line_of_face,
                     tracer.ends.items,       tracer.lengths.items,
                     tracer.distances};
    for (size_t i = 0; i < sizeof spent / sizeof *spent; i++)
        pool_free(spent[i]);
    return tracer.lines;
}
