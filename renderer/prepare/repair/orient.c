/*
 * Winds each connected shell outwards. A ray from outside then meets a front face first, unless
 * it passes through a hole: so a back face need only be drawn where a hole is in the way.
 */
#include "renderer/base/sets.h"
#include "renderer/prepare/repair/builder.h"

static void swap(uint32_t *values, uint32_t a, uint32_t b) {
    uint32_t held = values[a];
    values[a] = values[b];
    values[b] = held;
}

static void flip_face(struct mesh_builder *builder, uint32_t face) {
    uint32_t *twins = builder->mesh.twins, first = 3 * face;
    swap(builder->corners, first + 1, first + 2);
    swap(builder->ends, first + 1, first + 2);
    swap(twins, first, first + 2);
    for (uint32_t edge = first; edge < first + 3; edge++)
        if (twins[edge] != NO_INDEX)
            twins[twins[edge]] = edge;
}

/* Spreads the seed's winding. `members` receives the shell's faces. */
static struct shell flood(struct mesh_builder *builder, uint32_t seed, uint32_t number,
                          uint32_t *members) {
    struct shell shell = {.face_count = 1};
    uint32_t *twins = builder->mesh.twins;
    builder->face_shells[members[0] = seed] = number;
    for (uint32_t i = 0; i < shell.face_count; i++) {
        for (uint32_t edge = 3 * members[i]; edge < 3 * members[i] + 3; edge++) {
            uint32_t twin = twins[edge];
            shell.two_sided |= builder->non_manifold[builder->ends[edge]] && !builder->source;
            if (twin == NO_INDEX)
                continue;
            bool clashes = builder->ends[twin] == builder->ends[edge];
            if (builder->face_shells[twin / 3] == NO_INDEX) {
                builder->face_shells[twin / 3] = number;
                members[shell.face_count++] = twin / 3;
                if (clashes)
                    flip_face(builder, twin / 3);
                shell.miswound |= clashes;
            } else if (clashes) {
                /* One-sided, like a Möbius strip. */
                shell.two_sided = true;
            }
        }
        task_spend(builder->task, 10);
    }
    return shell;
}

struct volume {
    double moment;    /* the sum of cross · corner */
    double cross[3];  /* the sum of the faces' cross products, which is 0 if closed */
    double corner[3]; /* the sum of corners, to measure an open shell from its own middle */
};

static void turn_outwards(struct mesh_builder *builder) {
    struct volume *volumes = task_zeroed(builder->task, builder->mesh.shell_count, sizeof *volumes);
    for (uint32_t face = 0; face < builder->mesh.face_count; face++) {
        struct volume *volume = &volumes[builder->face_shells[face]];
        struct vec3 cross = face_cross(builder, face), corner = corner_position(builder, 3 * face);
        for (int axis = 0; axis < 3; axis++) {
            volume->moment += (double)component3(cross, axis) * component3(corner, axis);
            volume->cross[axis] += component3(cross, axis);
            volume->corner[axis] += component3(corner, axis);
        }
    }
    for (uint32_t shell = 0; shell < builder->mesh.shell_count; shell++)
        for (int axis = 0; axis < 3; axis++)
            volumes[shell].moment -= volumes[shell].cross[axis] * volumes[shell].corner[axis] /
                                     builder->mesh.shells[shell].face_count;
    double *signed_volumes =
        task_alloc(builder->task, builder->mesh.shell_count, sizeof *signed_volumes);
    for (uint32_t shell = 0; shell < builder->mesh.shell_count; shell++)
        signed_volumes[shell] = volumes[shell].moment / 6;
    choose_sides(builder, signed_volumes);
    for (uint32_t face = 0; face < builder->mesh.face_count; face++)
        if (signed_volumes[builder->face_shells[face]] < 0 && !face_shell(builder, face)->one_sided)
            flip_face(builder, face);
    pool_free(signed_volumes);
    pool_free(volumes);
}

void orient_shells(struct mesh_builder *builder) {
    struct task *task = builder->task;
    LIST(struct shell) shells = {0};
    uint32_t *members = task_alloc(task, builder->mesh.face_count, sizeof *members);
    builder->face_shells = task_unset_indices(task, builder->mesh.face_count);
    for (uint32_t face = 0; face < builder->mesh.face_count; face++)
        if (builder->face_shells[face] == NO_INDEX)
            LIST_ADD(task, shells, flood(builder, face, shells.count, members));
    pool_free(members);
    builder->mesh.shells = shells.items;
    builder->mesh.shell_count = shells.count;
    turn_outwards(builder);
}

