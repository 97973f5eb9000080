#include "renderer/gl/batches.h"

#include <string.h>

#include "renderer/base/math/simd.h"
#include "renderer/gl/shortcuts.h"

/* The rasteriser rounds corners to 1/256 of a sample, or on some GPUs 1/16. */
static const float ROUNDING = 0.04f;
enum { DEPTH_SLICES = 1024, FEWEST_FACES_FOR_SHORTCUTS = 200 };

struct planner {
    struct task *task;
    const struct gl_request *request;
    struct batches batches;
    const struct face_list *sides;
    bool shortcuts;
    struct vec2 size;   /* of the picture, in samples */
    float most_samples; /* of one tile */
};

/* How many samples have their centres within a face's bounds. A dense mesh's faces often have none.
 */
static inline float samples_under(const struct planner *planner,
                                  const struct projected_vertex *vertices, const uint32_t *at,
                                  float samples) {
    const struct projected_vertex *a = &vertices[at[0]], *b = &vertices[at[1]],
                                  *c = &vertices[at[2]];
    if (isnan(a->x + b->x + c->x))
        return planner->most_samples;
    int left = (int)clamp(lesser(a->x, lesser(b->x, c->x)) * samples + (0.5f - ROUNDING), 0,
                          planner->size.x);
    int right = (int)clamp(greater(a->x, greater(b->x, c->x)) * samples + (0.5f + ROUNDING), 0,
                           planner->size.x);
    int top = (int)clamp(lesser(a->y, lesser(b->y, c->y)) * samples + (0.5f - ROUNDING), 0,
                         planner->size.y);
    int bottom = (int)clamp(greater(a->y, greater(b->y, c->y)) * samples + (0.5f + ROUNDING), 0,
                            planner->size.y);
    return lesser((float)(right - left) * (float)(bottom - top), planner->most_samples);
}

SIMD_CLONES static uint32_t fill_batch(struct planner *planner, struct batch *batch,
                                       const uint32_t *faces, uint32_t count) {
    const struct visible_set *visible = planner->request->visible;
    const struct projected_vertex *vertices = visible->vertices;
    const uint32_t *indices = visible->mesh->indices;
    const struct planner local = *planner;
    uint32_t *out = &local.batches.indices[3 * batch->first], held = batch->count, taken = 0;
    float cost = batch->cost, samples = planner->request->samples;
    float least = batch->type == BATCH_HULL
                      ? 1 + 4 * planner->request->line_width * planner->request->line_width *
                                samples * samples
                      : 0;
    for (; taken < count && held < local.batches.most_faces && cost < MOST_BATCH_COST; taken++) {
        const uint32_t *at = &indices[3 * faces[taken]];
        float covered = samples_under(&local, vertices, at, samples) + least;
        memcpy(&out[3 * held], at, 3 * sizeof *out);
        held += covered > 0;
        cost += covered;
    }
    batch->count = held;
    batch->cost = cost;
    planner->batches.face_count = batch->first + held;
    return taken;
}

static bool share_a_material(const struct gl_request *request, uint32_t group, uint32_t other) {
    return request->visible->materials[group] == request->visible->materials[other];
}

static bool can_extend(const struct planner *planner, const struct batch *last,
                       const struct batch *next) {
    return last->type == next->type && last->back == next->back &&
           last->shortcut == next->shortcut &&
           share_a_material(planner->request, last->group, next->group) &&
           last->cost < MOST_BATCH_COST && last->count < planner->batches.most_faces;
}

static void add_faces(struct planner *planner, struct batch like, const uint32_t *faces,
                      uint32_t count) {
    struct batches *batches = &planner->batches;
    for (uint32_t i = 0; i < count;) {
        like.first = batches->face_count;
        if (!batches->list.items ||
            !can_extend(planner, &batches->list.items[batches->list.count - 1], &like))
            LIST_ADD(planner->task, batches->list, like);
        i += fill_batch(planner, &batches->list.items[batches->list.count - 1], faces + i,
                        count - i);
    }
}

static void add_by_shortcut(struct planner *planner, struct batch like, const uint32_t *faces,
                            const uint8_t *shortcuts, uint32_t count) {
    uint32_t starts[SHORTCUT_COUNT + 2] = {0},
                                     *sorted = task_alloc(planner->task, count, sizeof *sorted);
    for (uint32_t i = 0; i < count; i++)
        starts[shortcuts[i] + 2]++;
    for (int shortcut = 0; shortcut < SHORTCUT_COUNT; shortcut++)
        starts[shortcut + 2] += starts[shortcut + 1];
    for (uint32_t i = 0; i < count; i++)
        sorted[starts[shortcuts[i] + 1]++] = faces[i];
    for (like.shortcut = 0; like.shortcut < SHORTCUT_COUNT; like.shortcut++)
        add_faces(planner, like, sorted + starts[like.shortcut],
                  starts[like.shortcut + 1] - starts[like.shortcut]);
    pool_free(sorted);
}

