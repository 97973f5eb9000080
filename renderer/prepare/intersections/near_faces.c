/*
 * Splits space until a cell holds few faces, or only one connected, gently curved sheet, which
 * cannot cross itself (Volino and Magnenat-Thalmann, 1994).
 */
#include "renderer/prepare/intersections/near_faces.h"

#include <stdatomic.h>
#include <string.h>

#include "renderer/base/parallel.h"
#include "renderer/base/sets.h"

enum { LEAF_FACES = 96, MOST_DEPTH = 40, SMALLEST_CELL = 3 /* margins */ };
/* Each cell of this depth is a share, unless the whole search has too few faces to be shared. */
enum { SHARED_DEPTH = 4, FEWEST_FACES_TO_SHARE = 4096 };
_Static_assert(1 << SHARED_DEPTH == NEAR_SHARES, "one share a cell");

/* A box, less what lies in front of some planes. */
struct cell {
    struct bounds box;
    int plane_count; /* of the search's planes */
    int depth;
    int stalls; /* splits in a row that set few faces aside, as at the hub of a fan */
};

struct face_set {
    uint32_t *faces, count;
};

struct share {
    struct face_set set;
    struct cell cell;
    struct plane planes[SHARED_DEPTH];
};

/* The bounds of one face, with the margin. There are many, so they are in single precision. */
struct face_bounds {
    struct vec3 min, max;
};

/* What all threads have in common. */
struct shared_search {
    struct near_search request;
    struct face_bounds *boxes; /* by face */
    struct share shares[NEAR_SHARES];
    int share_count;
    atomic_int next_share;
    atomic_bool incomplete;
};

struct search {
    struct task *task;
    struct near_search request;
    const struct mesh *mesh;
    struct shared_search *shared;
    const struct face_bounds *boxes;
    int share;       /* -1 while the shares are being cut */
    uint32_t *marks; /* by face: equal to `mark` while it waits to be reached */
    uint32_t mark, *queue;
    struct plane planes[MOST_DEPTH];
    LIST(struct face_block) blocks; /* of the cell in hand */
    int64_t steps_left;             /* negative once it has ended early */
};

static struct vec3 to_vec3(struct point point) {
    return (struct vec3){point.x, point.y, point.z};
}

static struct vec3 span_of(const struct bounds *box) {
    return to_vec3(point_sub(point_of(box->max), point_of(box->min)));
}

bool face_cell_holds(const struct face_cell *cell, struct vec3 point) {
    for (int i = 0; i < cell->plane_count; i++)
        if (dot3(cell->planes[i].normal, point) > cell->planes[i].offset)
            return false;
    bool holds = true;
    for (int axis = 0; axis < 3; axis++)
        holds &= component3(point, axis) >= cell->box.min[axis] &&
                 component3(point, axis) < cell->box.max[axis];
    return holds;
}

static inline void set_lanes(lanes axes[3], int lane, struct vec3 value) {
    axes[0][lane] = value.x;
    axes[1][lane] = value.y;
    axes[2][lane] = value.z;
}

static void fill_lane(const struct search *search, uint32_t face, struct face_block *block,
                      int lane) {
    const struct mesh *mesh = search->mesh;
    set_lanes(block->low, lane, search->boxes[face].min);
    set_lanes(block->high, lane, search->boxes[face].max);
    for (int i = 0; i < 3; i++) {
        uint32_t vertex = mesh->indices[3 * face + i];
        set_lanes(block->corners[i], lane, mesh->positions[vertex]);
        block->points[i][lane] = (int32_t)mesh->points[vertex];
    }
    set_lanes(block->normal, lane, mesh->planes[face].normal);
    block->offset[lane] = mesh->planes[face].offset;
    block->faces[lane] = (int32_t)face;
    block->labels[lane] = (int32_t)(search->request.labels ? search->request.labels[face] : face);
    block->shells[lane] = (int32_t)(mesh_shell_of_face(mesh, face) - mesh->shells);
}

