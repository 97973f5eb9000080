#include "renderer/import/step/geometry/loops.h"

#include "renderer/import/brep/outline.h"
#include "renderer/import/step/geometry/curves.h"

/* Vertices in one place are one. */
static uint32_t add_vertex(struct topology_reader *reader, struct point at) {
    struct task *task = reader->geometry.task;
    at = point_add(at, (struct point){0});
    hash_reserve(task, &reader->vertices, 1);
    struct hash_probe probe = hash_probe(&reader->vertices, hash_bytes(&at, sizeof at));
    for (uint32_t vertex; hash_next(&probe, &vertex);)
        if (points_coincide(reader->brep.vertices.items[vertex], at))
            return vertex;
    hash_add(&reader->vertices, &probe, reader->brep.vertices.count);
    LIST_ADD(task, reader->brep.vertices, at);
    return reader->brep.vertices.count - 1;
}

static uint32_t read_vertex(struct topology_reader *reader, struct step_value vertex) {
    const struct step_file *file = reader->geometry.file;
    struct step_value record = step_record(file, step_reference(file, vertex), "VERTEX_POINT");
    struct point at = read_point(&reader->geometry, step_at(record, 1));
    return reader->geometry.outcome == READ_WELL ? add_vertex(reader, at) : NO_INDEX;
}

static uint32_t add_edge(struct topology_reader *reader, struct brep_edge edge) {
    LIST_ADD(reader->geometry.task, reader->brep.edges, edge);
    return reader->brep.edges.count - 1;
}

uint32_t read_edge(struct topology_reader *reader, uint32_t entity) {
    struct geometry_reader *geometry = &reader->geometry;
    uint32_t known = pair_map_get(&reader->edges_by_entity, entity, 0);
    if (known != NO_INDEX)
        return known;
    struct step_value start = step_at(step_record(geometry->file, entity, "EDGE_CURVE"), 1),
                      end = step_next(start), curve = step_next(end);
    if (!start.at) {
        reader_refuse(geometry, entity);
        return NO_INDEX;
    }
    struct trimmed_curve trimmed = read_curve(geometry, step_reference(geometry->file, curve));
    struct brep_edge edge = {.curve = trimmed.basis};
    edge.vertices[0] = read_vertex(reader, start);
    edge.vertices[1] = read_vertex(reader, end);
    if (geometry->outcome != READ_WELL)
        return NO_INDEX;
    edge_find_ends(geometry->task, &edge, reader->brep.vertices.items,
                   step_is_word(step_next(curve), "F") == trimmed.reversed);
    return *pair_map_at(geometry->task, &reader->edges_by_entity, entity, 0) =
               add_edge(reader, edge);
}

void read_wire(struct topology_reader *reader, uint32_t curve) {
    struct trimmed_curve trimmed = read_curve(&reader->geometry, curve);
    if (reader->geometry.outcome != READ_WELL || !isfinite(trimmed.ends[1] - trimmed.ends[0]))
        return;
    struct brep_edge edge = {trimmed.basis, .ends = {trimmed.ends[0], trimmed.ends[1]},
                             .is_wire = true};
    for (int i = 0; i < 2; i++)
        edge.vertices[i] = add_vertex(reader, curve_at(&edge.curve, edge.ends[i]).at);
    add_edge(reader, edge);
}

static void read_edge_loop(struct topology_reader *reader, struct step_value members) {
    const struct step_file *file = reader->geometry.file;
    STEP_EACH (member, members) {
        uint32_t entity = step_reference(file, member);
        struct step_value edge = step_at(step_record(file, entity, "ORIENTED_EDGE"), 3);
        struct edge_use use = {read_edge(reader, edge.at ? step_reference(file, edge) : entity),
                               step_is_word(step_next(edge), "F")};
        if (use.edge == NO_INDEX)
            return;
        LIST_ADD(reader->geometry.task, reader->brep.uses, use);
    }
}

