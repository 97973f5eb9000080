#include "renderer/view/occlusion_culling.h"

#include <string.h>

#include "renderer/base/math/simd.h"
#include "renderer/base/subtask.h"

enum {
    FEWEST_FACES = 4000,       /* GL draws fewer as quickly as they could be culled */
    MOST_PIXELS = 2048 * 2048, /* beyond this, a picture's time goes into its pixels */
    /* A shape with fewer of both, such as a scan or a plain part, hides too little of itself. */
    FEWEST_SHELLS = 8,
    FEWEST_FEATURE_EDGES = 2000,
    SLICES = 256, /* of depth, for sorting */
    ROUNDS = 8,   /* the coarse depths are brought up to date after each */
};
/* Pixels. A corner further out makes a face's sides too inexact to cull by. */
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
    uint32_t *order; /* of the clusters, from front to back */
    bool *listed;    /* by face */
};

/* The upper or lower part of the picture. It belongs to the task, as another thread may draw it. */
struct band {
    struct culler culler;
    struct depth_buffer depths;
    bool *shows; /* by face */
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

SIMD_CLONES static void draw_cluster(struct band *band, uint32_t cluster) {
    const struct culler *culler = &band->culler;
    const struct visible_set *visible = culler->visible;
    for (uint32_t face = cluster * CLUSTER_FACES, end = cluster_end(visible->mesh, cluster);
         face < end; face++) {
        if (!culler->listed[face])
            continue;
        const uint32_t *at = &visible->mesh->indices[3 * face];
        struct vec3 corners[3] = {screen_position(visible, at[0]), screen_position(visible, at[1]),
                                  screen_position(visible, at[2])};
        struct vec3 low = lesser3(corners[0], lesser3(corners[1], corners[2])),
                    high = greater3(corners[0], greater3(corners[1], corners[2]));
        if (may_show(&band->depths, pixels_within(band->depths.bounds, low, high), high.z) &&
            (greater(greater(high.x, high.y), -lesser(low.x, low.y)) > FAR_OFF ||
             depth_buffer_draw(&band->depths, corners, outline_of(visible, face),
                               culler->clusters[cluster].is_opaque)))
            band->shows[face] = true;
    }
}

static void draw_clusters(struct task *task, struct band *band, const uint32_t *first,
                          const uint32_t *end) {
    struct depth_buffer *depths = &band->depths;
    struct vec3 low = {INFINITY, INFINITY, 0}, high = {-INFINITY, -INFINITY, 0};
    for (const uint32_t *number = first; number < end; number++) {
        const struct cluster *cluster = &band->culler.clusters[*number];
        struct rect pixels = pixels_within(depths->bounds, cluster->low, cluster->high);
        if (!cluster->is_listed || !may_show(depths, pixels, cluster->high.z))
            continue;
        draw_cluster(band, *number);
        low = lesser3(low, cluster->low);
        high = greater3(high, cluster->high);
        task_spend(task, 20 * CLUSTER_FACES + (pixels.x1 - pixels.x0) * (pixels.y1 - pixels.y0));
    }
    if (low.x <= high.x)
        depth_buffer_reduce(depths, pixels_within(depths->bounds, low, high));
}

static void draw_band(struct task *task, void *context) {
    struct band *band = context;
    const uint32_t *order = band->culler.order, count = band->culler.count;
    depth_buffer_clear(&band->depths);
    for (uint64_t round = 0; round < ROUNDS; round++)
        draw_clusters(task, band, order + round * count / ROUNDS,
                      order + (round + 1) * count / ROUNDS);
}

static int middle_row(const struct culler *culler) {
    struct rect bounds = culler->visible->bounds;
    double sum = 0;
    for (const struct cluster *box = culler->clusters; box < culler->clusters + culler->count;
         box++)
        sum += clamp((box->low.y + box->high.y) / 2, bounds.y0, bounds.y1);
    return (int)(sum / culler->count + (bounds.y0 + bounds.y1) / 2.0) / 2;
}

/* In two bands even without a spare core, so that rounding is the same either way. */
static bool *draw_faces(const struct culler *culler) {
    struct task *task = culler->task;
    uint32_t faces = culler->visible->mesh->face_count;
    struct band *bands = task_alloc(task, 2, sizeof *bands);
    struct depth_buffer halves[2];
    depth_buffer_split(&culler->visible->depths, middle_row(culler), halves);
    for (int i = 0; i < 2; i++)
        bands[i] = (struct band){*culler, halves[i], task_zeroed(task, faces, sizeof(bool))};
    subtask_run_both(task, draw_band, &bands[0], &bands[1]);
    bool *shows = bands[0].shows, *below = bands[1].shows;
    for (uint32_t face = 0; face < faces; face++)
        shows[face] |= below[face];
    pool_free(below);
    pool_free(bands);
    return shows;
}

static void narrow_side(const struct culler *culler, int side, const bool *shows) {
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
            count += !occluded & shows[face];
        }
        all->starts[group + 1] = kept;
        shown->starts[group + 1] = count;
    }
}

static void cull(const struct culler *culler) {
    struct visible_set *visible = culler->visible;
    visible->depths = depth_buffer_create(culler->task, visible->bounds);
    bool *shows = draw_faces(culler);
    visible->occluded = task_alloc(culler->task, culler->count, sizeof *visible->occluded);
    for (uint32_t i = 0; i < culler->count; i++)
        visible->occluded[i] = depth_buffer_hides_box(&visible->depths, culler->clusters[i].low,
                                                      culler->clusters[i].high, LINE_REACH);
    for (int side = 0; side < 2; side++)
        narrow_side(culler, side, shows);
    pool_free(shows);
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
