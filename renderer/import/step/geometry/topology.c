#include "renderer/import/step/geometry/topology.h"

#include "renderer/import/step/geometry/loops.h"
#include "renderer/import/step/geometry/surfaces.h"

/* It also ends cycles, and bounds the work on a file that names one thing very often. */
static bool is_first_visit(struct topology_reader *reader, uint32_t entity) {
    uint32_t *seen = pair_map_at(reader->geometry.task, &reader->items_seen, entity, 0);
    bool first = *seen == NO_INDEX;
    *seen = 0;
    return first || entity == NO_ENTITY;
}

/* For a polygon that names no surface: by Newell's method, from its largest loop. */
static struct surface plane_of_loops(const struct brep *brep, const struct brep_face *face) {
    struct surface plane = {SURFACE_PLANE, .axes.basis = basis_about(point_of_axis(2))};
    double largest = 0;
    for (const struct brep_loop *loop = &brep->loops.items[face->first_loop];
         loop != LIST_END(brep->loops); loop++) {
        struct point corners[3], normal = {0};
        for (uint32_t i = 0; i < loop->use_count; i++) {
            const struct edge_use *use = &brep->uses.items[loop->first_use + i];
            for (int end = 0; end < 2; end++)
                corners[1 + end] =
                    brep->vertices
                        .items[brep->edges.items[use->edge].vertices[use->reversed != end]];
            corners[0] = i ? corners[0] : corners[1];
            normal = point_add(normal, area_vector(corners));
        }
        if (point_length(normal) > largest) {
            largest = point_length(normal);
            plane.axes = (struct axes){corners[0], basis_about(point_unit(normal))};
        }
    }
    surface_find_domain(&plane);
    return plane;
}

static void end_face(struct topology_reader *reader, struct brep_face face, size_t first_use) {
    struct brep *brep = &reader->brep;
    enum read_outcome outcome = reader->geometry.outcome;
    brep->faces_faulty += outcome == READ_FAULTY;
    brep->faces_unknown += outcome == READ_UNKNOWN;
    if (outcome == READ_WELL) {
        face.loop_count = brep->loops.count - face.first_loop;
        LIST_ADD(reader->geometry.task, brep->faces, face);
        brep->shells.items[brep->shells.count - 1].face_count++;
    } else {
        brep->loops.count = face.first_loop;
        brep->uses.count = first_use;
    }
    reader->geometry.outcome = READ_WELL;
}

static void read_face(struct topology_reader *reader, uint32_t entity) {
    struct geometry_reader *geometry = &reader->geometry;
    const struct step_file *file = geometry->file;
    struct step_value oriented = step_record(file, entity, "ORIENTED_FACE");
    entity = oriented.at ? step_reference_at(file, oriented, 2) : entity;
    struct step_value bounds = step_at(step_parameters(file, entity), 1),
                      surface = step_next(bounds);
    struct brep_face face = {.reversed = step_is_word(step_next(surface), "F"),
                             .first_loop = reader->brep.loops.count,
                             .source = entity};
    const size_t first_use = reader->brep.uses.count;
    if (!is_first_visit(reader, entity))
        return;
    bool is_polygon = step_is(file, entity, "FACE");
    if (!is_polygon && !step_is(file, entity, "ADVANCED_FACE") &&
        !step_is(file, entity, "FACE_SURFACE"))
        reader_refuse(geometry, entity);
    else if (!is_polygon)
        face.surface = read_surface(geometry, step_reference(file, surface), &face.reversed);
    STEP_EACH (bound, bounds)
        if (geometry->outcome == READ_WELL)
            read_bound(reader, step_reference(file, bound));
    if (is_polygon && reader_require(geometry, reader->brep.loops.count > face.first_loop))
        face.surface = plane_of_loops(&reader->brep, &face);
    end_face(reader, face, first_use);
}

static void begin_shell(struct topology_reader *reader, enum shell_kind kind, uint32_t entity) {
    LIST_ADD(reader->geometry.task, reader->brep.shells,
             (struct brep_shell){kind, reader->brep.faces.count, .source = entity});
}

/* The mesher turns a closed shell the right way out, so an oriented one's flag is not needed. */
static void read_shell(struct topology_reader *reader, uint32_t entity, enum shell_kind kind) {
    const struct step_file *file = reader->geometry.file;
    if (step_is(file, entity, "ORIENTED_CLOSED_SHELL") ||
        step_is(file, entity, "ORIENTED_OPEN_SHELL"))
        entity = step_reference_at(file, step_parameters(file, entity), 2);
    struct step_value faces = step_at(step_parameters(file, entity), 1);
    if (!is_first_visit(reader, entity))
        return;
    begin_shell(reader, kind, entity);
    reader->brep.faces_faulty += !step_first(faces).at;
    STEP_EACH (face, faces)
        read_face(reader, step_reference(file, face));
}

/* A complex entity has no name in its records. */
static struct step_value attribute(const struct step_file *file, uint32_t entity, const char *type,
                                   uint32_t index) {
    struct step_value simple = step_parameters(file, entity);
    return simple.at ? step_at(simple, index) : step_first(step_record(file, entity, type));
}