static void add_straight_use(struct topology_reader *reader, uint32_t from, uint32_t to) {
    uint32_t low = from < to ? from : to, high = from < to ? to : from;
    if (from == to)
        return;
    uint32_t *edge = pair_map_at(reader->geometry.task, &reader->edges_by_ends, low, high);
    const struct point *vertices = reader->brep.vertices.items;
    if (*edge == NO_INDEX)
        *edge = add_edge(reader, (struct brep_edge){curve_through(vertices[low], vertices[high]),
                                                    {low, high},
                                                    .ends = {0, 1}});
    LIST_ADD(reader->geometry.task, reader->brep.uses, (struct edge_use){*edge, from > to});
}

static void read_poly_loop(struct topology_reader *reader, struct step_value points) {
    uint32_t first = NO_INDEX, last = NO_INDEX;
    STEP_EACH (point, points) {
        uint32_t vertex = add_vertex(reader, read_point(&reader->geometry, point));
        first = first == NO_INDEX ? vertex : first;
        add_straight_use(reader, last == NO_INDEX ? vertex : last, vertex);
        last = vertex;
    }
    add_straight_use(reader, last, first);
}

static void reverse_uses(struct edge_use *uses, uint32_t count) {
    for (uint32_t i = 0; 2 * i < count; i++) {
        struct edge_use front = uses[i], back = uses[count - 1 - i];
        uses[i] = (struct edge_use){back.edge, !back.reversed};
        uses[count - 1 - i] = (struct edge_use){front.edge, !front.reversed};
    }
}

static uint32_t use_vertex(const struct brep *brep, struct edge_use use, bool at_end) {
    return brep->edges.items[use.edge].vertices[use.reversed != at_end];
}

/* Some exporters list a loop's edges out of order, or the wrong way round. False if they do not
 * join. */
static bool chain_uses(struct topology_reader *reader, struct edge_use *uses, uint32_t count) {
    const struct brep *brep = &reader->brep;
    for (uint32_t i = 1; i < count; i++) {
        uint32_t reached = use_vertex(brep, uses[i - 1], true), found = 0;
        for (; found < 2 * (count - i) &&
               use_vertex(brep, uses[i + found % (count - i)], found >= count - i) != reached;
             found++)
            task_spend(reader->geometry.task, 4);
        if (found == 2 * (count - i))
            return false;
        struct edge_use next = uses[i + found % (count - i)];
        uses[i + found % (count - i)] = uses[i];
        uses[i] = (struct edge_use){next.edge, next.reversed != (found >= count - i)};
    }
    return use_vertex(brep, uses[count - 1], true) == use_vertex(brep, uses[0], false);
}

void read_bound(struct topology_reader *reader, uint32_t entity) {
    struct geometry_reader *geometry = &reader->geometry;
    struct step_value bound = step_at(step_parameters(geometry->file, entity), 1);
    uint32_t loop = step_reference(geometry->file, bound), first = reader->brep.uses.count;
    struct step_value members = step_at(step_parameters(geometry->file, loop), 1);
    if (step_is(geometry->file, loop, "EDGE_LOOP"))
        read_edge_loop(reader, members);
    else if (step_is(geometry->file, loop, "POLY_LOOP"))
        read_poly_loop(reader, members);
    else if (!step_is(geometry->file, loop, "VERTEX_LOOP"))
        reader_refuse(geometry, loop);
    uint32_t count = reader->brep.uses.count - first;
    task_check_triangles(geometry->task, reader->brep.uses.count / 4);
    if (geometry->outcome != READ_WELL || count == 0)
        return;
    if (!chain_uses(reader, &reader->brep.uses.items[first], count))
        reader_refuse(geometry, loop);
    if (step_is_word(step_next(bound), "F"))
        reverse_uses(&reader->brep.uses.items[first], count);
    LIST_ADD(geometry->task, reader->brep.loops, (struct brep_loop){first, count});
}
