/*
 * Splits space until a cell holds few faces, or only one connected, gently curved sheet, which
 * cannot cross itself (Volino and Magnenat-Thalmann, 1994). Pairs are then tested by the intervals
 * they cut from their planes' common line (Möller, 1997).
 */
#include "renderer/prepare/intersect.h"

#include <string.h>

#include "renderer/base/subtask.h"
#include "renderer/prepare/tuning.h"

enum { LEAF_FACES = 24, MOST_DEPTH = 40, MOST_LINES = 1 << 21 };
/* Two searches take the cells of this depth in turn. Each has its share of the limits. */
enum { SHARED_DEPTH = 5 };
/* In radii. Lines this long in all would cover the model many times over in any picture. */
static const double MOST_LENGTH = 20000;

struct box {
    struct vec3 min, max;
};

/* A box, less what lies in front of some planes. */
struct cell {
    struct box box;
    int plane_count; /* of the search's planes */
    int depth;
    int turn;   /* whose it is, if it is no deeper than SHARED_DEPTH */
    int stalls; /* splits in a row that set few faces aside, as at the hub of a fan */
};

struct face_set {
    uint32_t *faces, count;
};

struct search {
    struct task *task;
    const struct mesh *mesh;
    int turn;
    struct face_set all;
    struct box whole;
    struct box *boxes; /* by face */
    uint32_t *marks;   /* by face: equal to `mark` while it waits to be reached */
    uint32_t mark, *queue;
    struct plane planes[MOST_DEPTH];
    LIST(struct intersection) lines, folds;
    float *self_crossings; /* by shell: their length */
    double length;         /* of all that are found */
    int64_t steps_left;
};

static bool boxes_overlap(const struct box *a, const struct box *b) {
    return (a->min.x <= b->max.x) & (b->min.x <= a->max.x) & (a->min.y <= b->max.y) &
           (b->min.y <= a->max.y) & (a->min.z <= b->max.z) & (b->min.z <= a->max.z);
}

/* Half open, so that a point is in exactly one of the cells that space is split into. */
static bool cell_holds(const struct search *search, const struct cell *cell, struct vec3 point) {
    for (int i = 0; i < cell->plane_count; i++)
        if (dot3(search->planes[i].normal, point) > search->planes[i].offset)
            return false;
    const struct box *box = &cell->box;
    return point.x >= box->min.x && point.x < box->max.x && point.y >= box->min.y &&
           point.y < box->max.y && point.z >= box->min.z && point.z < box->max.z;
}

/* The stretch of a face that lies in a plane. */
static bool cut_face(const struct mesh *mesh, uint32_t face, const struct plane *plane,
                     struct line3 *cut) {
    struct vec3 corners[3];
    float heights[3];
    for (int i = 0; i < 3; i++) {
        corners[i] = mesh->positions[mesh->indices[3 * face + i]];
        heights[i] = dot3(plane->normal, corners[i]) - plane->offset + PREPARE.touch_distance;
    }
    int found = 0;
    for (int i = 0; i < 3 && found < 2; i++) {
        int j = (i + 1) % 3;
        if ((heights[i] < 0) == (heights[j] < 0))
            continue;
        /* Always from the lower end, so that both faces on an edge get the same point. */
        int low = heights[i] < 0 ? i : j, high = i + j - low;
        cut->ends[found++] =
            mix3(corners[low], corners[high], heights[low] / (heights[low] - heights[high]));
    }
    return found == 2;
}

/* A bit for each corner of `a` that is a point of `b`. */
static unsigned shared_corners(const struct mesh *mesh, uint32_t a, uint32_t b) {
    unsigned shared = 0;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            shared |=
                (mesh->points[mesh->indices[3 * a + i]] == mesh->points[mesh->indices[3 * b + j]])
                << i;
    return shared;
}

static void orient_along(struct line3 *line, struct vec3 direction) {
    if (dot3(line->ends[0], direction) > dot3(line->ends[1], direction))
        *line = (struct line3){{line->ends[1], line->ends[0]}};
}

