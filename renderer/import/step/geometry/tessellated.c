#include "renderer/import/step/geometry/tessellated.h"

#include "renderer/import/step/geometry/reader.h"

typedef LIST(struct point) point_list;

struct face_type {
    const char *name;
    bool has_link;   /* to exact geometry, between its normals and its indices */
    bool has_strips; /* and fans, in place of triangles */
};

static const struct face_type FACE_TYPES[] = {{"TRIANGULATED_FACE", true, false},
                                              {"COMPLEX_TRIANGULATED_FACE", true, true},
                                              {"TRIANGULATED_SURFACE_SET", false, false},
                                              {"COMPLEX_TRIANGULATED_SURFACE_SET", false, true}};

struct tessellation {
    struct geometry_reader reader;
    struct pair_map lists_by_entity, faces_seen;
    LIST(point_list) lists;
    LIST(struct cad_vertex) vertices;
    LIST(struct cad_triangle) triangles;
    LIST(struct meshed_face) faces;
    uint32_t faulty;
};

/* A face's own numbers, from 1, are for its normals, and through `indices` for its points. */
struct face_text {
    point_list points, normals;
    LIST(uint32_t) indices;
    struct pair_map vertices; /* by those numbers */
};

static const struct face_type *type_of(const struct step_file *file, uint32_t entity) {
    for (size_t i = 0; i < sizeof FACE_TYPES / sizeof *FACE_TYPES; i++)
        if (step_is(file, entity, FACE_TYPES[i].name))
            return &FACE_TYPES[i];
    return NULL;
}

bool step_is_tessellated(const struct step_file *file, uint32_t entity) {
    return step_is(file, entity, "TESSELLATED_SOLID") ||
           step_is(file, entity, "TESSELLATED_SHELL") || type_of(file, entity);
}

static point_list read_triples(struct geometry_reader *reader, struct step_value list,
                               double scale) {
    point_list points = {0};
    STEP_EACH (triple, list)
        LIST_ADD(reader->task, points, point_scale(read_triple(reader, triple), scale));
    return points;
}

/* Faces may share one list. A faulty one is empty. */
static point_list read_coordinates(struct tessellation *work, uint32_t entity) {
    struct geometry_reader *reader = &work->reader;
    uint32_t *known = pair_map_at(reader->task, &work->lists_by_entity, entity, 0);
    if (*known == NO_INDEX) {
        point_list points =
            read_triples(reader, step_at(step_record(reader->file, entity, "COORDINATES_LIST"), 2),
                         reader->units.length);
        points.count = reader->outcome == READ_WELL ? points.count : 0;
        *known = work->lists.count;
        LIST_ADD(reader->task, work->lists, points);
    }
    return work->lists.items[*known];
}

/* From 0, or NO_INDEX. */
static uint32_t read_index(struct geometry_reader *reader, struct step_value value, size_t count) {
    double number = step_number(value);
    return reader_require(reader, number >= 1 && number <= (double)count) ? (uint32_t)number - 1
                                                                          : NO_INDEX;
}

static uint32_t read_corner(struct tessellation *work, struct face_text *face,
                            struct step_value value) {
    struct task *task = work->reader.task;
    uint32_t own = read_index(&work->reader, value,
                              face->indices.count ? face->indices.count : face->points.count);
    if (work->reader.outcome != READ_WELL)
        return 0;
    uint32_t *vertex = pair_map_at(task, &face->vertices, own, 0);
    if (*vertex == NO_INDEX) {
        struct point at = face->points.items[face->indices.count ? face->indices.items[own] : own];
        struct cad_vertex made = {{at.x, at.y, at.z}, .surface = work->faces.count + 1};
        if (face->normals.count == 1 || own < face->normals.count)
            point_store(point_unit(face->normals.items[face->normals.count == 1 ? 0 : own]),
                        made.normal);
        *vertex = work->vertices.count;
        LIST_ADD(task, work->vertices, made);
    }
    task_spend(task, 30);
    return *vertex;
}

/* A triangle is a strip of three. Every second triangle of a strip is listed clockwise. */
static void read_runs(struct tessellation *work, struct face_text *face, struct step_value runs,
                      bool are_fans) {
    STEP_EACH (run, runs) {
        uint32_t count = 0, first = 0, second = 0;
        STEP_EACH (value, run) {
            uint32_t third = read_corner(work, face, value);
            bool turned = !are_fans && count % 2;
            if (count >= 2 && first != second && second != third && third != first)
                LIST_ADD(work->reader.task, work->triangles,
                         (struct cad_triangle){
                             .corners = {turned ? second : first, turned ? first : second, third}});
            first = are_fans && count > 1 ? first : second;
            second = third;
            count++;
        }
    }
}

static void read_face(struct tessellation *work, uint32_t entity, uint32_t shell) {
    struct geometry_reader *reader = &work->reader;
    const struct face_type *type = type_of(reader->file, entity);
    uint32_t *seen = pair_map_at(reader->task, &work->faces_seen, entity, 0);
    work->faulty += entity == NO_ENTITY;
    if (!type || *seen != NO_INDEX)
        return;
    *seen = 0;
    struct step_value record = step_record(reader->file, entity, type->name),
                      normals = step_at(record, 3);
    struct step_value indices = step_next(type->has_link ? step_next(normals) : normals),
                      runs = step_next(indices);
    struct face_text face = {.points =
                                 read_coordinates(work, step_reference_at(reader->file, record, 1)),
                             .normals = read_triples(reader, normals, 1)};
    STEP_EACH (index, indices)
        LIST_ADD(reader->task, face.indices, read_index(reader, index, face.points.count));
    uint32_t first = work->triangles.count;
    read_runs(work, &face, runs, false);
    if (type->has_strips)
        read_runs(work, &face, step_next(runs), true);
    work->triangles.count = reader->outcome == READ_WELL ? work->triangles.count : first;
    work->faulty += reader->outcome != READ_WELL;
    reader->outcome = READ_WELL;
    task_check_triangles(reader->task, work->triangles.count);
    LIST_ADD(reader->task, work->faces,
             (struct meshed_face){entity, shell, first, work->triangles.count - first});
    pool_free(face.normals.items);
    pool_free(face.indices.items);
    pair_map_finish(&face.vertices);
}

struct body_mesh step_read_tessellated(struct task *task, const struct step_file *file,
                                       uint32_t entity, struct step_units units) {
    struct tessellation work = {.reader = {task, file, .units = units}};
    if (type_of(file, entity))
        read_face(&work, entity, entity);
    else
        STEP_EACH (face, step_at(step_parameters(file, entity), 1))
            read_face(&work, step_reference(file, face), entity);
    for (size_t i = 0; i < work.lists.count; i++)
        pool_free(work.lists.items[i].items);
    pool_free(work.lists.items);
    pair_map_finish(&work.lists_by_entity);
    pair_map_finish(&work.faces_seen);
    return (struct body_mesh){.vertices = work.vertices.items,
                              .triangles = work.triangles.items,
                              .faces = work.faces.items,
                              .vertex_count = work.vertices.count,
                              .triangle_count = work.triangles.count,
                              .face_count = work.faces.count,
                              .faces_faulty = work.faulty,
                              .is_sound = true};
}
