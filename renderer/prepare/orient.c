/*
 * Winds each connected piece outwards. A ray from outside then meets a front face first, unless
 * it passes through a hole: so a back face need only be drawn where a hole is in the way.
 */
#include "renderer/base/sets.h"
#include "renderer/prepare/surface.h"

static void swap(uint32_t *values, uint32_t a, uint32_t b) {
    uint32_t held = values[a];
    values[a] = values[b];
    values[b] = held;
}

static void flip_face(struct surface *surface, uint32_t face) {
    uint32_t *twins = surface->mesh.twins, first = 3 * face;
    swap(surface->corners, first + 1, first + 2);
    swap(surface->ends, first + 1, first + 2);
    swap(twins, first, first + 2);
    for (uint32_t edge = first; edge < first + 3; edge++)
        if (twins[edge] != NO_INDEX)
            twins[twins[edge]] = edge;
}

/* Spreads the seed's winding. `members` receives the piece's faces. */
static struct shell flood(struct surface *surface, uint32_t seed, uint32_t number,
                          uint32_t *members) {
    struct shell shell = {.face_count = 1};
    uint32_t *twins = surface->mesh.twins;
    surface->face_shells[members[0] = seed] = number;
    for (uint32_t i = 0; i < shell.face_count; i++) {
        for (uint32_t edge = 3 * members[i]; edge < 3 * members[i] + 3; edge++) {
            uint32_t twin = twins[edge];
            shell.two_sided |= surface->tangled[surface->ends[edge]] && !surface->simplified;
            if (twin == NO_INDEX)
                continue;
            bool clashes = surface->ends[twin] == surface->ends[edge];
            if (surface->face_shells[twin / 3] == NO_INDEX) {
                surface->face_shells[twin / 3] = number;
                members[shell.face_count++] = twin / 3;
                if (clashes)
                    flip_face(surface, twin / 3);
            } else if (clashes) {
                /* One-sided, like a Möbius strip. */
                shell.two_sided = true;
            }
        }
        task_spend(surface->task, 10);
    }
    return shell;
}

struct volume {
    double moment;    /* the sum of cross · corner */
    double cross[3];  /* the sum of the faces' cross products, which is 0 if closed */
    double corner[3]; /* the sum of corners, to measure an open piece from its own middle */
};

static void turn_outwards(struct surface *surface) {
    struct volume *volumes = task_zeroed(surface->task, surface->shell_count, sizeof *volumes);
    for (uint32_t face = 0; face < surface->mesh.face_count; face++) {
        struct volume *volume = &volumes[surface->face_shells[face]];
        struct vec3 cross = surface_face_cross(surface, face),
                    corner = surface_point(surface, 3 * face);
        for (int axis = 0; axis < 3; axis++) {
            volume->moment += (double)component3(cross, axis) * component3(corner, axis);
            volume->cross[axis] += component3(cross, axis);
            volume->corner[axis] += component3(corner, axis);
        }
    }
    for (uint32_t shell = 0; shell < surface->shell_count; shell++)
        for (int axis = 0; axis < 3; axis++)
            volumes[shell].moment -= volumes[shell].cross[axis] * volumes[shell].corner[axis] /
                                     surface->shells[shell].face_count;
    for (uint32_t face = 0; face < surface->mesh.face_count; face++)
        if (volumes[surface->face_shells[face]].moment < 0)
            flip_face(surface, face);
    pool_free(volumes);
}

void surface_orient(struct surface *surface) {
    struct task *task = surface->task;
    LIST(struct shell) shells = {0};
    uint32_t *members = task_alloc(task, surface->mesh.face_count, sizeof *members);
    surface->face_shells = task_unset_indices(task, surface->mesh.face_count);
    for (uint32_t face = 0; face < surface->mesh.face_count; face++)
        if (surface->face_shells[face] == NO_INDEX)
            LIST_ADD(task, shells, flood(surface, face, shells.count, members));
    pool_free(members);
    surface->shells = shells.items;
    surface->shell_count = shells.count;
    turn_outwards(surface);
}

/* A sliver lies in the plane of the face along its base, so the edges round it keep their angles.
 */
static void lend_planes_to_slivers(struct surface *surface, const uint32_t *bases, size_t count) {
    const struct mesh *mesh = &surface->mesh;
    for (size_t i = 0; i < count; i++) {
        uint32_t across = mesh->twins[bases[i]];
        for (int step = 0; step < 8 && across != NO_INDEX && surface->areas[across / 3] == 0;
             step++) {
            uint32_t base = surface_sliver_base(surface, across / 3, 0);
            across = mesh->twins[base == across ? next_half_edge(base) : base];
        }
        if (across != NO_INDEX)
            mesh->planes[bases[i] / 3] = mesh->planes[across / 3];
    }
}