static bool cross_in_the_middle(const struct mesh *mesh, uint32_t a, uint32_t b,
                                struct line3 *line) {
    const struct plane *plane_a = &mesh->planes[a], *plane_b = &mesh->planes[b];
    struct line3 cut_a, cut_b;
    if (!cut_face(mesh, a, plane_b, &cut_a) || !cut_face(mesh, b, plane_a, &cut_b))
        return false;
    struct vec3 along = unit3(cross3(plane_a->normal, plane_b->normal));
    orient_along(&cut_a, along);
    orient_along(&cut_b, along);
    *line = (struct line3){{
        dot3(cut_a.ends[0], along) > dot3(cut_b.ends[0], along) ? cut_a.ends[0] : cut_b.ends[0],
        dot3(cut_a.ends[1], along) < dot3(cut_b.ends[1], along) ? cut_a.ends[1] : cut_b.ends[1],
    }};
    return dot3(sub3(line->ends[1], line->ends[0]), along) > 4 * PREPARE.touch_distance;
}

/* Two smooth sheets may cross exactly along an edge of both, which welding has made one. */
static bool cross_along_an_edge(const struct mesh *mesh, uint32_t a, uint32_t b, unsigned shared,
                                struct line3 *line) {
    if (__builtin_popcount(shared) != 2)
        return false;
    uint32_t edge = 3 * a + (shared == 3 ? 0 : shared == 6 ? 1 : 2), twin = mesh->twins[edge];
    *line = mesh_edge_line(mesh, edge);
    return twin != NO_INDEX && twin / 3 != b && !(mesh->edge_flags[edge] & EDGE_CREASE);
}

static void test_pair(struct search *search, uint32_t a, uint32_t b, const struct cell *cell) {
    const struct mesh *mesh = search->mesh;
    float alike = dot3(mesh->planes[a].normal, mesh->planes[b].normal);
    if (fabsf(alike) > PREPARE.flush_cosine || mesh->slivers[a] || mesh->slivers[b] ||
        (alike > PREPARE.same_sheet_cosine &&
         mesh->regions[mesh->indices[3 * a]] == mesh->regions[mesh->indices[3 * b]]))
        return;
    unsigned shared = shared_corners(mesh, a, b);
    struct line3 line;
    if (!(shared ? cross_along_an_edge(mesh, a, b, shared, &line)
                 : cross_in_the_middle(mesh, a, b, &line)) ||
        !cell_holds(search, cell, mix3(line.ends[0], line.ends[1], 0.5f)))
        return;
    const struct shell *shell = mesh_shell_of_face(mesh, a);
    bool itself = shell == mesh_shell_of_face(mesh, b);
    float length = length3(sub3(line.ends[1], line.ends[0]));
    search->length += length;
    if (itself)
        search->self_crossings[shell - mesh->shells] += length;
    struct intersection found = {line, {a, b}};
    if (itself && shell->class != SURFACE_MACHINED)
        LIST_ADD(search->task, search->folds, found);
    else
        LIST_ADD(search->task, search->lines, found);
}

static bool is_full(const struct search *search) {
    return search->lines.count + search->folds.count >= MOST_LINES / 2 ||
           search->length > MOST_LENGTH / 2 || search->steps_left < 0;
}

