/*
 * Loop's subdivision (1987), with the crease and corner rules of Hoppe et al. (1994). Positions
 * belong to points. Normals, UVs and colours belong to vertices, so each seam keeps its two sides.
 */
#include "renderer/base/sets.h"
#include "renderer/prepare/detail/derive.h"

/* A crease that turns by more than 65° has a corner, which stays where it is. */
static const float CORNER_COSINE = 0.42f;

struct level_vertex {
    uint32_t point, source; /* the second is a vertex of the coarse mesh */
    struct vec2 uv;
    uint32_t color;
};

struct level_face {
    uint32_t vertices[3], twins[3], group;
    bool sharp[3];
};

struct level {
    LIST(struct vec3) points;
    LIST(struct level_vertex) vertices;
    struct level_face *faces;
    uint32_t face_count;
};

static uint32_t vertex_at(const struct level *level, uint32_t edge) {
    return level->faces[edge / 3].vertices[edge % 3];
}

static uint32_t point_at(const struct level *level, uint32_t edge) {
    return level->vertices.items[vertex_at(level, edge)].point;
}

static struct vec3 position_at(const struct level *level, uint32_t edge) {
    return level->points.items[point_at(level, edge)];
}

static uint32_t twin_of(const struct level *level, uint32_t edge) {
    return level->faces[edge / 3].twins[edge % 3];
}

static bool is_sharp(const struct level *level, uint32_t edge) {
    return level->faces[edge / 3].sharp[edge % 3];
}

static struct level level_of_mesh(struct task *task, const struct mesh *mesh) {
    struct level level = {.faces = task_alloc(task, mesh->face_count, sizeof *level.faces),
                          .face_count = mesh->face_count};
    level.points.items = task_zeroed(
        task, level.points.count = level.points.capacity = mesh->point_count, sizeof(struct vec3));
    level.vertices.items = task_zeroed(task, level.vertices.capacity = mesh->vertex_count,
                                       sizeof *level.vertices.items);
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        level.points.items[mesh->points[i]] = mesh->positions[i];
        LIST_ADD(task, level.vertices,
                 (struct level_vertex){mesh->points[i], i,
                                       mesh->uvs ? mesh->uvs[i] : (struct vec2){0},
                                       mesh->colors ? mesh->colors[i] : 0});
    }
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        struct level_face *face = &level.faces[edge / 3];
        uint32_t twin = mesh->twins[edge];
        bool wound_alike = twin != NO_INDEX &&
                           mesh->points[mesh->indices[twin]] != mesh->points[mesh->indices[edge]];
        face->vertices[edge % 3] = mesh->indices[edge];
        face->twins[edge % 3] = wound_alike ? twin : NO_INDEX;
        face->sharp[edge % 3] = !wound_alike || (mesh->edge_flags[edge] & EDGE_CREASE);
        face->group = mesh_group_of_face(mesh, edge / 3);
    }
    return level;
}

struct ring {
    struct vec3 sum, along[2]; /* of all neighbours; and the first two on sharp edges */
    uint32_t count, sharp_count;
};

static void add_neighbour(struct ring *ring, struct vec3 neighbour, bool sharp) {
    ring->sum = add3(ring->sum, neighbour);
    ring->count++;
    if (sharp && ring->sharp_count < 2)
        ring->along[ring->sharp_count] = neighbour;
    ring->sharp_count += sharp;
}

static struct vec3 smoothed_point(struct vec3 at, const struct ring *ring) {
    if (ring->count == 0 || ring->sharp_count > 2)
        return at;
    if (ring->sharp_count < 2) /* Warren's weights */
        return mix3(at, scale3(ring->sum, 1.0f / ring->count),
                    ring->count == 3 ? 9 / 16.0f : 3 / 8.0f);
    bool corner =
        dot3(unit3(sub3(at, ring->along[0])), unit3(sub3(ring->along[1], at))) < CORNER_COSINE;
    return corner ? at : mix3(at, mix3(ring->along[0], ring->along[1], 0.5f), 0.25f);
}