static void visit_cell(struct search *search, struct face_set set, const struct cell *cell) {
    static const struct face_block unused = {.low[0] = {3, 3, 3, 3, 3, 3, 3, 3}};
    search->blocks.count = 0;
    for (uint32_t i = 0; i < set.count; i++) {
        if (i % LANES == 0)
            LIST_ADD(search->task, search->blocks, unused);
        fill_lane(search, set.faces[i], &search->blocks.items[i / LANES], i % LANES);
    }
    struct face_cell whole = {cell->box,
                              search->planes,
                              cell->plane_count,
                              search->blocks.items,
                              search->blocks.count,
                              search->share,
                              set.count > LEAF_FACES};
    for (uint32_t i = 0; i < set.count && search->steps_left >= 0; i++) {
        uint32_t pairs = whole.is_crowded && search->request.seeks_gaps ? 2 : set.count - i;
        search->steps_left -= pairs / 2;
        task_spend(search->task, pairs);
        if (!search->request.visit(search->task, search->request.context, &whole,
                                   &whole.blocks[i / LANES], i % LANES))
            search->steps_left = -1;
    }
}

static bool is_gently_curved(const struct mesh *mesh, struct face_set set) {
    struct vec3 mean = {0};
    for (uint32_t i = 0; i < set.count; i += 1 + set.count / 8)
        mean = add3(mean, mesh->planes[set.faces[i]].normal);
    mean = unit3(mean);
    for (uint32_t i = 0; i < set.count; i++)
        if (dot3(mesh->planes[set.faces[i]].normal, mean) < PREPARE.gentle_sheet_cosine)
            return false;
    return true;
}

static bool is_connected(struct search *search, struct face_set set) {
    uint32_t mark = ++search->mark, reached = 1, *marks = search->marks, *queue = search->queue;
    for (uint32_t i = 1; i < set.count; i++)
        marks[set.faces[i]] = mark;
    queue[0] = set.faces[0];
    for (uint32_t i = 0; i < reached; i++)
        for (const uint32_t *twin = &search->mesh->twins[3 * queue[i]], *end = twin + 3; twin < end;
             twin++)
            if (*twin != NO_INDEX && marks[*twin / 3] == mark)
                marks[queue[reached++] = *twin / 3] = 0;
    return reached == set.count;
}

static bool is_one_shell(const struct mesh *mesh, struct face_set set) {
    const struct shell *shell = mesh_shell_of_face(mesh, set.faces[set.count - 1]);
    for (uint32_t i = 0; i < set.count; i++)
        if (mesh_shell_of_face(mesh, set.faces[i]) != shell)
            return false;
    return true;
}

static bool is_one_label(const uint32_t *labels, struct face_set set) {
    for (uint32_t i = 1; i < set.count; i++)
        if (labels[set.faces[i]] != labels[set.faces[0]])
            return false;
    return true;
}

static bool may_hold_a_pair(struct search *search, struct face_set set) {
    if (set.count < 2)
        return false;
    if (search->request.labels)
        return !is_one_label(search->request.labels, set);
    return !is_gently_curved(search->mesh, set) ||
           !(search->request.seeks_gaps ? is_one_shell(search->mesh, set)
                                        : is_connected(search, set));
}