/* Where much of a shell is open edge, it has no real inside, and testing its holes would not pay.
 */
static void mark_ragged_shells(struct mesh_builder *builder) {
    uint32_t *boundary = task_zeroed(builder->task, builder->mesh.shell_count, sizeof *boundary);
    for (uint32_t edge = 0; edge < 3 * builder->mesh.face_count; edge++)
        if (builder->mesh.twins[edge] == NO_INDEX)
            boundary[builder->face_shells[edge / 3]]++;
    for (uint32_t shell = 0; shell < builder->mesh.shell_count; shell++)
        builder->mesh.shells[shell].two_sided |=
            PREPARE.faces_per_open_edge * boundary[shell] > builder->mesh.shells[shell].face_count;
    pool_free(boundary);
}

/* A sheet with hills and valleys passes through the fan that closes it, and is inside out on one
 * side of it.
 */
static void mark_sheets(struct mesh_builder *builder, const uint32_t *open_edges) {
    struct mesh *mesh = &builder->mesh;
    double *spare = task_zeroed(builder->task, builder->mesh.shell_count, sizeof *spare);
    for (uint32_t face = 0; face < mesh->face_count; face++)
        spare[builder->face_shells[face]] += PREPARE.largest_hole_share * builder->areas[face];
    for (uint32_t i = 0; i < mesh->hole_fan_count; i++) {
        const struct vec3 *corners = mesh->hole_fans[i].corners;
        spare[builder->face_shells[open_edges[i] / 3]] -=
            length3(triangle_cross(corners[0], corners[1], corners[2])) / 2;
    }
    uint32_t kept = 0;
    for (uint32_t i = 0; i < mesh->hole_fan_count; i++) {
        uint32_t shell = builder->face_shells[open_edges[i] / 3];
        builder->mesh.shells[shell].two_sided |= spare[shell] < 0;
        mesh->hole_fans[kept] = mesh->hole_fans[i];
        kept += spare[shell] >= 0;
    }
    mesh->hole_fan_count = kept;
    pool_free(spare);
}

struct centroid_sum {
    struct vec3 total;
    float count;
};

void fan_holes(struct mesh_builder *builder) {
    struct task *task = builder->task;
    struct mesh *mesh = &builder->mesh;
    mark_ragged_shells(builder);
    LIST(uint32_t) open_edges = {0};
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++)
        if (mesh->twins[edge] == NO_INDEX && !face_shell(builder, edge / 3)->two_sided)
            LIST_ADD(task, open_edges, edge);
    if (open_edges.count == 0)
        return;
    uint32_t *holes = sets_create(task, mesh->point_count);
    for (size_t i = 0; i < open_edges.count; i++)
        sets_join(holes, builder->ends[open_edges.items[i]],
                  builder->ends[next_half_edge(open_edges.items[i])]);
    struct centroid_sum *sums =
        task_zeroed(task, sets_number(holes, mesh->point_count), sizeof *sums);
    for (size_t i = 0; i < open_edges.count; i++) {
        struct centroid_sum *sum = &sums[holes[builder->ends[open_edges.items[i]]]];
        *sum = (struct centroid_sum){
            add3(sum->total, corner_position(builder, open_edges.items[i])), sum->count + 1};
    }
    mesh->hole_fans =
        task_alloc(task, mesh->hole_fan_count = open_edges.count, sizeof *mesh->hole_fans);
    for (size_t i = 0; i < open_edges.count; i++) {
        uint32_t edge = open_edges.items[i];
        const struct centroid_sum *sum = &sums[holes[builder->ends[edge]]];
        mesh->hole_fans[i] = (struct fan_triangle){{corner_position(builder, next_half_edge(edge)),
                                                    corner_position(builder, edge),
                                                    scale3(sum->total, 1 / sum->count)}};
    }
    mark_sheets(builder, open_edges.items);
    pool_free(open_edges.items);
    pool_free(holes);
    pool_free(sums);
}