static void move_old_points(struct task *task, const struct level *coarse, struct level *fine) {
    struct ring *rings = task_zeroed(task, coarse->points.count, sizeof *rings);
    for (uint32_t edge = 0; edge < 3 * coarse->face_count; edge++) {
        uint32_t next = next_half_edge(edge);
        if (twin_of(coarse, edge) < edge)
            continue;
        add_neighbour(&rings[point_at(coarse, edge)], position_at(coarse, next),
                      is_sharp(coarse, edge));
        add_neighbour(&rings[point_at(coarse, next)], position_at(coarse, edge),
                      is_sharp(coarse, edge));
    }
    for (size_t point = 0; point < coarse->points.count; point++)
        LIST_ADD(task, fine->points, smoothed_point(coarse->points.items[point], &rings[point]));
    pool_free(rings);
}

static struct vec3 edge_point(const struct level *level, uint32_t edge) {
    struct vec3 middle =
        mix3(position_at(level, edge), position_at(level, next_half_edge(edge)), 0.5f);
    if (is_sharp(level, edge))
        return middle;
    return mix3(middle,
                mix3(position_at(level, previous_half_edge(edge)),
                     position_at(level, previous_half_edge(twin_of(level, edge))), 0.5f),
                0.25f);
}

static uint32_t mean_color(uint32_t a, uint32_t b) {
    return (a & b) + ((a ^ b) >> 1 & 0x7f7f7f7f);
}

/* The vertex in the middle of each half-edge. Twins share it, unless they lie on a seam. */
static uint32_t *split_edges(struct task *task, const struct level *coarse, struct level *fine) {
    uint32_t *middles = task_unset_indices(task, (size_t)3 * coarse->face_count);
    for (uint32_t edge = 0; edge < 3 * coarse->face_count; edge++) {
        uint32_t twin = twin_of(coarse, edge), from = vertex_at(coarse, edge),
                 to = vertex_at(coarse, next_half_edge(edge));
        if (twin < edge && vertex_at(coarse, twin) == to &&
            vertex_at(coarse, next_half_edge(twin)) == from) {
            middles[edge] = middles[twin];
            continue;
        }
        if (twin > edge)
            LIST_ADD(task, fine->points, edge_point(coarse, edge));
        const struct level_vertex *a = &coarse->vertices.items[from],
                                  *b = &coarse->vertices.items[to];
        uint32_t point =
            twin < edge ? fine->vertices.items[middles[twin]].point : fine->points.count - 1;
        middles[edge] = fine->vertices.count;
        LIST_ADD(task, fine->vertices,
                 (struct level_vertex){point, a->source, mix2(a->uv, b->uv, 0.5f),
                                       mean_color(a->color, b->color)});
    }
    return middles;
}

/* Child i has the old corner i, then the middles of edge i and of the edge before. Child 3 is
 * between. */
static void split_face(const struct level *coarse, uint32_t face, const uint32_t *middles,
                       struct level_face *children) {
    const struct level_face *old = &coarse->faces[face];
    children[3] = (struct level_face){.group = old->group};
    for (uint32_t i = 0; i < 3; i++) {
        uint32_t before = (i + 2) % 3, out = old->twins[i], in = old->twins[before];
        children[i] = (struct level_face){
            {old->vertices[i], middles[3 * face + i], middles[3 * face + before]},
            {out == NO_INDEX ? NO_INDEX : 3 * (4 * (out / 3) + (out + 1) % 3) + 2,
             3 * (4 * face + 3) + before, in == NO_INDEX ? NO_INDEX : 3 * (4 * (in / 3) + in % 3)},
            old->group,
            {old->sharp[i], false, old->sharp[before]}};
        children[3].vertices[i] = middles[3 * face + i];
        children[3].twins[before] = 3 * (4 * face + i) + 1;
    }
}

static void level_finish(struct level *level) {
    pool_free(level->points.items);
    pool_free(level->vertices.items);
    pool_free(level->faces);
}

static struct level refine(struct task *task, const struct level *coarse) {
    struct level fine = {.face_count = 4 * coarse->face_count};
    move_old_points(task, coarse, &fine);
    for (size_t i = 0; i < coarse->vertices.count; i++)
        LIST_ADD(task, fine.vertices, coarse->vertices.items[i]);
    uint32_t *middles = split_edges(task, coarse, &fine);
    fine.faces = task_alloc(task, fine.face_count, sizeof *fine.faces);
    for (uint32_t face = 0; face < coarse->face_count; face++)
        split_face(coarse, face, middles, &fine.faces[4 * face]);
    pool_free(middles);
    return fine;
}

