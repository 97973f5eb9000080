#include "renderer/import/step/geometry/splines.h"

enum spline_form { WITH_KNOTS, QUASI_UNIFORM, UNIFORM, BEZIER, FORM_COUNT };

/* For curves, then for surfaces. */
static const char *const FORMS[2][FORM_COUNT] = {
    {"B_SPLINE_CURVE_WITH_KNOTS", "QUASI_UNIFORM_CURVE", "UNIFORM_CURVE", "BEZIER_CURVE"},
    {"B_SPLINE_SURFACE_WITH_KNOTS", "QUASI_UNIFORM_SURFACE", "UNIFORM_SURFACE", "BEZIER_SURFACE"}};
static const char *const BASES[2] = {"B_SPLINE_CURVE", "B_SPLINE_SURFACE"};
static const char *const RATIONALS[2] = {"RATIONAL_B_SPLINE_CURVE", "RATIONAL_B_SPLINE_SURFACE"};

/* A simple entity and a complex one hold the same attributes in different places. */
struct spline_text {
    bool is_surface;
    enum spline_form form;
    struct step_value degrees[2], points, multiplicities[2], knots[2], weights;
};

static struct step_value skip(struct step_value value, int count) {
    while (count-- > 0)
        value = step_next(value);
    return value;
}

static bool find_text(const struct step_file *file, uint32_t entity, struct spline_text *text) {
    const int axes = 1 + text->is_surface;
    struct step_value own = {0};
    for (text->form = 0;
         text->form < FORM_COUNT &&
         !(own = step_record(file, entity, FORMS[text->is_surface][text->form])).at;)
        text->form++;
    if (!own.at)
        return false;
    struct step_value base = step_record(file, entity, BASES[text->is_surface]);
    text->degrees[0] = base.at ? step_first(base) : step_at(own, 1);
    text->degrees[1] = step_next(text->degrees[0]);
    text->points = skip(text->degrees[0], axes);
    text->multiplicities[0] = base.at ? step_first(own) : skip(text->points, 3 + axes);
    text->multiplicities[1] = step_next(text->multiplicities[0]);
    text->knots[0] = skip(text->multiplicities[0], axes);
    text->knots[1] = step_next(text->knots[0]);
    text->weights = step_first(step_record(file, entity, RATIONALS[text->is_surface]));
    return true;
}

static double implied_knot(enum spline_form form, const struct knots *knots, uint32_t i) {
    double past = (double)i - knots->degree;
    if (form == BEZIER)
        return fmin(ceil(fmax(past, 0) / knots->degree),
                    ceil((knots->count - 1.0) / knots->degree));
    return form == UNIFORM ? past : fmin(fmax(past, 0), knots->count - knots->degree);
}

static bool fill_knots(const struct spline_text *text, int axis, struct knots *knots) {
    const uint32_t total = knots->count + knots->degree + 1;
    uint32_t filled = 0;
    for (; text->form != WITH_KNOTS && filled < total; filled++)
        knots->values[filled] = implied_knot(text->form, knots, filled);
    struct step_value knot = step_first(text->knots[axis]);
    STEP_EACH (multiplicity,
               text->form == WITH_KNOTS ? text->multiplicities[axis] : (struct step_value){0}) {
        double times = step_number(multiplicity), value = step_number(knot);
        if (!(times >= 1 && times <= total - filled && fabs(value) < 1e30) ||
            (filled && value < knots->values[filled - 1]))
            return false;
        for (uint32_t i = 0; i < (uint32_t)times; i++)
            knots->values[filled++] = value;
        knot = step_next(knot);
    }
    return filled == total && knots->values[knots->count] - knots->values[knots->degree] > 1e-30;
}

static struct knots read_knots(struct geometry_reader *reader, const struct spline_text *text,
                               int axis, double degree, uint32_t count) {
    if (!reader_require(reader, degree >= 1 && degree <= MAX_DEGREE && count > degree))
        return (struct knots){0};
    struct knots knots = {degree, count,
                          task_alloc(reader->task, count + (size_t)degree + 1, sizeof(double))};
    reader_require(reader, fill_knots(text, axis, &knots));
    return knots;
}

static void read_row(struct geometry_reader *reader, struct step_value points,
                     struct step_value weights, uint32_t count, struct control_point *row) {
    struct step_value point = step_first(points), weight = step_first(weights);
    for (uint32_t i = 0; i < count && reader->outcome == READ_WELL; i++) {
        double share = weights.at ? step_number(weight) : 1;
        reader_require(reader, share > 1e-30 && share < 1e30);
        row[i] = (struct control_point){point_scale(read_point(reader, point), share), share};
        point = step_next(point);
        weight = step_next(weight);
    }
}

static struct spline read_text(struct geometry_reader *reader, const struct spline_text *text,
                               double degree) {
    static double unit_interval[] = {0, 1};
    struct spline spline = {.knots = {read_knots(reader, text, 0, degree, step_count(text->points)),
                                      {0, 1, unit_interval}}};
    if (text->is_surface)
        spline.knots[1] = read_knots(reader, text, 1, step_number(text->degrees[1]),
                                     step_count(step_first(text->points)));
    const uint32_t rows = spline.knots[0].count, columns = spline.knots[1].count;
    /* Rows that are shorter than the first must not claim more memory than the text could fill. */
    if (reader->outcome != READ_WELL ||
        !reader_require(reader,
                        (uint64_t)rows * columns < (uint64_t)(text->points.end - text->points.at)))
        return spline;
    spline.points = task_alloc(reader->task, (size_t)rows * columns, sizeof *spline.points);
    if (!text->is_surface)
        read_row(reader, text->points, text->weights, rows, spline.points);
    struct step_value points = step_first(text->points), weights = step_first(text->weights);
    for (size_t i = 0; text->is_surface && i < rows;
         i++, points = step_next(points), weights = step_next(weights))
        read_row(reader, points, weights, columns, &spline.points[i * columns]);
    return spline;
}

const struct spline *read_spline(struct geometry_reader *reader, uint32_t entity, bool is_surface) {
    uint32_t known = pair_map_get(&reader->spline_numbers, entity, is_surface);
    if (known != NO_INDEX)
        return reader->splines.items[known];
    struct step_value polyline =
        is_surface ? (struct step_value){0} : step_record(reader->file, entity, "POLYLINE");
    struct spline_text text = {is_surface, QUASI_UNIFORM, .points = step_at(polyline, 1)};
    if (!polyline.at && !find_text(reader->file, entity, &text))
        return NULL;
    struct spline spline = read_text(reader, &text, polyline.at ? 1 : step_number(text.degrees[0]));
    if (reader->outcome != READ_WELL)
        return NULL;
    *pair_map_at(reader->task, &reader->spline_numbers, entity, is_surface) = reader->splines.count;
    LIST_ADD(reader->task, reader->splines, task_copy(reader->task, &spline, 1, sizeof spline));
    return reader->splines.items[reader->splines.count - 1];
}
