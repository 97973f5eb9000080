/*
 * Splits space until a box holds few faces, or only one gently curved sheet, which cannot cross
 * itself (Volino and Magnenat-Thalmann, 1994). Pairs are then tested by the intervals they cut from
 * their planes' common line (Möller, 1997).
 */
#include "renderer/prepare/intersect.h"

#include <string.h>

#include "renderer/prepare/tuning.h"

enum { LEAF_FACES = 24, MOST_DEPTH = 40, MOST_LINES = 1 << 21 };

struct box {
    struct vec3 min, max;
};

struct search {
    struct task *task;
    const struct mesh *mesh;
    struct box *boxes; /* by face */
    uint32_t *regions; /* by face */
    LIST(struct part_line) lines, folds;
    bool crosses_itself;
    int64_t steps_left; /* copies of one surface in one place never separate */
};

static bool boxes_overlap(const struct box *a, const struct box *b) {
    return (a->min.x <= b->max.x) & (b->min.x <= a->max.x) & (a->min.y <= b->max.y) &
           (b->min.y <= a->max.y) & (a->min.z <= b->max.z) & (b->min.z <= a->max.z);
}

/* Half open, so that a point is in exactly one of the boxes that space is split into. */
static bool box_holds(const struct box *box, struct vec3 point) {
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

static bool share_a_point(const struct mesh *mesh, uint32_t a, uint32_t b) {
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            if (mesh->points[mesh->indices[3 * a + i]] == mesh->points[mesh->indices[3 * b + j]])
                return true;
    return false;
}

static void orient_along(struct line3 *line, struct vec3 direction) {
    if (dot3(line->ends[0], direction) > dot3(line->ends[1], direction))
        *line = (struct line3){{line->ends[1], line->ends[0]}};
}

static void test_pair(struct search *search, uint32_t a, uint32_t b, const struct box *box) {
    const struct mesh *mesh = search->mesh;
    const struct plane *plane_a = &mesh->planes[a], *plane_b = &mesh->planes[b];
    float alike = dot3(plane_a->normal, plane_b->normal);
    if (fabsf(alike) > PREPARE.flush_cosine ||
        (alike > PREPARE.same_sheet_cosine && search->regions[a] == search->regions[b]))
        return;
    struct line3 cut_a, cut_b;
    if (!cut_face(mesh, a, plane_b, &cut_a) || !cut_face(mesh, b, plane_a, &cut_b) ||
        share_a_point(mesh, a, b))
        return;
    struct vec3 along = unit3(cross3(plane_a->normal, plane_b->normal));
    orient_along(&cut_a, along);
    orient_along(&cut_b, along);
    struct line3 line = {{
        dot3(cut_a.ends[0], along) > dot3(cut_b.ends[0], along) ? cut_a.ends[0] : cut_b.ends[0],
        dot3(cut_a.ends[1], along) < dot3(cut_b.ends[1], along) ? cut_a.ends[1] : cut_b.ends[1],
    }};
    if (dot3(sub3(line.ends[1], line.ends[0]), along) <= 4 * PREPARE.touch_distance ||
        !box_holds(box, mix3(line.ends[0], line.ends[1], 0.5f)))
        return;
    const struct shell *shell = mesh_shell_of_face(mesh, a);
    search->crosses_itself |= !shell_is_dense_scan(shell) && shell == mesh_shell_of_face(mesh, b);
    struct part_line found = {line, mesh_part_of_face(mesh, a)};
    if (search->regions[a] == search->regions[b] && shell->class != SHELL_MACHINED)
        LIST_ADD(search->task, search->folds, found);
    else
        LIST_ADD(search->task, search->lines, found);
}

static bool is_full(const struct search *search) {
    return search->lines.count + search->folds.count >= MOST_LINES || search->steps_left < 0;
}

static void test_pairs(struct search *search, const uint32_t *faces, uint32_t count,
                       const struct box *box) {
    for (uint32_t i = 0; i < count && !is_full(search); i++) {
        for (uint32_t j = i + 1; j < count; j++)
            if (boxes_overlap(&search->boxes[faces[i]], &search->boxes[faces[j]]))
                test_pair(search, faces[i], faces[j], box);
        search->steps_left -= count - i;
        task_spend(search->task, 4 * (count - i));
    }
}

static bool is_one_sheet(const struct search *search, const uint32_t *faces, uint32_t count) {
    const struct plane *planes = search->mesh->planes;
    struct vec3 mean = {0};
    for (uint32_t i = 0; i < count; i += 1 + count / 8)
        mean = add3(mean, planes[faces[i]].normal);
    mean = unit3(mean);
    float least = shell_is_dense_scan(mesh_shell_of_face(search->mesh, faces[0]))
                      ? -2
                      : PREPARE.gentle_sheet_cosine;
    for (uint32_t i = 0; i < count; i++)
        if (search->regions[faces[i]] != search->regions[faces[0]] ||
            dot3(planes[faces[i]].normal, mean) < least)
            return false;
    return true;
}

/* A long slanting face reaches into far fewer boxes than its bounds do. */
static bool face_reaches(const struct search *search, uint32_t face, const struct box *box) {
    const struct mesh *mesh = search->mesh;
    struct vec3 middle = mix3(box->min, box->max, 0.5f), half = sub3(box->max, middle), corners[3];
    for (int i = 0; i < 3; i++)
        corners[i] = sub3(mesh->positions[mesh->indices[3 * face + i]], middle);
    struct vec3 normal = mesh->planes[face].normal;
    for (int i = 0; i < 4; i++) {
        struct vec3 axis =
            i == 3 ? normal : unit3(cross3(normal, sub3(corners[(i + 1) % 3], corners[i])));
        float a = dot3(axis, corners[0]), b = dot3(axis, corners[1]), c = dot3(axis, corners[2]);
        float reach = half.x * fabsf(axis.x) + half.y * fabsf(axis.y) + half.z * fabsf(axis.z) +
                      8 * PREPARE.touch_distance;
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

/* `stalls` counts the splits in a row that set few faces aside, as at the hub of a fan. */
static void search_box(struct search *search, const uint32_t *faces, uint32_t count, struct box box,
                       int depth, int stalls) {
    task_spend(search->task, 4 * count);
    search->steps_left -= 4 * (int64_t)count;
    if (count < 2 || is_full(search) || is_one_sheet(search, faces, count))
        return;
    if (count <= LEAF_FACES || depth == MOST_DEPTH || stalls > 3) {
        test_pairs(search, faces, count, &box);
        return;
    }
    struct vec3 span = sub3(box.max, box.min);
    int axis = span.x >= span.y && span.x >= span.z ? 0 : span.y >= span.z ? 1 : 2;
    float middle = component3(mix3(box.min, box.max, 0.5f), axis);
    struct box halves[2] = {box, box};
    uint32_t *selected[2], counts[2];
    for (int side = 0; side < 2; side++) {
        struct vec3 *moved = side ? &halves[1].min : &halves[0].max;
        *(axis == 0 ? &moved->x : axis == 1 ? &moved->y : &moved->z) = middle;
        selected[side] = task_alloc(search->task, count, sizeof *faces);
        counts[side] = select_faces(search, faces, count, &halves[side], axis, selected[side]);
    }
    bool stalled =
        (double)counts[0] * counts[0] + (double)counts[1] * counts[1] > 1.1 * count * count;
    for (int side = 0; side < 2; side++) {
        search_box(search, selected[side], counts[side], halves[side], depth + 1,
                   stalled ? stalls + 1 : 0);
        pool_free(selected[side]);
    }
}

static void search_mesh(struct search *search) {
    const struct mesh *mesh = search->mesh;
    const struct vec3 margin = {2 * PREPARE.touch_distance, 2 * PREPARE.touch_distance,
                                2 * PREPARE.touch_distance};
    uint32_t *faces = task_alloc(search->task, mesh->face_count, sizeof *faces);
    search->boxes = task_alloc(search->task, mesh->face_count, sizeof *search->boxes);
    search->regions = task_alloc(search->task, mesh->face_count, sizeof *search->regions);
    struct box whole = {0};
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        const uint32_t *at = &mesh->indices[3 * face];
        struct vec3 a = mesh->positions[at[0]], b = mesh->positions[at[1]],
                    c = mesh->positions[at[2]];
        struct box box = {sub3(lesser3(a, lesser3(b, c)), margin),
                          add3(greater3(a, greater3(b, c)), margin)};
        whole = (struct box){lesser3(whole.min, box.min), greater3(whole.max, box.max)};
        search->boxes[face] = box;
        search->regions[face] = mesh->regions[at[0]];
        faces[face] = face;
    }
    /* Lopsided, so that a model's planes of symmetry are not where it is split. */
    whole.max = add3(whole.max, (struct vec3){0.0137f, 0.0171f, 0.0113f});
    search_box(search, faces, mesh->face_count, whole, 0, 0);
    pool_free(faces);
    pool_free(search->boxes);
    pool_free(search->regions);
}

struct intersections *mesh_intersect(struct task *task, const struct mesh *mesh) {
    struct search search = {.task = task,
                            .mesh = mesh,
                            .steps_left = PREPARE.search_steps +
                                          PREPARE.search_steps_per_face * mesh->face_count};
    search_mesh(&search);
    bool incomplete = is_full(&search);
    size_t first_fold = search.lines.count;
    for (size_t i = 0; i < search.folds.count; i++)
        LIST_ADD(task, search.lines, search.folds.items[i]);
    size_t bytes = search.lines.count * sizeof(struct part_line);
    struct intersections *found = task_alloc_lasting(task, sizeof *found + bytes);
    *found =
        (struct intersections){search.lines.count, first_fold, search.crosses_itself, incomplete};
    if (search.lines.items)
        memcpy(found->lines, search.lines.items, bytes);
    pool_free(search.lines.items);
    pool_free(search.folds.items);
    return found;
}
