#include "renderer/gl/batches.h"

#include <string.h>

/* Setting up a triangle costs about as much as filling this many samples. */
static const float TRIANGLE_COST = 30;
enum { DEPTH_SLICES = 1024 };

struct planner {
    struct task *task;
    const struct gl_request *request;
    struct batches batches;
    float most_samples; /* of one tile */
};

static inline float cost_of_face(const struct planner *planner, const uint32_t *at) {
    const struct seen_vertex *vertices = planner->request->sight->vertices;
    const struct seen_vertex *a = &vertices[at[0]], *b = &vertices[at[1]], *c = &vertices[at[2]];
    struct vec2 ab = {b->x - a->x, b->y - a->y}, ac = {c->x - a->x, c->y - a->y};
    float samples = planner->request->samples;
    float fill = (fabsf(cross2(ab, ac)) * samples / 2 +
                  2 * (fabsf(ab.x) + fabsf(ab.y) + fabsf(ac.x) + fabsf(ac.y))) *
                 samples;
    return TRIANGLE_COST +
           lesser(fill, planner->most_samples); /* a clipped face's NAN counts as the most */
}

static bool can_extend(const struct planner *planner, const struct batch *last,
                       const struct batch *next) {
    const struct look *const *looks = planner->request->sight->looks;
    bool same_look = planner->request->pass == GL_PASS_PARTS
                         ? last->group == next->group
                         : looks[last->group] == looks[next->group];
    return last->type == next->type && last->back == next->back && same_look &&
           last->cost < MOST_BATCH_COST;
}

static void add_faces(struct planner *planner, struct batch like, const uint32_t *faces,
                      uint32_t count) {
    struct batches *batches = &planner->batches;
    const uint32_t *indices = planner->request->sight->mesh->indices;
    for (uint32_t i = 0; i < count;) {
        like.first = batches->face_count;
        if (!batches->list.items ||
            !can_extend(planner, &batches->list.items[batches->list.count - 1], &like))
            LIST_ADD(planner->task, batches->list, like);
        struct batch *batch = &batches->list.items[batches->list.count - 1];
        uint32_t *out = &batches->indices[3 * batches->face_count], start = i;
        float cost = batch->cost;
        for (; i < count && cost < MOST_BATCH_COST; i++, out += 3) {
            memcpy(out, &indices[3 * faces[i]], 3 * sizeof *out);
            cost += cost_of_face(planner, &indices[3 * faces[i]]);
        }
        batch->cost = cost;
        batch->count += i - start;
        batches->face_count += i - start;
    }
}

static void add_opaque(struct planner *planner) {
    const struct sight *sight = planner->request->sight;
    for (int side = 0; side < 2; side++)
        for (uint32_t group = 0; group < sight->mesh->group_count; group++) {
            const struct face_list *list = &sight->sides[side];
            if (!gl_blends(planner->request, sight->looks[group]))
                add_faces(planner, (struct batch){BATCH_OPAQUE, group, .back = side},
                          list->faces + list->starts[group],
                          list->starts[group + 1] - list->starts[group]);
        }
}

static void add_hull(struct planner *planner) {
    const struct sight *sight = planner->request->sight;
    for (uint32_t group = 0; group < sight->mesh->group_count; group++) {
        const struct group *run = &sight->mesh->groups[group];
        for (uint32_t face = run->first;
             !look_is_cut_out(sight->looks[group]) && face < run->first + run->count; face++)
            if (sight->facings[face] != FACING_FRONT ||
                (sight->mesh->face_flags[face] & FACE_TWO_SIDED))
                add_faces(planner, (struct batch){.type = BATCH_HULL}, &face, 1);
    }
}

struct sliced_face {
    uint32_t face, group;
    uint16_t slice;
};

static uint16_t slice_of(const struct sight *sight, uint32_t face) {
    const struct mesh *mesh = sight->mesh;
    const uint32_t *at = &mesh->indices[3 * face];
    struct vec3 sum =
        add3(add3(mesh->positions[at[0]], mesh->positions[at[1]]), mesh->positions[at[2]]);
    return (uint16_t)clamp((dot3(sight->camera->back, sum) / 3 + 1) / 2 * DEPTH_SLICES, 0,
                           DEPTH_SLICES - 1);
}

/* From back to front by slices of depth, which bounds how often the look changes. */
static void add_blended(struct planner *planner) {
    const struct sight *sight = planner->request->sight;
    LIST(struct sliced_face) faces = {0};
    uint32_t starts[DEPTH_SLICES + 1] = {0};
    for (int side = 2; side-- > 0;)
        for (uint32_t group = 0; group < sight->mesh->group_count; group++) {
            const struct face_list *list = &sight->sides[side];
            for (uint32_t i = list->starts[group];
                 gl_blends(planner->request, sight->looks[group]) && i < list->starts[group + 1];
                 i++) {
                uint16_t slice = slice_of(sight, list->faces[i]);
                LIST_ADD(planner->task, faces, (struct sliced_face){list->faces[i], group, slice});
                starts[slice + 1]++;
            }
        }
    for (int slice = 0; slice < DEPTH_SLICES; slice++)
        starts[slice + 1] += starts[slice];
    struct sliced_face *sorted = task_zeroed(planner->task, faces.count, sizeof *sorted);
    for (size_t i = 0; i < faces.count; i++)
        sorted[starts[faces.items[i].slice]++] = faces.items[i];
    for (size_t i = 0; i < faces.count; i++)
        add_faces(planner,
                  (struct batch){BATCH_BLENDED, sorted[i].group,
                                 .back = sight->facings[sorted[i].face] == FACING_BACK},
                  &sorted[i].face, 1);
    pool_free(faces.items);
    pool_free(sorted);
}

struct batches batches_plan(struct task *task, const struct gl_request *request) {
    const struct sight *sight = request->sight;
    uint32_t groups = sight->mesh->group_count;
    struct planner planner = {.task = task, .request = request};
    planner.most_samples = lesser(sight->camera->width * request->samples, GL_TILE_SIDE) *
                           lesser(sight->camera->height * request->samples, GL_TILE_SIDE);
    size_t most_faces = (size_t)sight->sides[0].starts[groups] + sight->sides[1].starts[groups] +
                        (request->lines == LINES_HULL ? sight->mesh->face_count : 0);
    planner.batches.indices = task_alloc(task, most_faces, 3 * sizeof(uint32_t));
    add_opaque(&planner);
    if (request->lines == LINES_HULL)
        add_hull(&planner);
    add_blended(&planner);
    return planner.batches;
}