static void add_run(struct planner *planner, struct batch like, const uint32_t *faces,
                    uint32_t count) {
    const struct gl_request *request = planner->request;
    uint8_t *shortcuts = task_alloc(planner->task, count, 1);
    /* Faces smaller than a sample are not worth a shortcut: few of them are ever shaded. */
    bool worthwhile = planner->shortcuts && count >= FEWEST_FACES_FOR_SHORTCUTS &&
                      count < planner->size.x * planner->size.y / 8;
    if (worthwhile && shortcuts_choose(request, request->visible->materials[like.group], like.back,
                                       faces, count, shortcuts))
        add_by_shortcut(planner, like, faces, shortcuts, count);
    else
        add_faces(planner, like, faces, count);
    pool_free(shortcuts);
}

static void add_opaque(struct planner *planner) {
    const struct visible_set *visible = planner->request->visible;
    for (int side = 0; side < 2; side++)
        for (uint32_t first = 0, end; first < visible->mesh->group_count; first = end) {
            for (end = first + 1; end < visible->mesh->group_count &&
                                  share_a_material(planner->request, first, end);)
                end++;
            const struct face_list *list = &planner->sides[side];
            if (!gl_blends(planner->request, visible->materials[first]))
                add_run(planner, (struct batch){BATCH_OPAQUE, first, .back = side},
                        list->faces + list->starts[first], list->starts[end] - list->starts[first]);
        }
}

/* A surface that can be seen through gets none, or it would be filled with ink. */
static void add_hull(struct planner *planner) {
    const struct visible_set *visible = planner->request->visible;
    for (uint32_t group = 0; group < visible->mesh->group_count; group++) {
        const struct group *run = &visible->mesh->groups[group];
        for (uint32_t face = run->first; visible->materials[group]->alpha_mode == ALPHA_OPAQUE &&
                                         face < run->first + run->count;
             face++)
            if (visible->facings[face] != FACING_FRONT || visible->mesh->two_sided[face])
                add_faces(planner, (struct batch){.type = BATCH_HULL}, &face, 1);
    }
}

struct sliced_face {
    uint32_t face, group;
    uint16_t slice;
};

static uint16_t slice_of(const struct visible_set *visible, uint32_t face) {
    const struct mesh *mesh = visible->mesh;
    const uint32_t *at = &mesh->indices[3 * face];
    struct vec3 sum =
        add3(add3(mesh->positions[at[0]], mesh->positions[at[1]]), mesh->positions[at[2]]);
    return (uint16_t)clamp((dot3(visible->camera->back, sum) / 3 + 1) / 2 * DEPTH_SLICES, 0,
                           DEPTH_SLICES - 1);
}

/* From back to front by slices of depth, which bounds how often the material changes. */
static void add_blended(struct planner *planner) {
    const struct visible_set *visible = planner->request->visible;
    LIST(struct sliced_face) faces = {0};
    uint32_t starts[DEPTH_SLICES + 1] = {0};
    for (int side = 2; side-- > 0;)
        for (uint32_t group = 0; group < visible->mesh->group_count; group++) {
            const struct face_list *list = &planner->sides[side];
            for (uint32_t i = list->starts[group];
                 gl_blends(planner->request, visible->materials[group]) &&
                 i < list->starts[group + 1];
                 i++) {
                uint16_t slice = slice_of(visible, list->faces[i]);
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
                                 .back = visible->facings[sorted[i].face] == FACING_BACK},
                  &sorted[i].face, 1);
    pool_free(faces.items);
    pool_free(sorted);
}

struct batches batches_plan(struct task *task, const struct gl_request *request, bool shortcuts) {
    const struct visible_set *visible = request->visible;
    uint32_t groups = visible->mesh->group_count;
    struct planner planner = {.task = task, .request = request, .shortcuts = shortcuts};
    planner.size =
        scale2((struct vec2){visible->camera->width, visible->camera->height}, request->samples);
    planner.most_samples =
        lesser(planner.size.x, GL_TILE_SIDE) * lesser(planner.size.y, GL_TILE_SIDE);
    /* A GPU may round corners more coarsely than the depth buffer allows for. */
    bool by_pixel = visible_set_is_culled(visible) && shortcuts && request->samples == 1;
    planner.sides = by_pixel ? visible->at_pixel_centres : visible->sides;
    size_t most_faces = (size_t)planner.sides[0].starts[groups] + planner.sides[1].starts[groups] +
                        (request->lines == LINES_HULL ? visible->mesh->face_count : 0);
    /* One batch is quickest; where it takes many, small ones reuse the memory of those before. */
    planner.batches.most_faces =
        most_faces > 4 * MOST_BATCH_FACES ? MOST_FACES_OF_A_DENSE_BATCH : MOST_BATCH_FACES;
    planner.batches.indices = task_alloc(task, most_faces, 3 * sizeof(uint32_t));
    add_opaque(&planner);
    if (request->lines == LINES_HULL)
        add_hull(&planner);
    add_blended(&planner);
    return planner.batches;
}
