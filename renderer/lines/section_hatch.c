/*
 * Hatches a cut face at 45° within its own plane. Neighbouring parts' patterns differ in slant,
 * and then in spacing (ISO 128-50).
 */
#include <stdlib.h>

#include "renderer/lines/overlay.h"
#include "renderer/lines/segments/budget.h"

static const float SPACINGS[] = {1, 0.62f, 1.45f, 0.42f};
/* A small face, such as a screw's, gets at least this many lines, down to half the spacing. */
static const float FEWEST_LINES = 5;

/* Where one hatch line lies within one triangle. */
struct hatch_piece {
    uint32_t shell; /* caps that overlap stand at different heights */
    int number;
    float from, to, height;
};

struct hatcher {
    struct task *task;
    struct vec3 along, across, normal;
    float spacing;
    float low, high; /* across, of what is in view */
    LIST(struct hatch_piece) pieces;
};

static void cross_triangle(struct hatcher *hatcher, const struct mesh *mesh, uint32_t face) {
    struct vec2 at[3];
    for (int i = 0; i < 3; i++) {
        struct vec3 corner = mesh->positions[mesh->indices[3 * face + i]];
        at[i] = (struct vec2){dot3(corner, hatcher->along),
                              dot3(corner, hatcher->across) / hatcher->spacing - 0.37f};
    }
    float low = lesser(at[0].y, lesser(at[1].y, at[2].y)),
          high = greater(at[0].y, greater(at[1].y, at[2].y));
    int last = (int)floorf(lesser(high, hatcher->high / hatcher->spacing));
    for (int number = (int)ceilf(greater(low, hatcher->low / hatcher->spacing - 1)); number <= last;
         number++) {
        struct hatch_piece piece = {
            mesh_shell_of_face(mesh, face) - mesh->shells, number, INFINITY, -INFINITY,
            dot3(mesh->positions[mesh->indices[3 * face]], hatcher->normal)};
        for (int i = 0; i < 3; i++) {
            struct vec2 a = at[i], b = at[(i + 1) % 3];
            if ((a.y < number) == (b.y < number))
                continue;
            float x = mix(a.x, b.x, (number - a.y) / (b.y - a.y));
            piece.from = lesser(piece.from, x);
            piece.to = greater(piece.to, x);
        }
        if (piece.from < piece.to)
            LIST_ADD(hatcher->task, hatcher->pieces, piece);
        lines_check_budget(hatcher->task, hatcher->pieces.count);
    }
}

static int compare_pieces(const void *a, const void *b) {
    const struct hatch_piece *left = a, *right = b;
    if (left->shell != right->shell)
        return left->shell < right->shell ? -1 : 1;
    if (left->number != right->number)
        return left->number < right->number ? -1 : 1;
    return (left->from > right->from) - (left->from < right->from);
}

static struct hatcher hatcher_for(struct task *task, const struct visible_set *visible,
                                  const struct group *group, struct vec3 normal, float spacing) {
    const struct mesh *mesh = visible->mesh;
    struct vec3 vertical = visible->camera->vertical;
    struct vec3 reference = fabsf(dot3(normal, vertical)) < 0.9f
                                ? vertical
                                : (struct vec3){vertical.y, vertical.z, vertical.x};
    struct vec3 u = unit3(cross3(reference, normal)),
                along = unit3(add_scaled3(cross3(normal, u), u, group->pattern % 2 ? -1 : 1));
    struct hatcher hatcher = {task,   along,           cross3(normal, along),
                              normal, .low = INFINITY, .high = -INFINITY};
    for (uint32_t corner = 3 * group->first; corner < 3 * (group->first + group->count); corner++) {
        float across = dot3(mesh->positions[mesh->indices[corner]], hatcher.across);
        hatcher.low = lesser(hatcher.low, across);
        hatcher.high = greater(hatcher.high, across);
    }
    spacing *= SPACINGS[group->pattern / 2 % (sizeof SPACINGS / sizeof *SPACINGS)];
    hatcher.spacing =
        greater(clamp((hatcher.high - hatcher.low) / FEWEST_LINES, spacing / 2, spacing), 1e-5f);
    return hatcher;
}

void section_hatch_add(struct task *task, const struct visible_set *visible, uint32_t number,
                       float spacing, float lift, overlay_list *lines) {
    const struct mesh *mesh = visible->mesh;
    const struct group *group = &mesh->groups[number];
    uint32_t face = group->first, end = face + group->count;
    while (face < end && mesh->slivers[face])
        face++;
    if (face == end ||
        (visible->facings[face] != FACING_FRONT && !back_face_may_show(visible, face)))
        return;
    struct plane plane = mesh->planes[face];
    struct hatcher hatcher = hatcher_for(task, visible, group, plane.normal, spacing);
    for (face = group->first; face < end; face++)
        cross_triangle(&hatcher, mesh, face);
    if (!hatcher.pieces.items)
        return;
    qsort(hatcher.pieces.items, hatcher.pieces.count, sizeof *hatcher.pieces.items, compare_pieces);
    for (size_t i = 0; i < hatcher.pieces.count;) {
        struct hatch_piece run = hatcher.pieces.items[i++];
        for (; i < hatcher.pieces.count && hatcher.pieces.items[i].number == run.number &&
               hatcher.pieces.items[i].shell == run.shell &&
               hatcher.pieces.items[i].from < run.to + lift;
             i++)
            run.to = greater(run.to, hatcher.pieces.items[i].to);
        struct vec3 origin = add_scaled3(scale3(plane.normal, run.height + lift), hatcher.across,
                                         (run.number + 0.37f) * hatcher.spacing);
        LIST_ADD(task, *lines,
                 (struct overlay_line){{{add_scaled3(origin, hatcher.along, run.from),
                                         add_scaled3(origin, hatcher.along, run.to)}},
                                       group->scene_part});
    }
    pool_free(hatcher.pieces.items);
}
