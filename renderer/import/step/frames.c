#include "renderer/import/step/frames.h"

enum { MAX_CONVERSIONS = 8, MAX_UNITS = 16 };

struct step_value step_representation(const struct step_file *file, uint32_t entity) {
    struct step_value simple = step_parameters(file, entity);
    return simple.at ? simple : step_record(file, entity, "REPRESENTATION");
}

static double prefix_factor(struct step_value prefix) {
    static const struct {
        const char *name;
        double factor;
    } prefixes[] = {{"MILLI", 1e-3}, {"CENTI", 1e-2}, {"DECI", 0.1}, {"MICRO", 1e-6},
                    {"NANO", 1e-9},  {"PICO", 1e-12}, {"DECA", 10},  {"HECTO", 100},
                    {"KILO", 1e3},   {"MEGA", 1e6}};
    for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++)
        if (step_is_word(prefix, prefixes[i].name))
            return prefixes[i].factor;
    return 1;
}

/* A value, then its unit. */
static struct step_value measure_of(const struct step_file *file, uint32_t entity) {
    struct step_value simple = step_parameters(file, entity);
    return simple.at ? simple : step_record(file, entity, "MEASURE_WITH_UNIT");
}

/* In the SI unit of this name; NAN for a unit of something else. */
static double size_of_unit(const struct step_file *file, uint32_t unit, const char *name) {
    double size = 1;
    for (int i = 0; i < MAX_CONVERSIONS && unit != NO_ENTITY; i++) {
        /* An entity that is not complex has its dimensions first. */
        uint32_t first = step_parameters(file, unit).at != NULL;
        struct step_value si = step_record(file, unit, "SI_UNIT");
        if (si.at)
            return step_is_word(step_at(si, first + 1), name)
                       ? size * prefix_factor(step_at(si, first))
                       : NAN;
        struct step_value conversion = step_record(file, unit, "CONVERSION_BASED_UNIT");
        struct step_value measure =
            measure_of(file, step_reference_at(file, conversion, first + 1));
        size *= step_number(step_first(measure));
        unit = step_reference_at(file, measure, 1);
    }
    return NAN;
}

static struct step_value context_list(const struct step_file *file, uint32_t representation,
                                      const char *type) {
    uint32_t context = step_reference_at(file, step_representation(file, representation), 2);
    return step_at(step_record(file, context, type), step_parameters(file, context).at ? 2 : 0);
}

struct step_units step_units_of(const struct step_file *file, uint32_t representation) {
    struct step_units units = {1, 1};
    struct step_value unit =
        step_first(context_list(file, representation, "GLOBAL_UNIT_ASSIGNED_CONTEXT"));
    for (int i = 0; unit.at && i < MAX_UNITS; i++, unit = step_next(unit)) {
        double length = 1000 * size_of_unit(file, step_reference(file, unit), "METRE"),
               angle = size_of_unit(file, step_reference(file, unit), "RADIAN");
        units.length = isnormal(length) && length > 0 ? length : units.length;
        units.angle = isnormal(angle) && angle > 0 ? angle : units.angle;
    }
    return units;
}

double step_uncertainty_of(const struct step_file *file, uint32_t representation) {
    struct step_value list =
        context_list(file, representation, "GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT");
    return step_number(step_first(measure_of(file, step_reference_at(file, list, 0))));
}

/* A point's or a direction's numbers, or `otherwise` for one that is left out. */
static struct point triple(const struct step_file *file, struct step_value reference,
                           struct point otherwise) {
    if (!reference.at || *reference.at != '#')
        return otherwise;
    struct step_value x =
        step_first(step_at(step_parameters(file, step_reference(file, reference)), 1));
    struct step_value y = step_next(x), z = step_next(y);
    return (struct point){step_number(x), step_number(y), z.at ? step_number(z) : 0};
}

static struct point unit_across(struct point direction, struct point axis) {
    struct point across = point_sub(direction, point_scale(axis, point_dot(direction, axis)));
    return point_scale(across, 1 / point_length(across));
}

/* As the standard's build_axes and base_axis: z as given, and x as near its direction as may be. */
static void set_axes(const struct step_file *file, struct step_value z, struct step_value x,
                     struct point axes[3]) {
    axes[2] = unit_across(triple(file, z, (struct point){0, 0, 1}), (struct point){0});
    struct point usual =
        fabs(axes[2].x) < 1 - 1e-12 ? (struct point){1, 0, 0} : (struct point){0, 1, 0};
    struct point given = triple(file, x, usual);
    axes[0] = unit_across(point_length(point_cross(given, axes[2])) == 0 ? usual : given, axes[2]);
    axes[1] = point_cross(axes[2], axes[0]);
}

/* Its last five attributes are x, y, the origin, the scale and z. Exporters differ on the names
 * before. */
static struct step_value read_operator(const struct step_file *file, struct step_value list,
                                       struct point axes[3]) {
    uint32_t count = step_count(list), first = count > 5 ? count - 5 : 0;
    set_axes(file, step_at(list, first + 4), step_at(list, first), axes);
    if (point_dot(triple(file, step_at(list, first + 1), axes[1]), axes[1]) < 0)
        axes[1] = point_scale(axes[1], -1);
    double scale = step_number(step_at(list, first + 3));
    for (int i = 0; i < 3 && !isnan(scale); i++)
        axes[i] = point_scale(axes[i], scale);
    return step_at(list, first + 2);
}

bool step_frame(const struct step_file *file, uint32_t entity, double length,
                struct affine *frame) {
    struct step_value list = step_parameters(file, entity), origin = step_at(list, 1);
    struct point axes[4];
    *frame = IDENTITY_AFFINE;
    if (step_is(file, entity, "CARTESIAN_TRANSFORMATION_OPERATOR_3D"))
        origin = read_operator(file, list, axes);
    else if (step_is(file, entity, "AXIS2_PLACEMENT_3D"))
        set_axes(file, step_at(list, 2), step_at(list, 3), axes);
    else
        return false;
    axes[3] = point_scale(triple(file, origin, (struct point){NAN, NAN, NAN}), length);
    struct affine read;
    for (int i = 0; i < 12; i++)
        read.rows[i / 4][i % 4] = point_component(axes[i % 4], i / 4);
    if (!isnormal(affine_determinant(&read)) || !isfinite(point_length(axes[3])))
        return false;
    *frame = read;
    return true;
}
