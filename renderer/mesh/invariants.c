#include "renderer/mesh/invariants.h"

#include "renderer/mesh/tuning.h"

#define REQUIRE(condition)     \
    do {                       \
        if (!(condition))      \
            return #condition; \
    } while (0)

static bool is_unit_or_zero(struct vec3 normal) {
    float length = length3(normal);
    return length == 0 || fabsf(length - 1) < 0.01f;
}

static uint32_t start_point(const struct mesh *mesh, uint32_t edge) {
    return mesh->points[mesh->indices[edge]];
}

/* In either direction: the faces of a one-sided surface cannot all be wound alike. */
static bool joins_same_points(const struct mesh *mesh, uint32_t edge, uint32_t twin) {
    uint32_t a = start_point(mesh, edge), b = start_point(mesh, next_half_edge(edge));
    uint32_t c = start_point(mesh, twin), d = start_point(mesh, next_half_edge(twin));
    return (a == d && b == c) || (a == c && b == d && mesh->two_sided[edge / 3]);
}

static const char *check_vertex(const struct mesh *mesh, uint32_t vertex) {
    struct vec3 position = mesh->positions[vertex];
    REQUIRE(dot3(position, position) <= PREPARE.outlying_radius_squared);
    REQUIRE(is_unit_or_zero(mesh->normals[vertex]));
    REQUIRE(is_unit_or_zero(mesh->contour_normals[vertex]));
    REQUIRE(mesh->points[vertex] < mesh->point_count);
    REQUIRE(mesh->regions[vertex] < mesh->region_count);
    REQUIRE(mesh_region_of_vertex(mesh, vertex)->shell < mesh->shell_count);
    return NULL;
}

static const char *check_half_edge(const struct mesh *mesh, uint32_t edge) {
    uint32_t twin = mesh->twins[edge], next = next_half_edge(edge);
    REQUIRE(start_point(mesh, edge) != start_point(mesh, next));
    REQUIRE(mesh->regions[mesh->indices[edge]] == mesh->regions[mesh->indices[next]]);
    if (twin == NO_INDEX) {
        REQUIRE((mesh->edge_flags[edge] & ~EDGE_SECTION) == EDGE_BOUNDARY);
        return NULL;
    }
    REQUIRE(twin < 3 * mesh->face_count && twin / 3 != edge / 3);
    REQUIRE(mesh->twins[twin] == edge);
    REQUIRE(joins_same_points(mesh, edge, twin));
    REQUIRE(mesh->edge_flags[edge] == mesh->edge_flags[twin]);
    REQUIRE(!(mesh->edge_flags[edge] & EDGE_BOUNDARY));
    return NULL;
}

static const char *check_lists(const struct mesh *mesh) {
    uint32_t faces = 0, features = 0;
    for (uint32_t group = 0; group < mesh->group_count; faces += mesh->groups[group++].count)
        REQUIRE(mesh->groups[group].first == faces);
    REQUIRE(faces == mesh->face_count);
    for (uint32_t edge = 0; edge < 3 * faces; edge++) {
        REQUIRE(mesh->indices[edge] < mesh->vertex_count);
        if (mesh->edge_flags[edge] && mesh->twins[edge] > edge)
            REQUIRE(features < mesh->feature_count && mesh->features[features++] == edge);
    }
    REQUIRE(features == mesh->feature_count);
    return NULL;
}

static const char *check_instance(const struct mesh *mesh, const struct instance *instance) {
    uint32_t faces = 0;
    for (uint32_t rank = 0; rank < instance->groups.count; rank++) {
        const struct group *group = instance_group(mesh, instance, rank);
        REQUIRE(&mesh->instances[group->instance] == instance && group->rank == rank);
        for (uint32_t edge = 3 * group->first; edge < 3 * (group->first + group->count); edge++)
            REQUIRE(mesh->indices[edge] - instance->vertices.first < instance->vertices.count);
        faces += group->count;
    }
    REQUIRE(faces == instance->face_count && faces > 0);
    return NULL;
}

const char *mesh_broken_invariant(const struct mesh *mesh) {
    const char *broken = check_lists(mesh);
    for (uint32_t vertex = 0; !broken && vertex < mesh->vertex_count; vertex++)
        broken = check_vertex(mesh, vertex);
    for (uint32_t edge = 0; !broken && edge < 3 * mesh->face_count; edge++)
        broken = check_half_edge(mesh, edge);
    for (uint32_t i = 0; !broken && i < mesh->instance_count; i++)
        broken = check_instance(mesh, &mesh->instances[i]);
    return broken;
}
