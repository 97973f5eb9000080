#include "renderer/view/visible/occlusion_culling.h"

#include <stdatomic.h>
#include <string.h>

#include "renderer/base/math/simd.h"
#include "renderer/base/parallel.h"

enum {
    FEWEST_FACES = 4000,       /* GL draws fewer as quickly as they could be culled */
    MOST_PIXELS = 2048 * 2048, /* beyond this, a picture's time goes into its pixels */
    /* A mesh with fewer of both, such as a scan or a plain part, hides too little of itself. */
    FEWEST_SHELLS = 8,
    FEWEST_FEATURE_EDGES = 2000,
    SLICES = 256, /* of depth, for sorting */
    FEWEST_BAND_ROWS = 64,
    ROUNDS = 8, /* the coarse depths are brought up to date after each */
};
/* Pixels. A corner further out makes a face's edges too inexact to cull by. */
static const float FAR_OFF = 8192;
/* Pixels; more than the depth buffer allows for rounding, and for ties in depth. */
static const float SLACK = 0.06f;
/* Pixels by which a line may stand off the face that it lies on. */
static const float LINE_REACH = 1;

/* The screen bounds of CLUSTER_FACES faces in a row. */
struct cluster {
    struct vec3 low, high;
    bool is_listed; /* the visible set has some of its faces */
    bool is_opaque;
};

struct culler {
    struct task *task;
    struct visible_set *visible;
    struct cluster *clusters;
    uint32_t count;
    uint32_t *order;    /* of the clusters, from front to back */
    bool *listed;       /* by face */
    atomic_bool *shows; /* by face; set by any band that it shows in */
    uint32_t band_count;
    float middle_row; /* about half of the work lies above it */
};

static uint32_t cluster_end(const struct mesh *mesh, uint32_t cluster) {
    uint32_t end = (cluster + 1) * CLUSTER_FACES;
    return end < mesh->face_count ? end : mesh->face_count;
}

SIMD_CLONES static void bound_clusters(const struct culler *culler) {
    const struct visible_set *visible = culler->visible;
    const uint32_t *indices = visible->mesh->indices;
    for (uint32_t i = 0; i < culler->count; i++) {
        float low[4] = {INFINITY, INFINITY, INFINITY, INFINITY},
              high[4] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY}, at[4];
        for (size_t corner = 3 * i * CLUSTER_FACES, end = 3 * cluster_end(visible->mesh, i);
             corner < end; corner++) {
            memcpy(at, &visible->vertices[indices[corner]], sizeof at);
            _Pragma("GCC unroll 1") for (int axis = 0; axis < 4; axis++) {
                low[axis] = lesser(low[axis], at[axis]);
                high[axis] = greater(high[axis], at[axis]);
            }
        }
        culler->clusters[i] = (struct cluster){
            {low[0], low[1], low[2]}, {high[0], high[1], high[2]}, .is_opaque = true};
    }
}

static void mark_listed_faces(const struct culler *culler) {
    const struct mesh *mesh = culler->visible->mesh;
    for (const struct face_list *list = culler->visible->sides; list < culler->visible->sides + 2;
         list++)
        for (uint32_t i = 0, end = list->starts[mesh->group_count]; i < end; i++) {
            culler->listed[list->faces[i]] = true;
            culler->clusters[list->faces[i] / CLUSTER_FACES].is_listed = true;
        }
    for (uint32_t group = 0; group < mesh->group_count; group++) {
        const struct group *run = &mesh->groups[group];
        for (uint32_t face = run->first;
             culler->visible->materials[group]->alpha_mode != ALPHA_OPAQUE &&
             face < run->first + run->count;
             face++)
            culler->clusters[face / CLUSTER_FACES].is_opaque = false;
    }
}

static uint32_t *front_to_back(const struct culler *culler) {
    float nearest = -INFINITY, farthest = INFINITY;
    for (uint32_t i = 0; i < culler->count; i++) {
        nearest = greater(nearest, culler->clusters[i].high.z);
        farthest = lesser(farthest, culler->clusters[i].high.z);
    }
    float per_depth = (SLICES - 1) / (nearest - farthest + 1);
    uint32_t starts[SLICES + 1] = {0},
                             *order = task_zeroed(culler->task, culler->count, sizeof *order);
    for (uint32_t i = 0; i < culler->count; i++)
        starts[(int)((nearest - culler->clusters[i].high.z) * per_depth) + 1]++;
    for (int slice = 0; slice < SLICES; slice++)
        starts[slice + 1] += starts[slice];
    for (uint32_t i = 0; i < culler->count; i++)
        order[starts[(int)((nearest - culler->clusters[i].high.z) * per_depth)]++] = i;
    return order;
}

