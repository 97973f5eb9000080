#include "renderer/import/step/geometry/curves.h"

#include "renderer/import/brep/geometry/projection.h"
#include "renderer/import/step/geometry/splines.h"

static const struct interval ENDLESS = {-INFINITY, INFINITY};

static struct curve read_line(struct geometry_reader *reader, struct step_value record) {
    struct point origin = read_point(reader, step_at(record, 1)),
                 vector = read_vector(reader, step_at(record, 2));
    return (struct curve){
        CURVE_LINE, {origin, {.u = point_unit(vector)}}, point_length(vector), .domain = ENDLESS};
}

/* A circle and a parabola have one length, and the others two. */
static struct curve read_conic(struct geometry_reader *reader, struct step_value record,
                               enum curve_kind kind) {
    struct step_value placement = step_at(record, 1), a = step_next(placement), b = step_next(a);
    struct curve curve = {kind, read_axes(reader, placement), read_length(reader, a),
                          read_length(reader, b.at ? b : a), .domain = ENDLESS};
    reader_require(reader, fabs(curve.a) > 1e-12 && curve.b * curve.a > 0 &&
                               (curve.a > 0 || kind == CURVE_PARABOLA));
    if (kind == CURVE_ELLIPSE) {
        curve.domain = (struct interval){0, 2 * M_PI};
        curve.period = 2 * M_PI;
    }
    return curve;
}

static struct curve read_basis(struct geometry_reader *reader, uint32_t entity) {
    static const struct {
        const char *type;
        enum curve_kind kind;
    } types[] = {{"LINE", CURVE_LINE},
                 {"CIRCLE", CURVE_ELLIPSE},
                 {"ELLIPSE", CURVE_ELLIPSE},
                 {"HYPERBOLA", CURVE_HYPERBOLA},
                 {"PARABOLA", CURVE_PARABOLA}};
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
        struct step_value record = step_record(reader->file, entity, types[i].type);
        if (record.at)
            return types[i].kind == CURVE_LINE ? read_line(reader, record)
                                               : read_conic(reader, record, types[i].kind);
    }
    const struct spline *spline = read_spline(reader, entity, false);
    if (spline)
        return curve_of_spline(spline);
    reader_refuse(reader, entity);
    return (struct curve){0};
}

/* A point is believed before a parameter, whose units exporters confuse. */
static double read_trim(struct geometry_reader *reader, const struct curve *basis,
                        struct step_value choices) {
    double parameter = NAN;
    STEP_EACH (choice, choices) {
        if (step_reference(reader->file, choice) != NO_ENTITY)
            return curve_project(reader->task, basis, read_point(reader, choice));
        parameter = step_number(choice) * (basis->kind == CURVE_ELLIPSE ? reader->units.angle : 1);
    }
    return parameter;
}

static struct trimmed_curve read_trimmed(struct geometry_reader *reader, struct step_value record) {
    struct trimmed_curve curve = read_curve(reader, step_reference_at(reader->file, record, 1));
    if (reader->outcome != READ_WELL)
        return curve;
    const struct curve *basis = &curve.basis;
    curve.reversed ^= step_is_word(step_at(record, 4), "F");
    for (int i = 0; i < 2; i++) {
        double end = read_trim(reader, basis, step_at(record, 2 + i));
        reader_require(reader, isfinite(point_length(curve_at(basis, end).at)));
        curve.ends[i] =
            basis->period ? end : fmin(fmax(end, basis->domain.low), basis->domain.high);
    }
    curve.ends[1] = curve_end_after(basis, curve.ends[0], curve.ends[1], !curve.reversed);
    return curve;
}

/* The curve in space that one on surfaces has, or NO_ENTITY. */
static uint32_t curve_in_space(const struct step_file *file, uint32_t entity) {
    static const char *const types[] = {"SURFACE_CURVE", "SEAM_CURVE", "INTERSECTION_CURVE",
                                        "BOUNDED_SURFACE_CURVE"};
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
        struct step_value record = step_record(file, entity, types[i]);
        if (step_first(record).at)
            return step_reference_at(file, record, step_parameters(file, entity).at != NULL);
    }
    return NO_ENTITY;
}

struct trimmed_curve read_curve(struct geometry_reader *reader, uint32_t entity) {
    struct trimmed_curve curve = {0};
    if (!reader_require(reader, reader->depth < DEEPEST_GEOMETRY))
        return curve;
    struct step_value trimmed = step_record(reader->file, entity, "TRIMMED_CURVE");
    uint32_t inner = curve_in_space(reader->file, entity);
    reader->depth++;
    if (trimmed.at) {
        curve = read_trimmed(reader, trimmed);
    } else if (inner != NO_ENTITY) {
        curve = read_curve(reader, inner);
    } else {
        curve.basis = read_basis(reader, entity);
        curve.ends[0] = curve.basis.domain.low;
        curve.ends[1] = curve.basis.domain.high;
    }
    reader->depth--;
    return curve;
}