/* A long slanting face reaches into far fewer boxes than its bounds do. */
static bool face_reaches(const struct search *search, uint32_t face, const struct bounds *box) {
    const struct mesh *mesh = search->mesh;
    struct vec3 middle = to_vec3(bounds_middle(box)), half = scale3(span_of(box), 0.5f), corners[3];
    for (int i = 0; i < 3; i++)
        corners[i] = sub3(mesh->positions[mesh->indices[3 * face + i]], middle);
    half = add_scaled3(half, (struct vec3){1, 1, 1},
                       search->request.margin + 6 * PREPARE.touch_distance);
    struct vec3 normal = mesh->planes[face].normal;
    for (int i = 0; i < 4; i++) {
        struct vec3 axis = i == 3 ? normal : cross3(normal, sub3(corners[(i + 1) % 3], corners[i]));
        float a = dot3(axis, corners[0]), b = dot3(axis, corners[1]), c = dot3(axis, corners[2]);
        float reach = half.x * fabsf(axis.x) + half.y * fabsf(axis.y) + half.z * fabsf(axis.z);
        if (lesser(a, lesser(b, c)) > reach || greater(a, greater(b, c)) < -reach)
            return false;
    }
    return true;
}

/* The two halves of a cell. Their faces belong to the task. */
struct split {
    struct cell cells[2];
    struct face_set sets[2];
};

/* The pairs that are left to test, as a share of those before. */
static double cost_of(const struct split *split, uint32_t count) {
    double first = split->sets[0].count, second = split->sets[1].count;
    return (first * first + second * second) / ((double)count * count);
}

static struct split split_longest_side(const struct search *search, struct face_set set,
                                       struct cell cell) {
    struct vec3 span = span_of(&cell.box);
    int axis = span.x >= span.y && span.x >= span.z ? 0 : span.y >= span.z ? 1 : 2;
    float middle = (float)bounds_centre(&cell.box, axis);
    struct split split = {.cells = {cell, cell}};
    split.cells[0].box.max[axis] = split.cells[1].box.min[axis] = middle;
    for (int side = 0; side < 2; side++)
        split.sets[side].faces = task_alloc(search->task, set.count, sizeof(uint32_t));
    uint32_t *below = split.sets[0].faces, *above = split.sets[1].faces;
    for (uint32_t i = 0; i < set.count; i++) {
        uint32_t face = *below = *above = set.faces[i];
        const struct face_bounds *bounds = &search->boxes[face];
        struct vec3 size = sub3(bounds->max, bounds->min);
        bool is_below = component3(bounds->min, axis) <= middle,
             is_above = component3(bounds->max, axis) >= middle;
        if (is_below & is_above & (dot3(size, size) > dot3(span, span) / 2)) {
            is_below = face_reaches(search, face, &split.cells[0].box);
            is_above = face_reaches(search, face, &split.cells[1].box);
        }
        below += is_below;
        above += is_above;
    }
    split.sets[0].count = below - split.sets[0].faces;
    split.sets[1].count = above - split.sets[1].faces;
    return split;
}

static struct vec3 longest_side_of(const struct mesh *mesh, uint32_t face) {
    struct vec3 longest = {0};
    for (uint32_t edge = 3 * face; edge < 3 * face + 3; edge++) {
        struct line3 line = mesh_edge_line(mesh, edge);
        struct vec3 side = sub3(line.ends[1], line.ends[0]);
        longest = dot3(side, side) > dot3(longest, longest) ? side : longest;
    }
    return longest;
}

/* Parallel to the longest of some faces, and across the way in which those are most spread. */
static struct plane plane_along_faces(const struct mesh *mesh, struct face_set set) {
    enum { SAMPLES = 16 };
    struct vec3 along = {0}, places[SAMPLES], mean = {0}, normal = {0};
    for (uint32_t i = 0; i < SAMPLES; i++) {
        uint32_t face = set.faces[(uint64_t)i * set.count / SAMPLES];
        struct vec3 side = longest_side_of(mesh, face);
        along = add_scaled3(along, side, dot3(along, side) < 0 ? -length3(side) : length3(side));
        places[i] = mesh->positions[mesh->indices[3 * face]];
        mean = add_scaled3(mean, places[i], 1.0f / SAMPLES);
    }
    along = unit3(along);
    for (int i = 0; i < SAMPLES; i++) {
        struct vec3 offset = sub3(places[i], mean),
                    across = add_scaled3(offset, along, -dot3(offset, along));
        normal = dot3(across, across) > dot3(normal, normal) ? across : normal;
    }
    return (struct plane){unit3(normal), dot3(unit3(normal), mean)};
}

