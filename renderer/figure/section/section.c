#include "renderer/figure/section/section.h"

#include <assert.h>

#include "renderer/base/math/bounds.h"
#include "renderer/base/pair_map.h"
#include "renderer/figure/section/bodies.h"
#include "renderer/figure/section/cap_graph.h"
#include "renderer/figure/section/cut.h"
#include "renderer/figure/tuning.h"
#include "renderer/geometry/part_list.h"

enum fate { WHOLE, CUT, GONE };

struct cut_part {
    enum fate fate;
    struct part_bodies solid;
    uint32_t first_body; /* counted through the scene */
};

struct cut_model {
    struct model_editor editor;
    struct cut_plane planes[MAX_SECTION_PLANES];
    struct point lifts[MAX_SECTION_PLANES]; /* one level up from each plane */
    LIST(struct material) materials;
    uint32_t first_cap_face; /* a B-rep face number that the model does not use */
};

struct sectioner {
    struct task *task;
    const struct part_table *table;
    struct section_plane planes[MAX_SECTION_PLANES];
    int plane_count;
    struct cut_model *models;
    struct cut_part *parts;
    LIST(uint32_t) body_parts;
    uint32_t open_count, first_open; /* of the parts that are cut without a cap */
    uint32_t *levels, *patterns;     /* by body, and by part */
    struct pair_map cap_materials;
    LIST(struct section_cap) caps;
};

static enum fate fate_of(const struct sectioner *sectioner, const struct scene_part *part) {
    double thickness = figure_tuning.plane_thickness * sectioner->table->radius;
    enum fate fate = GONE;
    for (int i = 0; i < sectioner->plane_count; i++) {
        const struct section_plane *plane = &sectioner->planes[i];
        double middle =
            point_dot(plane->normal, point_sub(bounds_middle(&part->bounds), plane->point));
        double reach = bounds_reach(&part->bounds, plane->normal);
        if (!(middle + reach > thickness))
            return WHOLE;
        if (middle - reach < -thickness)
            fate = CUT;
    }
    return fate;
}

static void begin_model(struct sectioner *sectioner, uint32_t index) {
    const struct model *source = sectioner->table->models[index].model;
    const struct affine *to_scene = &sectioner->table->models[index].to_scene;
    struct affine from_scene = affine_inverse(to_scene);
    struct cut_model *model = &sectioner->models[index];
    model->editor = editor_begin(sectioner->task, source);
    for (int i = 0; i < sectioner->plane_count; i++) {
        const struct section_plane *plane = &sectioner->planes[i];
        model->planes[i].offset = -point_dot(plane->normal, plane->point);
        for (int row = 0; row < 3; row++) {
            double weight = point_component(plane->normal, row);
            model->planes[i].normal =
                point_step(model->planes[i].normal, point_of(to_scene->rows[row]), weight);
            model->planes[i].offset += weight * to_scene->rows[row][3];
        }
        model->lifts[i] = point_scale(affine_turn(&from_scene, plane->normal),
                                      figure_tuning.cap_step * sectioner->table->radius);
    }
    for (uint32_t i = 0; i == 0 || i < source->material_count; i++)
        LIST_ADD(sectioner->task, model->materials,
                 source->material_count ? source->materials[i] : material_plain(""));
    for (uint32_t i = 0; source->vertex_faces && i < source->vertex_count; i++)
        if (source->vertex_faces[i] >= model->first_cap_face)
            model->first_cap_face = source->vertex_faces[i] + 1;
}

