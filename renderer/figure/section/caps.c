#include "renderer/figure/section/caps.h"

#include "renderer/base/pair_map.h"
#include "renderer/figure/section/bodies.h"
#include "renderer/figure/section/cap_graph.h"
#include "renderer/figure/section/tuning.h"

typedef LIST(struct cap_triangle) cap_triangles;

/* `first` numbers the instance's first body through the scene. */
static void list_caps(struct task *task, const struct cut_instance *cut, int plane, uint32_t first,
                      cap_triangles *triangles) {
    for (uint32_t number = 0; number < cut->solid.bodies.count; number++) {
        const struct body *body = &cut->solid.bodies.items[number];
        for (size_t i = 0; i < body->faces.count; i++) {
            if (body->faces.items[i].cap != plane)
                continue;
            struct cap_triangle triangle = {.body = first + number};
            body_face_corners(&cut->solid.points, &body->faces.items[i], triangle.corners);
            for (int k = 0; k < 3; k++)
                triangle.corners[k] = point_sub(triangle.corners[k], cut->offset);
            LIST_ADD(task, *triangles, triangle);
        }
    }
}

/* Links the bodies whose caps are neighbours, and adds up their caps' areas. */
static cap_links link_bodies(struct task *task, const struct cuts *cuts,
                             const struct cut_instance *all, size_t count, double *areas) {
    cap_links links = {0};
    for (int plane = 0; plane < cuts->count; plane++) {
        if (cuts->planes[plane].uncapped)
            continue;
        cap_triangles triangles = {0};
        for (size_t i = 0, first = 0; i < count; first += all[i++].solid.bodies.count)
            list_caps(task, &all[i], plane, first, &triangles);
        for (size_t i = 0; i < triangles.count; i++)
            areas[triangles.items[i].body] += point_length(area_vector(triangles.items[i].corners));
        caps_link(task, triangles.items, triangles.count, point_unit(cuts->planes[plane].normal),
                  &links);
        pool_free(triangles.items);
    }
    return links;
}

void caps_number(struct task *task, const struct cuts *cuts, struct cut_instance *all,
                 size_t count) {
    LIST(uint32_t) owners = {0}; /* by body */
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < all[i].solid.bodies.count; k++)
            LIST_ADD(task, owners, i);
    double *body_areas = task_zeroed(task, owners.count, sizeof(double)),
           *areas = task_zeroed(task, count, sizeof(double));
    cap_links links = link_bodies(task, cuts, all, count, body_areas);
    const uint32_t *levels = caps_colour(task, &links, body_areas, owners.count, true);
    for (size_t i = 0; i < owners.count; i++)
        areas[owners.items[i]] += body_areas[i];
    for (size_t i = 0; owners.items && i < links.count; i++)
        links.items[i] =
            (struct cap_link){owners.items[links.items[i].a], owners.items[links.items[i].b]};
    uint32_t *patterns = caps_colour(task, &links, areas, count, false);
    for (size_t i = 0; i < count; levels += all[i++].solid.bodies.count) {
        all[i].levels = levels;
        all[i].pattern = patterns[i];
    }
    void *spent[] = {owners.items, body_areas, areas, links.items, patterns};
    for (size_t i = 0; i < sizeof spent / sizeof *spent; i++)
        pool_free(spent[i]);
}

struct writer {
    const struct cuts *cuts;
    struct cut_instance *cut;
    struct pair_map cap_groups; /* by plane, and the group that a cap takes its material from */
};

static uint32_t cap_group(struct writer *writer, const struct body_face *face) {
    struct shape_editor *editor = &writer->cut->editor;
    uint32_t *number = pair_map_at(editor->task, &writer->cap_groups, face->cap, face->group);
    if (*number == NO_INDEX) {
        struct group group = editor->raw.groups[face->group];
        group.is_cap = true;
        group.plane = (uint8_t)face->cap;
        group.pattern = writer->cut->pattern;
        *number = editor_add_group(editor, group);
    }
    return *number;
}

/* Raises a body's caps to their level, walls and all. Returns the planes that each point is on. */
static struct pair_map lift_caps(struct cut_instance *cut, const struct body *body,
                                 uint32_t level) {
    struct pair_map on_caps = {0};
    for (size_t i = 0; i < body->faces.count; i++) {
        const struct body_face *face = &body->faces.items[i];
        for (int k = 0; k < 3 && face->cap != NOT_A_CAP; k++) {
            uint32_t *planes = pair_map_at(cut->editor.task, &on_caps, face->points[k], 0);
            struct point *point = &cut->solid.points.items[face->points[k]];
            *planes = *planes == NO_INDEX ? 0 : *planes;
            if (!(*planes >> face->cap & 1))
                *point = point_step(*point, cut->planes[face->cap].normal,
                                    level * section_tuning.cap_step);
            *planes |= 1u << face->cap;
        }
    }
    return on_caps;
}

/* A cap is flat, of one colour, and a B-rep face of its own. */
static uint32_t add_cap_vertex(struct cut_instance *cut, const struct body *body, int plane,
                               struct point at) {
    uint32_t vertex = editor_blend_vertex(&cut->editor, body->vertex, body->vertex, 0, at);
    struct raw_mesh *raw = &cut->editor.raw;
    if (raw->normals)
        point_store(cut->planes[plane].normal, &raw->normals[vertex].x);
    if (raw->brep_faces)
        raw->brep_faces[vertex] = UINT32_MAX - plane;
    return vertex;
}

static void write_body(struct writer *writer, uint32_t number) {
    struct cut_instance *cut = writer->cut;
    const struct body *body = &cut->solid.bodies.items[number];
    struct pair_map copies = {0}, on_caps = lift_caps(cut, body, cut->levels[number]);
    for (size_t i = 0; i < body->faces.count; i++) {
        struct body_face face = body->faces.items[i];
        bool is_cap = face.cap != NOT_A_CAP;
        if (is_cap && writer->cuts->planes[face.cap].uncapped)
            continue;
        for (int k = 0; k < 3; k++) {
            uint32_t point = face.points[k], vertex = face.vertices[k];
            struct point at = cut->solid.points.items[point];
            if (pair_map_get(&on_caps, point, 0) == NO_INDEX)
                continue;
            /* A rim vertex is copied, since another body may use it and stand at another level.
             * A cap's own vertices are all NO_INDEX, so its plane sets them apart. */
            uint32_t *copy =
                pair_map_at(cut->editor.task, &copies, point, is_cap ? vertex - face.cap : vertex);
            if (*copy == NO_INDEX)
                *copy = is_cap ? add_cap_vertex(cut, body, face.cap, at)
                               : editor_blend_vertex(&cut->editor, vertex, vertex, 0, at);
            face.vertices[k] = *copy;
        }
        editor_add_face(&cut->editor, face.vertices,
                        is_cap ? cap_group(writer, &face) : face.group);
    }
    pair_map_finish(&copies);
    pair_map_finish(&on_caps);
}

void caps_write_bodies(const struct cuts *cuts, struct cut_instance *cut) {
    struct writer writer = {cuts, .cut = cut};
    for (uint32_t i = 0; i < cut->solid.bodies.count; i++)
        write_body(&writer, i);
    pair_map_finish(&writer.cap_groups);
    bodies_finish(&cut->solid);
}