/* Long faces that lie side by side at a slant, as on rods, are parted by no upright plane. */
static struct split split_by_plane(const struct search *search, struct face_set set,
                                   struct cell cell, struct plane plane) {
    const struct mesh *mesh = search->mesh;
    cell.plane_count++;
    struct split split = {.cells = {cell, cell}};
    for (int side = 0; side < 2; side++)
        split.sets[side].faces = task_alloc(search->task, set.count, sizeof(uint32_t));
    for (uint32_t i = 0; i < set.count; i++) {
        const uint32_t *at = &mesh->indices[3 * set.faces[i]];
        float a = dot3(plane.normal, mesh->positions[at[0]]),
              b = dot3(plane.normal, mesh->positions[at[1]]),
              c = dot3(plane.normal, mesh->positions[at[2]]);
        if (lesser(a, lesser(b, c)) < plane.offset + search->request.margin)
            split.sets[0].faces[split.sets[0].count++] = set.faces[i];
        if (greater(a, greater(b, c)) > plane.offset - search->request.margin)
            split.sets[1].faces[split.sets[1].count++] = set.faces[i];
    }
    return split;
}

static void keep_if_good(struct split *best, struct split other, uint32_t count) {
    bool cheaper = cost_of(&other, count) < PREPARE.good_split;
    for (int side = 0; side < 2; side++)
        pool_free((cheaper ? best : &other)->sets[side].faces);
    *best = cheaper ? other : *best;
}

/* Whether its box lies wholly in front of one of its planes. */
static bool is_empty(const struct search *search, const struct cell *cell) {
    for (const struct plane *plane = search->planes; plane < search->planes + cell->plane_count;
         plane++) {
        struct point normal = point_load(&plane->normal.x);
        if (point_dot(normal, bounds_middle(&cell->box)) - bounds_reach(&cell->box, normal) >
            plane->offset + PREPARE.touch_distance)
            return true;
    }
    return false;
}

/* Nearly every face of so small a cell would be in both of its halves. */
static bool is_within_margins(const struct search *search, const struct cell *cell) {
    struct vec3 span = span_of(&cell->box);
    return greater(span.x, greater(span.y, span.z)) < SMALLEST_CELL * search->request.margin;
}

static void add_share(struct search *search, struct face_set set, struct cell cell) {
    struct share *share = &search->shared->shares[search->shared->share_count++];
    set.faces = task_copy(search->task, set.faces, set.count, sizeof *set.faces);
    *share = (struct share){set, .cell = cell};
    memcpy(share->planes, search->planes, sizeof share->planes);
}

static void search_cell(struct search *search, struct face_set set, struct cell cell) {
    bool is_leaf = set.count <= LEAF_FACES || cell.depth == MOST_DEPTH || cell.stalls > 3 ||
                   is_within_margins(search, &cell);
    if (search->share < 0 &&
        (is_leaf || cell.depth == SHARED_DEPTH || set.count < FEWEST_FACES_TO_SHARE)) {
        add_share(search, set, cell);
        return;
    }
    task_spend(search->task, 4 * set.count);
    search->steps_left -= 4 * (int64_t)set.count;
    if (search->steps_left < 0 || is_empty(search, &cell) ||
        (search->share >= 0 && !may_hold_a_pair(search, set)))
        return;
    if (is_leaf) {
        visit_cell(search, set, &cell);
        return;
    }
    cell.depth++;
    struct split split = split_longest_side(search, set, cell);
    struct plane plane = {0};
    if (cost_of(&split, set.count) > PREPARE.poor_split) {
        plane = plane_along_faces(search->mesh, set);
        keep_if_good(&split, split_by_plane(search, set, cell, plane), set.count);
    }
    int stalls = cost_of(&split, set.count) > PREPARE.stalled_split ? cell.stalls + 1 : 0;
    for (int side = 0; side < 2; side++) {
        split.cells[side].stalls = stalls;
        search->planes[cell.plane_count] =
            side ? (struct plane){scale3(plane.normal, -1), -nextafterf(plane.offset, INFINITY)}
                 : plane;
        search_cell(search, split.sets[side], split.cells[side]);
        pool_free(split.sets[side].faces);
    }
}

