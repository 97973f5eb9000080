#include "renderer/import/step/geometry/reader.h"

/* A thousand kilometres: no product is larger, and squares and cubes of this stay finite. */
static const double FURTHEST = 1e12;

void reader_refuse(struct geometry_reader *reader, uint32_t entity) {
    if (reader_require(reader, entity != NO_ENTITY) && reader->outcome == READ_WELL)
        reader->outcome = READ_UNKNOWN;
}

static double read_bounded(struct geometry_reader *reader, struct step_value value, double unit) {
    double number = step_number(value) * unit;
    return reader_require(reader, fabs(number) < FURTHEST) ? number : 0;
}

double read_length(struct geometry_reader *reader, struct step_value number) {
    return read_bounded(reader, number, reader->units.length);
}

struct point read_triple(struct geometry_reader *reader, struct step_value list) {
    struct step_value x = step_first(list), y = step_next(x), z = step_next(y);
    task_spend(reader->task, 50);
    return (struct point){read_bounded(reader, x, 1), read_bounded(reader, y, 1),
                          z.at ? read_bounded(reader, z, 1) : 0};
}

static struct step_value record_of(const struct geometry_reader *reader,
                                   struct step_value reference, const char *type) {
    return step_record(reader->file, step_reference(reader->file, reference), type);
}

struct point read_point(struct geometry_reader *reader, struct step_value point) {
    return point_scale(read_triple(reader, step_at(record_of(reader, point, "CARTESIAN_POINT"), 1)),
                       reader->units.length);
}

static struct point read_direction(struct geometry_reader *reader, struct step_value direction) {
    struct point unit =
        point_unit(read_triple(reader, step_at(record_of(reader, direction, "DIRECTION"), 1)));
    return reader_require(reader, point_length(unit) > 0.5) ? unit : point_of_axis(2);
}

struct point read_vector(struct geometry_reader *reader, struct step_value vector) {
    struct step_value direction = step_at(record_of(reader, vector, "VECTOR"), 1);
    struct point unit = read_direction(reader, direction);
    double length = read_length(reader, step_next(direction));
    return point_scale(unit, fabs(length) > 1e-12 ? length : 1);
}

static bool is_given(struct step_value value) {
    return value.at && *value.at != '$';
}

struct axes read_axes(struct geometry_reader *reader, struct step_value placement) {
    struct step_value origin =
        step_at(step_parameters(reader->file, step_reference(reader->file, placement)), 1);
    struct step_value axis = step_next(origin), reference = step_next(axis);
    struct point w = is_given(axis) ? read_direction(reader, axis) : point_of_axis(2);
    struct point u = is_given(reference) ? read_direction(reader, reference) : point_of_axis(0);
    u = point_step(u, w, -point_dot(u, w));
    if (point_length(u) < 1e-9)
        u = point_step(point_of_axis(fabs(w.y) < 0.9), w, -point_component(w, fabs(w.y) < 0.9));
    u = point_unit(u);
    return (struct axes){read_point(reader, origin), {u, point_cross(w, u), w}};
}