void surface_find_planes(struct surface *surface) {
    struct mesh *mesh = &surface->mesh;
    LIST(uint32_t) bases = {0};
    mesh->planes = task_alloc(surface->task, mesh->face_count, sizeof *mesh->planes);
    surface->areas = task_alloc(surface->task, mesh->face_count, sizeof *surface->areas);
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        struct vec3 cross = surface_face_cross(surface, face), normal = unit3(cross);
        mesh->planes[face] = (struct plane){normal, dot3(normal, surface_point(surface, 3 * face))};
        float area = length3(cross) / 2;
        uint32_t base = surface_sliver_base(surface, face, area);
        surface->areas[face] = base == NO_INDEX ? area : 0;
        if (base != NO_INDEX)
            LIST_ADD(surface->task, bases, base);
    }
    lend_planes_to_slivers(surface, bases.items, bases.count);
    pool_free(bases.items);
}

/* Where much of a piece is rim, it has no real inside, and testing its holes would not pay. */
static void give_up_on_ragged_shells(struct surface *surface) {
    uint32_t *rims = task_zeroed(surface->task, surface->shell_count, sizeof *rims);
    for (uint32_t edge = 0; edge < 3 * surface->mesh.face_count; edge++)
        if (surface->mesh.twins[edge] == NO_INDEX)
            rims[surface->face_shells[edge / 3]]++;
    for (uint32_t shell = 0; shell < surface->shell_count; shell++)
        surface->shells[shell].two_sided |= 16 * rims[shell] > surface->shells[shell].face_count;
    pool_free(rims);
}

/* A sheet with hills and valleys passes through its own cap, and is inside out on one side of it.
 */
static void give_up_on_sheets(struct surface *surface, const uint32_t *rim) {
    const double largest_hole = 0.05; /* of a piece's area */
    struct mesh *mesh = &surface->mesh;
    double *spare = task_zeroed(surface->task, surface->shell_count, sizeof *spare);
    for (uint32_t face = 0; face < mesh->face_count; face++)
        spare[surface->face_shells[face]] += largest_hole * surface->areas[face];
    for (uint32_t i = 0; i < mesh->cap_count; i++) {
        const struct vec3 *corners = mesh->caps[i].corners;
        spare[surface->face_shells[rim[i] / 3]] -=
            length3(triangle_cross(corners[0], corners[1], corners[2])) / 2;
    }
    uint32_t kept = 0;
    for (uint32_t i = 0; i < mesh->cap_count; i++) {
        uint32_t shell = surface->face_shells[rim[i] / 3];
        surface->shells[shell].two_sided |= spare[shell] < 0;
        mesh->caps[kept] = mesh->caps[i];
        kept += spare[shell] >= 0;
    }
    mesh->cap_count = kept;
    pool_free(spare);
}

struct rim_sum {
    struct vec3 total;
    float count;
};

void surface_cap_holes(struct surface *surface) {
    struct task *task = surface->task;
    struct mesh *mesh = &surface->mesh;
    give_up_on_ragged_shells(surface);
    LIST(uint32_t) rim = {0};
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++)
        if (mesh->twins[edge] == NO_INDEX &&
            !surface->shells[surface->face_shells[edge / 3]].two_sided)
            LIST_ADD(task, rim, edge);
    if (rim.count == 0)
        return;
    uint32_t *holes = sets_create(task, mesh->point_count);
    for (size_t i = 0; i < rim.count; i++)
        sets_join(holes, surface->ends[rim.items[i]], surface->ends[next_half_edge(rim.items[i])]);
    struct rim_sum *sums = task_zeroed(task, sets_number(holes, mesh->point_count), sizeof *sums);
    for (size_t i = 0; i < rim.count; i++) {
        struct rim_sum *sum = &sums[holes[surface->ends[rim.items[i]]]];
        *sum = (struct rim_sum){add3(sum->total, surface_point(surface, rim.items[i])),
                                sum->count + 1};
    }
    mesh->caps = task_alloc(task, mesh->cap_count = rim.count, sizeof *mesh->caps);
    for (size_t i = 0; i < rim.count; i++) {
        uint32_t edge = rim.items[i];
        const struct rim_sum *sum = &sums[holes[surface->ends[edge]]];
        mesh->caps[i] =
            (struct cap){{surface_point(surface, next_half_edge(edge)),
                          surface_point(surface, edge), scale3(sum->total, 1 / sum->count)}};
    }
    give_up_on_sheets(surface, rim.items);
    pool_free(rim.items);
    pool_free(holes);
    pool_free(sums);
}