/* Returns the bounds of them all. */
static struct bounds bound_faces(struct shared_search *shared, struct face_set set) {
    const struct mesh *mesh = shared->request.mesh;
    const struct vec3 margin = scale3((struct vec3){1, 1, 1}, shared->request.margin);
    struct vec3 low = {2, 2, 2}, high = {-2, -2, -2};
    for (uint32_t i = 0; i < set.count; i++) {
        const uint32_t *at = &mesh->indices[3 * set.faces[i]];
        struct vec3 a = mesh->positions[at[0]], b = mesh->positions[at[1]],
                    c = mesh->positions[at[2]];
        struct face_bounds box = {sub3(lesser3(a, lesser3(b, c)), margin),
                                  add3(greater3(a, greater3(b, c)), margin)};
        low = lesser3(low, box.min);
        high = greater3(high, box.max);
        shared->boxes[set.faces[i]] = box;
    }
    /* Lopsided, so that a model's planes of symmetry are not where it is split. */
    high = add_scaled3(high, (struct vec3){0.0069f, 0.0086f, 0.0057f}, length3(sub3(high, low)));
    return (struct bounds){{low.x, low.y, low.z}, {high.x, high.y, high.z}};
}

static struct search search_begin(struct task *task, struct shared_search *shared) {
    return (struct search){
        task, shared->request,        shared->request.mesh, shared, shared->boxes,
        -1,   .steps_left = INT64_MAX};
}

/* One thread's work. Each share has its own budget, so none depends on which thread takes it. */
static void take_shares(struct task *task, void *context, uint32_t thread) {
    (void)thread;
    struct shared_search *shared = context;
    struct search search = search_begin(task, shared);
    if (!search.request.labels && !search.request.seeks_gaps) {
        search.marks = task_zeroed(task, search.mesh->face_count, sizeof *search.marks);
        search.queue = task_alloc(task, search.mesh->face_count, sizeof *search.queue);
    }
    while ((search.share = shared->next_share++) < shared->share_count) {
        const struct share *share = &shared->shares[search.share];
        memcpy(search.planes, share->planes, sizeof share->planes);
        search.steps_left =
            (int64_t)(search.request.effort * PREPARE.search_steps / sqrt(shared->share_count)) +
            PREPARE.search_steps_per_face * share->set.count;
        search_cell(&search, share->set, share->cell);
        if (search.steps_left < 0)
            shared->incomplete = true;
    }
    pool_free(search.marks);
    pool_free(search.queue);
    pool_free(search.blocks.items);
}

bool near_faces_visit(struct task *task, struct near_search request) {
    uint32_t total = request.mesh->face_count;
    struct face_set all = {
        request.faces ? task_copy(task, request.faces, request.face_count, sizeof(uint32_t))
                      : sets_create(task, total),
        request.faces ? request.face_count : total};
    struct shared_search shared = {request, .boxes = task_alloc(task, total, sizeof *shared.boxes)};
    struct search cutter = search_begin(task, &shared);
    search_cell(&cutter, all, (struct cell){.box = bound_faces(&shared, all)});
    pool_free(all.faces);
    uint32_t width = parallel_width(task);
    parallel_for(task, width < (uint32_t)shared.share_count ? width : (uint32_t)shared.share_count,
                 take_shares, &shared);
    for (int i = 0; i < shared.share_count; i++)
        pool_free(shared.shares[i].set.faces);
    pool_free(shared.boxes);
    return !shared.incomplete;
}