static inline unsigned outline_of(const struct visible_set *visible, uint32_t face) {
    unsigned outline = 0;
    for (int i = 0; i < 3; i++) {
        uint32_t twin = visible->mesh->twins[3 * face + i];
        outline |= (twin == NO_INDEX || (visible->facings[twin / 3] == FACING_BACK) !=
                                            (visible->facings[face] == FACING_BACK))
                   << i;
    }
    return outline;
}

/* The pixels whose centres a box may hold. */
static inline struct rect pixels_within(struct rect bounds, struct vec3 low, struct vec3 high) {
    return (struct rect){(int)clamp(low.x + (0.5f - SLACK), bounds.x0, bounds.x1),
                         (int)clamp(low.y + (0.5f - SLACK), bounds.y0, bounds.y1),
                         (int)clamp(high.x + (0.5f + SLACK), bounds.x0, bounds.x1),
                         (int)clamp(high.y + (0.5f + SLACK), bounds.y0, bounds.y1)};
}

static inline bool may_show(const struct depth_buffer *depths, struct rect pixels, float nearest) {
    return ((pixels.x0 < pixels.x1) & (pixels.y0 < pixels.y1)) &&
           !depth_buffer_covers(depths, pixels, nearest + SLACK);
}

static inline bool is_far_off(struct vec3 low, struct vec3 high) {
    return greater(greater(high.x, high.y), -lesser(low.x, low.y)) > FAR_OFF;
}

/* may_show only skips faces that depth_buffer_draw would reject, so the bands change no result. */
SIMD_CLONES static void draw_cluster(const struct culler *culler, struct rect band,
                                     uint32_t cluster, bool has_far_faces) {
    struct visible_set *visible = culler->visible;
    for (uint32_t face = cluster * CLUSTER_FACES, end = cluster_end(visible->mesh, cluster);
         face < end; face++) {
        if (!culler->listed[face])
            continue;
        const uint32_t *at = &visible->mesh->indices[3 * face];
        struct vec3 corners[3] = {screen_position(visible, at[0]), screen_position(visible, at[1]),
                                  screen_position(visible, at[2])};
        struct vec3 low = lesser3(corners[0], lesser3(corners[1], corners[2])),
                    high = greater3(corners[0], greater3(corners[1], corners[2]));
        if ((has_far_faces && is_far_off(low, high)) ||
            (may_show(&visible->depths, pixels_within(band, low, high), high.z) &&
             depth_buffer_draw(&visible->depths, band, corners, outline_of(visible, face),
                               culler->clusters[cluster].is_opaque)))
            atomic_store_explicit(&culler->shows[face], true, memory_order_relaxed);
    }
}

static void draw_clusters(struct task *task, const struct culler *culler, struct rect band,
                          uint32_t first, uint32_t end) {
    struct depth_buffer *depths = &culler->visible->depths;
    struct vec3 low = {INFINITY, INFINITY, 0}, high = {-INFINITY, -INFINITY, 0};
    for (const uint32_t *number = culler->order + first; number < culler->order + end; number++) {
        const struct cluster *cluster = &culler->clusters[*number];
        struct rect pixels = pixels_within(band, cluster->low, cluster->high);
        bool has_far_faces = is_far_off(cluster->low, cluster->high);
        if (!cluster->is_listed || !(has_far_faces || may_show(depths, pixels, cluster->high.z)))
            continue;
        draw_cluster(culler, band, *number, has_far_faces);
        low = lesser3(low, cluster->low);
        high = greater3(high, cluster->high);
        task_spend(task, 20 * CLUSTER_FACES + (pixels.x1 - pixels.x0) * (pixels.y1 - pixels.y0));
    }
    if (low.x <= high.x)
        depth_buffer_reduce(depths, pixels_within(band, low, high));
}

/* Half of the bands lie above the middle row. */
static int band_top(const struct culler *culler, uint32_t number) {
    struct rect bounds = culler->visible->bounds;
    if (number == culler->band_count)
        return bounds.y1;
    float halves = 2.0f * number / culler->band_count;
    float row = halves < 1 ? mix(bounds.y0, culler->middle_row, halves)
                           : mix(culler->middle_row, bounds.y1, halves - 1);
    int rows = clamp_int((int)row - bounds.y0 + DEPTH_BLOCK / 2, 0, bounds.y1 - bounds.y0 - 1);
    return bounds.y0 + rows / DEPTH_BLOCK * DEPTH_BLOCK;
}