static void cut_part(struct sectioner *sectioner, uint32_t index) {
    const struct scene_part *part = &sectioner->table->parts[index];
    const struct scene_model *owner = &sectioner->table->models[part->model];
    struct cut_model *model = &sectioner->models[part->model];
    struct cut_part *cut = &sectioner->parts[index];
    double radius = sectioner->table->radius;
    double scale = cbrt(fabs(affine_determinant(&owner->to_scene)));
    struct cutter cutter = {&model->editor, model->planes, sectioner->plane_count,
                            figure_tuning.plane_thickness * radius};
    cut->solid = bodies_find(sectioner->task, owner->model, part,
                             figure_tuning.weld_distance * radius / scale);
    cut->first_body = sectioner->body_parts.count;
    bool open = false;
    for (size_t i = 0; i < cut->solid.bodies.count; i++) {
        struct body *body = &cut->solid.bodies.items[i];
        open |= cut_body(&cutter, &cut->solid.points, body) && !body->closed;
        LIST_ADD(sectioner->task, sectioner->body_parts, index);
    }
    if (open && sectioner->open_count++ == 0)
        sectioner->first_open = index;
}

/* Links the bodies whose caps are neighbours on one plane, and adds up their caps' areas. */
static void link_plane(struct sectioner *sectioner, int plane, cap_links *links, double *areas) {
    const struct part_table *table = sectioner->table;
    LIST(struct cap_triangle) triangles = {0};
    for (uint32_t number = 0; number < sectioner->body_parts.count; number++) {
        uint32_t part = sectioner->body_parts.items[number];
        const struct cut_part *cut = &sectioner->parts[part];
        const struct body *body = &cut->solid.bodies.items[number - cut->first_body];
        const struct affine *to_scene = &table->models[table->parts[part].model].to_scene;
        for (size_t i = 0; i < body->faces.count; i++) {
            if (body->faces.items[i].cap != plane)
                continue;
            struct cap_triangle triangle = {.body = number};
            for (int k = 0; k < 3; k++)
                triangle.corners[k] =
                    affine_apply(to_scene, cut->solid.points.items[body->faces.items[i].points[k]]);
            areas[number] += point_length(area_vector(triangle.corners));
            LIST_ADD(sectioner->task, triangles, triangle);
        }
    }
    caps_link(sectioner->task, triangles.items, triangles.count, sectioner->planes[plane].normal,
              links);
    pool_free(triangles.items);
}

static void number_caps(struct sectioner *sectioner) {
    struct task *task = sectioner->task;
    uint32_t bodies = sectioner->body_parts.count, parts = sectioner->table->count;
    const uint32_t *body_parts = sectioner->body_parts.items;
    double *body_areas = task_zeroed(task, bodies, sizeof(double));
    double *part_areas = task_zeroed(task, parts, sizeof(double));
    cap_links links = {0};
    for (int plane = 0; plane < sectioner->plane_count; plane++)
        if (!sectioner->planes[plane].uncapped)
            link_plane(sectioner, plane, &links, body_areas);
    sectioner->levels = caps_colour(task, &links, body_areas, bodies, true);
    for (uint32_t i = 0; i < bodies; i++)
        part_areas[body_parts[i]] += body_areas[i];
    for (size_t i = 0; body_parts && i < links.count; i++)
        links.items[i] =
            (struct cap_link){body_parts[links.items[i].a], body_parts[links.items[i].b]};
    sectioner->patterns = caps_colour(task, &links, part_areas, parts, false);
    pool_free(links.items);
    pool_free(body_areas);
    pool_free(part_areas);
}

static uint32_t cap_material(struct sectioner *sectioner, uint32_t part,
                             const struct body_face *face) {
    uint32_t index = sectioner->table->parts[part].model;
    struct cut_model *model = &sectioner->models[index];
    uint32_t *number = pair_map_at(sectioner->task, &sectioner->cap_materials,
                                   MAX_SECTION_PLANES * part + face->cap, face->material);
    if (*number == NO_INDEX) {
        struct material copy = model->materials.items[face->material];
        *number = model->materials.count;
        LIST_ADD(sectioner->task, model->materials, copy);
        LIST_ADD(sectioner->task, sectioner->caps,
                 (struct section_cap){index, *number, face->material, part, face->cap,
                                      sectioner->patterns[part]});
    }
    return *number;
}