/* By vertex: the mean normal of the faces round its point, as far as the sharp edges. */
static struct vec3 *smooth_normals(struct task *task, const struct level *level) {
    uint32_t count = level->vertices.count, *wedges = sets_create(task, count);
    struct vec3 *sums = task_zeroed(task, count, sizeof *sums);
    for (uint32_t edge = 0; edge < 3 * level->face_count; edge++)
        if (!is_sharp(level, edge))
            sets_join(wedges, vertex_at(level, edge),
                      vertex_at(level, next_half_edge(twin_of(level, edge))));
    for (uint32_t edge = 0; edge < 3 * level->face_count; edge++) {
        struct vec3 *sum = &sums[sets_find(wedges, vertex_at(level, edge))];
        struct vec3 cross =
            triangle_cross(position_at(level, edge), position_at(level, next_half_edge(edge)),
                           position_at(level, previous_half_edge(edge)));
        *sum = add_scaled3(*sum, cross, 1e6f); /* clear of underflow */
    }
    /* A set's lowest member holds its sum, and is done last. */
    for (uint32_t vertex = count; vertex-- > 0;)
        sums[vertex] = unit3(sums[sets_find(wedges, vertex)]);
    pool_free(wedges);
    return sums;
}

static void make_room_for_vertices(struct mesh_builder *builder, uint32_t count) {
    struct task *task = builder->task;
    builder->positions = task_resize(task, builder->positions, count, sizeof *builder->positions);
    builder->normals = task_resize(task, builder->normals, count, sizeof *builder->normals);
    builder->source_vertices = task_alloc(task, count, sizeof *builder->source_vertices);
    if (builder->uvs)
        builder->uvs = task_resize(task, builder->uvs, count, sizeof *builder->uvs);
    if (builder->colors)
        builder->colors = task_resize(task, builder->colors, count, sizeof *builder->colors);
    if (builder->brep_faces)
        builder->brep_faces =
            task_resize(task, builder->brep_faces, count, sizeof *builder->brep_faces);
}

static uint32_t emit_vertex(struct mesh_builder *builder, const struct level *level,
                            const struct level_vertex *vertex, struct vec3 normal) {
    uint32_t number = builder->vertex_count++;
    builder->positions[number] =
        add3(level->points.items[vertex->point], (struct vec3){0}); /* −0 to 0 */
    builder->normals[number] = normal;
    builder->source_vertices[number] = vertex->source;
    if (builder->uvs)
        builder->uvs[number] = vertex->uv;
    if (builder->colors)
        builder->colors[number] = vertex->color;
    if (builder->brep_faces)
        builder->brep_faces[number] = builder->source->brep_faces[vertex->source];
    return number;
}

static void emit_level(struct mesh_builder *builder, const struct level *level) {
    struct task *task = builder->task;
    struct vec3 *normals = smooth_normals(task, level);
    uint32_t *numbers = task_unset_indices(task, level->vertices.count);
    make_room_for_vertices(builder, level->vertices.count);
    builder->vertex_count = 0;
    builder->mesh.face_count = level->face_count;
    builder->corners = task_resize(task, builder->corners, level->face_count, 3 * sizeof(uint32_t));
    builder->face_groups =
        task_resize(task, builder->face_groups, level->face_count, sizeof(uint32_t));
    for (uint32_t edge = 0; edge < 3 * level->face_count; edge++) {
        uint32_t number = vertex_at(level, edge);
        if (numbers[number] == NO_INDEX)
            numbers[number] =
                emit_vertex(builder, level, &level->vertices.items[number], normals[number]);
        builder->corners[edge] = numbers[number];
        builder->face_groups[edge / 3] = level->faces[edge / 3].group;
    }
    pool_free(normals);
    pool_free(numbers);
}

void subdivide_faces(struct mesh_builder *builder) {
    start_from_source(builder);
    struct level level = level_of_mesh(builder->task, builder->source);
    for (int round = 0; round < builder->item.spec->subdivide; round++) {
        struct level fine = refine(builder->task, &level);
        level_finish(&level);
        level = fine;
    }
    emit_level(builder, &level);
    level_finish(&level);
}