static void test_pairs(struct search *search, const uint32_t *faces, uint32_t count,
                       const struct cell *cell) {
    for (uint32_t i = 0; i < count && !is_full(search); i++) {
        for (uint32_t j = i + 1; j < count; j++)
            if (boxes_overlap(&search->boxes[faces[i]], &search->boxes[faces[j]]))
                test_pair(search, faces[i], faces[j], cell);
        search->steps_left -= count - i;
        task_spend(search->task, 4 * (count - i));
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

/* A long slanting face reaches into far fewer boxes than its bounds do. */
static bool face_reaches(const struct search *search, uint32_t face, const struct box *box) {
    const struct mesh *mesh = search->mesh;
    struct vec3 middle = mix3(box->min, box->max, 0.5f), half = sub3(box->max, middle), corners[3];
    for (int i = 0; i < 3; i++)
        corners[i] = sub3(mesh->positions[mesh->indices[3 * face + i]], middle);
    half = add_scaled3(half, (struct vec3){1, 1, 1}, 8 * PREPARE.touch_distance);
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

static uint32_t select_faces(const struct search *search, const uint32_t *faces, uint32_t count,
                             const struct box *box, int axis, uint32_t *selected) {
    float low = component3(box->min, axis), high = component3(box->max, axis);
    float size = length3(sub3(box->max, box->min));
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        const struct box *bounds = &search->boxes[faces[i]];
        struct vec3 span = sub3(bounds->max, bounds->min);
        bool inside =
            (component3(bounds->min, axis) <= high) & (component3(bounds->max, axis) >= low);
        if (dot3(span, span) > size * size && inside)
            inside = face_reaches(search, faces[i], box);
        selected[kept] = faces[i];
        kept += inside;
    }
    return kept;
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
    struct vec3 span = sub3(cell.box.max, cell.box.min);
    int axis = span.x >= span.y && span.x >= span.z ? 0 : span.y >= span.z ? 1 : 2;
    float middle = component3(mix3(cell.box.min, cell.box.max, 0.5f), axis);
    struct split split = {.cells = {cell, cell}};
    for (int side = 0; side < 2; side++) {
        struct vec3 *moved = side ? &split.cells[1].box.min : &split.cells[0].box.max;
        *(axis == 0 ? &moved->x : axis == 1 ? &moved->y : &moved->z) = middle;
        uint32_t *faces = task_alloc(search->task, set.count, sizeof *faces);
        split.sets[side] = (struct face_set){
            faces, select_faces(search, set.faces, set.count, &split.cells[side].box, axis, faces)};
    }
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
        if (lesser(a, lesser(b, c)) < plane.offset + 2 * PREPARE.touch_distance)
            split.sets[0].faces[split.sets[0].count++] = set.faces[i];
        if (greater(a, greater(b, c)) > plane.offset - 2 * PREPARE.touch_distance)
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
        struct vec3 nearest =
            lesser3(times3(plane->normal, cell->box.min), times3(plane->normal, cell->box.max));
        if (nearest.x + nearest.y + nearest.z > plane->offset + PREPARE.touch_distance)
            return true;
    }
    return false;
}

static void search_cell(struct search *search, struct face_set set, struct cell cell) {
    bool is_own = cell.turn == search->turn;
    if (cell.depth == SHARED_DEPTH && !is_own)
        return;
    task_spend(search->task, 4 * set.count);
    search->steps_left -= 4 * (int64_t)set.count;
    if (set.count < 2 || is_full(search) || is_empty(search, &cell) ||
        (is_gently_curved(search->mesh, set) && is_connected(search, set)))
        return;
    if (set.count <= LEAF_FACES || cell.depth++ == MOST_DEPTH || cell.stalls > 3) {
        if (is_own)
            test_pairs(search, set.faces, set.count, &cell);
        return;
    }
    struct split split = split_longest_side(search, set, cell);
    struct plane plane = {0};
    if (cost_of(&split, set.count) > PREPARE.poor_split) {
        plane = plane_along_faces(search->mesh, set);
        keep_if_good(&split, split_by_plane(search, set, cell, plane), set.count);
    }
    int stalls = cost_of(&split, set.count) > PREPARE.stalled_split ? cell.stalls + 1 : 0;
    for (int side = 0; side < 2; side++) {
        split.cells[side].stalls = stalls;
        split.cells[side].turn ^= side && cell.depth <= SHARED_DEPTH;
        search->planes[cell.plane_count] =
            side ? (struct plane){scale3(plane.normal, -1), -nextafterf(plane.offset, INFINITY)}
                 : plane;
        search_cell(search, split.sets[side], split.cells[side]);
        pool_free(split.sets[side].faces);
    }
}

static void bound_faces(struct search *search) {
    const struct mesh *mesh = search->mesh;
    const struct vec3 margin = {2 * PREPARE.touch_distance, 2 * PREPARE.touch_distance,
                                2 * PREPARE.touch_distance};
    uint32_t *faces = task_alloc(search->task, mesh->face_count, sizeof *faces);
    search->boxes = task_alloc(search->task, mesh->face_count, sizeof *search->boxes);
    struct box whole = {0};
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        const uint32_t *at = &mesh->indices[3 * face];
        struct vec3 a = mesh->positions[at[0]], b = mesh->positions[at[1]],
                    c = mesh->positions[at[2]];
        struct box box = {sub3(lesser3(a, lesser3(b, c)), margin),
                          add3(greater3(a, greater3(b, c)), margin)};
        whole = (struct box){lesser3(whole.min, box.min), greater3(whole.max, box.max)};
        search->boxes[face] = box;

        faces[face] = face;
    }
    /* Lopsided, so that a model's planes of symmetry are not where it is split. */
    whole.max = add3(whole.max, (struct vec3){0.0137f, 0.0171f, 0.0113f});
    search->all = (struct face_set){faces, mesh->face_count};
    search->whole = whole;
}