static void draw_band(struct task *task, void *context, uint32_t number) {
    const struct culler *culler = context;
    struct rect band = culler->visible->bounds;
    band.y0 = band_top(culler, number);
    band.y1 = band_top(culler, number + 1);
    depth_buffer_clear(&culler->visible->depths, band);
    for (uint64_t round = 0; round < ROUNDS; round++)
        draw_clusters(task, culler, band, round * culler->count / ROUNDS,
                      (round + 1) * culler->count / ROUNDS);
}

/* Halfway between the middle of the faces and that of the pixels. */
static float middle_row(const struct culler *culler) {
    struct rect bounds = culler->visible->bounds;
    double sum = 0;
    for (const struct cluster *box = culler->clusters; box < culler->clusters + culler->count;
         box++)
        sum += clamp((box->low.y + box->high.y) / 2, bounds.y0, bounds.y1);
    return (sum / culler->count + (bounds.y0 + bounds.y1) / 2.0) / 2;
}

static void draw_faces(struct culler *culler) {
    struct rect bounds = culler->visible->bounds;
    culler->band_count =
        clamp_int((bounds.y1 - bounds.y0) / FEWEST_BAND_ROWS, 1, (int)parallel_width(culler->task));
    culler->middle_row = middle_row(culler);
    parallel_for(culler->task, culler->band_count, draw_band, culler);
}

static void narrow_side(const struct culler *culler, int side) {
    struct visible_set *visible = culler->visible;
    struct face_list *all = &visible->sides[side], *shown = &visible->at_pixel_centres[side];
    uint32_t groups = visible->mesh->group_count, kept = 0, count = 0;
    *shown =
        (struct face_list){task_alloc(culler->task, all->starts[groups] + 1, sizeof *shown->faces),
                           task_zeroed(culler->task, groups + 1, sizeof *shown->starts)};
    for (uint32_t group = 0, i = 0; group < groups; group++) {
        for (uint32_t end = all->starts[group + 1]; i < end; i++) {
            uint32_t face = all->faces[kept] = shown->faces[count] = all->faces[i];
            bool occluded = face_is_occluded(visible, face);
            kept += !occluded;
            count += !occluded & atomic_load_explicit(&culler->shows[face], memory_order_relaxed);
        }
        all->starts[group + 1] = kept;
        shown->starts[group + 1] = count;
    }
}

static void cull(struct culler *culler) {
    struct visible_set *visible = culler->visible;
    visible->depths = depth_buffer_create(culler->task, visible->bounds);
    culler->shows = task_zeroed(culler->task, visible->mesh->face_count, sizeof *culler->shows);
    draw_faces(culler);
    visible->occluded = task_alloc(culler->task, culler->count, sizeof *visible->occluded);
    for (uint32_t i = 0; i < culler->count; i++)
        visible->occluded[i] = depth_buffer_hides_box(&visible->depths, culler->clusters[i].low,
                                                      culler->clusters[i].high, LINE_REACH);
    for (int side = 0; side < 2; side++)
        narrow_side(culler, side);
    pool_free(culler->shows);
}

static bool culling_pays(const struct visible_set *visible) {
    const struct mesh *mesh = visible->mesh;
    struct rect bounds = visible->bounds;
    int64_t pixels = (int64_t)(bounds.x1 - bounds.x0) * (bounds.y1 - bounds.y0);
    uint32_t listed =
        visible->sides[0].starts[mesh->group_count] + visible->sides[1].starts[mesh->group_count];
    return listed >= FEWEST_FACES && pixels > 0 && pixels <= MOST_PIXELS &&
           (mesh->shell_count >= FEWEST_SHELLS || mesh->feature_count >= FEWEST_FEATURE_EDGES);
}

void visible_set_cull_occluded(struct task *task, struct visible_set *visible) {
    const struct mesh *mesh = visible->mesh;
    if (visible->clipped || !culling_pays(visible))
        return;
    uint32_t count = (mesh->face_count + CLUSTER_FACES - 1) / CLUSTER_FACES;
    struct culler culler = {task, visible, task_alloc(task, count, sizeof *culler.clusters), count,
                            .listed = task_zeroed(task, mesh->face_count, sizeof(bool))};
    bound_clusters(&culler);
    mark_listed_faces(&culler);
    culler.order = front_to_back(&culler);
    cull(&culler);
    pool_free(culler.order);
    pool_free(culler.clusters);
    pool_free(culler.listed);
}