/* Raises a body's caps to their level, walls and all. Returns the planes that each point is on. */
static struct pair_map lift_caps(struct task *task, const struct cut_model *model,
                                 const struct body *body, uint32_t level, point_list *points) {
    struct pair_map on_caps = {0};
    for (size_t i = 0; i < body->faces.count; i++) {
        const struct body_face *face = &body->faces.items[i];
        for (int k = 0; k < 3 && face->cap != NOT_A_CAP; k++) {
            uint32_t *planes = pair_map_at(task, &on_caps, face->points[k], 0);
            struct point *point = &points->items[face->points[k]];
            *planes = *planes == NO_INDEX ? 0 : *planes;
            if (!(*planes >> face->cap & 1))
                *point = point_step(*point, model->lifts[face->cap], level);
            *planes |= 1u << face->cap;
        }
    }
    return on_caps;
}

/* A cap is flat, of one colour, and a B-rep face of its own. */
static uint32_t add_cap_vertex(struct cut_model *model, const struct body *body, int plane,
                               struct point at) {
    size_t vertex = editor_blend_vertex(&model->editor, body->vertex, body->vertex, 0, at);
    struct model *edited = model->editor.model;
    if (edited->normals)
        point_store(point_unit(model->planes[plane].normal), &edited->normals[3 * vertex]);
    if (edited->vertex_faces)
        edited->vertex_faces[vertex] = model->first_cap_face + plane;
    return vertex;
}

static void write_body(struct sectioner *sectioner, uint32_t part, uint32_t number) {
    struct task *task = sectioner->task;
    uint32_t index = sectioner->table->parts[part].model;
    struct cut_model *model = &sectioner->models[index];
    struct cut_part *cut = &sectioner->parts[part];
    const struct body *body = &cut->solid.bodies.items[number];
    struct pair_map copies = {0}, on_caps = lift_caps(task, model, body,
                                                      sectioner->levels[cut->first_body + number],
                                                      &cut->solid.points);
    for (size_t i = 0; i < body->faces.count; i++) {
        struct body_face face = body->faces.items[i];
        bool is_cap = face.cap != NOT_A_CAP;
        if (is_cap && sectioner->planes[face.cap].uncapped)
            continue;
        for (int k = 0; k < 3; k++) {
            uint32_t point = face.points[k], vertex = face.vertices[k];
            struct point at = cut->solid.points.items[point];
            if (pair_map_get(&on_caps, point, 0) == NO_INDEX)
                continue;
            /* A rim vertex is copied, since another part may use it and stand at another level. */
            uint32_t *copy = pair_map_at(task, &copies, point, is_cap ? vertex - face.cap : vertex);
            if (*copy == NO_INDEX)
                *copy = is_cap ? add_cap_vertex(model, body, face.cap, at)
                               : editor_blend_vertex(&model->editor, vertex, vertex, 0, at);
            face.vertices[k] = *copy;
        }
        editor_add_triangle(&model->editor, face.vertices,
                            is_cap ? cap_material(sectioner, part, &face) : face.material,
                            part - sectioner->table->models[index].first_part);
    }
    pair_map_finish(&copies);
    pair_map_finish(&on_caps);
}

/* The stretch of a line that goes is one interval, so at most its two ends stay. */
static void write_line(const struct sectioner *sectioner, struct cut_model *model, uint32_t a,
                       uint32_t b) {
    struct model_editor *editor = &model->editor;
    struct point from = point_load(&editor->model->positions[(size_t)3 * a]);
    struct point along = point_sub(point_load(&editor->model->positions[(size_t)3 * b]), from);
    double enter = 0, leave = 1;
    for (int i = 0; i < sectioner->plane_count; i++) {
        double start = plane_distance(&model->planes[i], from) -
                       figure_tuning.plane_thickness * sectioner->table->radius;
        double rise = point_dot(model->planes[i].normal, along);
        if (rise > 0)
            enter = fmax(enter, -start / rise);
        else
            leave = fmin(leave, rise < 0 ? -start / rise : start > 0);
    }
    if (!(enter < leave)) {
        editor_add_line(editor, a, b);
        return;
    }
    if (enter > 0)
        editor_add_line(editor, a,
                        editor_blend_vertex(editor, a, b, enter, point_step(from, along, enter)));
    if (leave < 1)
        editor_add_line(editor, b,
                        editor_blend_vertex(editor, a, b, leave, point_step(from, along, leave)));
}