static void search_share(struct task *task, void *context) {
    struct search *search = context;
    search->task = task;
    search->self_crossings = task_zeroed(task, search->mesh->shell_count, sizeof(float));
    search->marks = task_zeroed(task, search->all.count, sizeof *search->marks);
    search->queue = task_alloc(task, search->all.count, sizeof *search->queue);
    search_cell(search, search->all, (struct cell){.box = search->whole});
    pool_free(search->marks);
    pool_free(search->queue);
}

/* A scan's stray triangles cross their neighbours, and turn nothing inside out that could be seen.
 */
static bool any_shell_crosses_itself(const struct search search[2]) {
    for (uint32_t i = 0; i < search->mesh->shell_count; i++) {
        const struct shell *shell = &search->mesh->shells[i];
        if (search[0].self_crossings[i] + search[1].self_crossings[i] >
            (shell->class == SURFACE_SCAN ? PREPARE.scan_crossing_share * shell->diameter : 0))
            return true;
    }
    return false;
}

static struct intersections *gather_lines(struct task *task, const struct search both[2]) {
    size_t first_fold = both[0].lines.count + both[1].lines.count,
           count = first_fold + both[0].folds.count + both[1].folds.count;
    struct intersections *found =
        task_alloc_lasting(task, sizeof *found + count * sizeof *found->lines);
    *found = (struct intersections){0, first_fold, any_shell_crosses_itself(both),
                                    is_full(&both[0]) || is_full(&both[1])};
    for (int i = 0; i < 4; i++) {
        const struct search *search = &both[i % 2];
        struct intersection *lines = i < 2 ? search->lines.items : search->folds.items;
        size_t more = i < 2 ? search->lines.count : search->folds.count;
        if (lines)
            memcpy(found->lines + found->count, lines, more * sizeof *lines);
        found->count += more;
        pool_free(lines);
    }
    return found;
}

struct intersections *mesh_intersect(struct task *task, const struct mesh *mesh) {
    struct search *both = task_alloc(task, 2, sizeof *both);
    both[0] = (struct search){
        .task = task,
        .mesh = mesh,
        .steps_left =
            (PREPARE.search_steps + PREPARE.search_steps_per_face * mesh->face_count) * 2 / 3};
    bound_faces(&both[0]);
    both[1] = both[0];
    both[1].turn = 1;
    subtask_run_both(task, search_share, &both[0], &both[1]);
    struct intersections *found = gather_lines(task, both);
    void *spent[] = {both->all.faces, both->boxes, both[0].self_crossings, both[1].self_crossings,
                     both};
    for (size_t i = 0; i < sizeof spent / sizeof *spent; i++)
        pool_free(spent[i]);
    return found;
}