static void read_solid(struct topology_reader *reader, uint32_t entity) {
    const struct step_file *file = reader->geometry.file;
    read_shell(reader, step_reference(file, attribute(file, entity, "MANIFOLD_SOLID_BREP", 1)),
               SHELL_OUTER);
    STEP_EACH (shell, attribute(file, entity, "BREP_WITH_VOIDS", 2))
        read_shell(reader, step_reference(file, shell), SHELL_VOID);
}

static bool is_among(const struct step_file *file, uint32_t entity, const char *const *types) {
    while (*types && !step_is(file, entity, *types))
        types++;
    return *types;
}

#define IS_AMONG(file, entity, ...) is_among(file, entity, (const char *const[]){__VA_ARGS__, NULL})

/* A surface that stands by itself is a face if it is a whole spline. */
static void read_lone_surface(struct topology_reader *reader, uint32_t entity) {
    struct brep_face face = {.first_loop = reader->brep.loops.count, .source = entity};
    begin_shell(reader, SHELL_OPEN, entity);
    if (IS_AMONG(reader->geometry.file, entity, "RECTANGULAR_TRIMMED_SURFACE",
                 "CURVE_BOUNDED_SURFACE"))
        reader_refuse(&reader->geometry, entity);
    else
        face.surface = read_surface(&reader->geometry, entity, &face.reversed);
    end_face(reader, face, reader->brep.uses.count);
}

static void read_curve_item(struct topology_reader *reader, uint32_t entity) {
    const struct step_file *file = reader->geometry.file;
    uint32_t edge = NO_INDEX;
    if (step_is(file, entity, "ORIENTED_EDGE"))
        entity = step_reference_at(file, step_parameters(file, entity), 3);
    if (step_is(file, entity, "EDGE_CURVE"))
        edge = read_edge(reader, entity);
    else
        read_wire(reader, entity);
    if (edge != NO_INDEX)
        reader->brep.edges.items[edge].is_wire = true;
    reader->geometry.outcome = READ_WELL;
}

static void read_item(struct topology_reader *reader, uint32_t entity, int depth) {
    const struct step_file *file = reader->geometry.file;
    struct step_value parameters = step_parameters(file, entity);
    if (IS_AMONG(file, entity, "MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP")) {
        read_solid(reader, entity);
    } else if (IS_AMONG(file, entity, "CLOSED_SHELL", "OPEN_SHELL", "ORIENTED_CLOSED_SHELL",
                        "ORIENTED_OPEN_SHELL", "CONNECTED_FACE_SET")) {
        read_shell(reader, entity, SHELL_OPEN);
    } else if (IS_AMONG(file, entity, "ADVANCED_FACE", "FACE_SURFACE", "ORIENTED_FACE")) {
        begin_shell(reader, SHELL_OPEN, entity);
        read_face(reader, entity);
    } else if (depth > DEEPEST_GEOMETRY || !is_first_visit(reader, entity)) {
        return;
    } else if (IS_AMONG(file, entity, "SHELL_BASED_SURFACE_MODEL", "FACE_BASED_SURFACE_MODEL",
                        "GEOMETRIC_SET", "GEOMETRIC_CURVE_SET", "EDGE_BASED_WIREFRAME_MODEL",
                        "SHELL_BASED_WIREFRAME_MODEL", "CONNECTED_EDGE_SET", "WIRE_SHELL",
                        "EDGE_LOOP", "COMPOSITE_CURVE")) {
        STEP_EACH (member, step_at(parameters, 1))
            read_item(reader, step_reference(file, member), depth + 1);
    } else if (IS_AMONG(file, entity, "COMPOSITE_CURVE_SEGMENT",
                        "REPARAMETRISED_COMPOSITE_CURVE_SEGMENT")) {
        read_item(reader, step_reference_at(file, parameters, 2), depth + 1);
    } else if (IS_AMONG(file, entity, "B_SPLINE_SURFACE", "B_SPLINE_SURFACE_WITH_KNOTS",
                        "RECTANGULAR_TRIMMED_SURFACE", "CURVE_BOUNDED_SURFACE")) {
        read_lone_surface(reader, entity);
    } else {
        read_curve_item(reader, entity);
    }
}

/* Lists grow in steps that are too large for a file of very many small bodies. */
#define TRIM(task, list)                                                                      \
    ((list).items = (list).items                                                              \
                        ? task_resize(task, (list).items, (list).capacity = (list).count + 1, \
                                      sizeof *(list).items)                                   \
                        : NULL)

struct brep step_read_brep(struct task *task, const struct step_file *file, uint32_t entity,
                           struct step_units units) {
    struct topology_reader reader = {.geometry = {task, file, .units = units}};
    read_item(&reader, entity, 0);
    TRIM(task, reader.brep.vertices);
    TRIM(task, reader.brep.edges);
    TRIM(task, reader.brep.faces);
    pair_map_finish(&reader.geometry.spline_numbers);
    pair_map_finish(&reader.geometry.seed_numbers);
    pool_free(reader.geometry.seeds.items);
    pair_map_finish(&reader.edges_by_entity);
    pair_map_finish(&reader.edges_by_ends);
    pair_map_finish(&reader.items_seen);
    pool_free(reader.geometry.splines.items);
    pool_free(reader.vertices.slots);
    return reader.brep;
}