static const struct model *write_model(struct sectioner *sectioner, uint32_t index,
                                       const bool *excepted) {
    const struct model *source = sectioner->table->models[index].model;
    uint32_t first = sectioner->table->models[index].first_part;
    struct cut_model *model = &sectioner->models[index];
    for (size_t i = 0; i < source->triangle_count; i++)
        if (sectioner->parts[first + triangle_part(source, i)].fate == WHOLE)
            editor_add_triangle(&model->editor, &source->indices[3 * i],
                                triangle_material(source, i), triangle_part(source, i));
    for (uint32_t part = first; part < first + model_part_count(source); part++) {
        for (uint32_t i = 0; i < sectioner->parts[part].solid.bodies.count; i++)
            write_body(sectioner, part, i);
        bodies_finish(&sectioner->parts[part].solid);
    }
    for (size_t i = 0; i < source->edge_count; i++, task_spend(sectioner->task, 10)) {
        const uint32_t *ends = &source->edges[2 * i];
        if (excepted && excepted[first + model->editor.vertex_parts[ends[0]]])
            editor_add_line(&model->editor, ends[0], ends[1]);
        else
            write_line(sectioner, model, ends[0], ends[1]);
    }
    model->editor.model->materials = model->materials.items;
    model->editor.model->material_count = model->materials.count;
    return editor_end(&model->editor);
}

static void warn(const struct sectioner *sectioner, bool changed, struct warnings *warnings) {
    const char *path = sectioner->table->parts[sectioner->first_open].path;
    if (!changed)
        warnings_add(warnings, "figure.section takes nothing away: it misses every part that it "
                               "may cut.");
    if (sectioner->open_count == 1)
        warnings_add(warnings, "\"%.120s\" is an open mesh, so its section has no cap.", path);
    if (sectioner->open_count > 1)
        warnings_add(warnings,
                     "\"%.120s\" and %u more are open meshes, so their sections have no cap.", path,
                     sectioner->open_count - 1);
}

struct section section_cut(struct task *task, const struct scene *scene,
                           const struct part_table *table, const struct section_plane *planes,
                           int plane_count, const bool *excepted, struct warnings *warnings) {
    assert(plane_count >= 1 && plane_count <= MAX_SECTION_PLANES);
    struct sectioner sectioner = {.task = task, .table = table, .plane_count = plane_count};
    sectioner.models = task_zeroed(task, scene->count, sizeof *sectioner.models);
    sectioner.parts = task_zeroed(task, table->count, sizeof *sectioner.parts);
    for (int i = 0; i < plane_count; i++) {
        sectioner.planes[i] = planes[i];
        sectioner.planes[i].normal = point_unit(planes[i].normal);
    }
    for (uint32_t i = 0; i < scene->count; i++)
        begin_model(&sectioner, i);
    bool changed = false;
    for (uint32_t i = 0; i < table->count; i++) {
        enum fate fate = excepted && excepted[i] ? WHOLE : fate_of(&sectioner, &table->parts[i]);
        sectioner.parts[i].fate = fate;
        changed |= fate != WHOLE;
        if (fate == CUT)
            cut_part(&sectioner, i);
    }
    number_caps(&sectioner);
    warn(&sectioner, changed, warnings);

    struct scene_item *items = task_alloc(task, scene->count, sizeof *items);
    for (uint32_t i = 0; i < scene->count; i++)
        items[i] = (struct scene_item){write_model(&sectioner, i, excepted), scene->items[i].spec};
    pair_map_finish(&sectioner.cap_materials);
    struct section section = {*scene, sectioner.caps.items, sectioner.caps.count};
    section.scene.items = items;
    return section;
}
