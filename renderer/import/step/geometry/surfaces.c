#include "renderer/import/step/geometry/surfaces.h"

#include "renderer/import/brep/geometry/projection.h"
#include "renderer/import/step/geometry/curves.h"
#include "renderer/import/step/geometry/splines.h"

/* The inner sheet of a torus that crosses its axis is the outer sheet of one of negative radius. */
static struct surface read_elementary(struct geometry_reader *reader, struct step_value record,
                                      enum surface_kind kind) {
    struct step_value placement = step_at(record, 1), first = step_next(placement),
                      second = step_next(first);
    struct surface surface = {kind, read_axes(reader, placement),
                              .radius = kind == SURFACE_PLANE ? 0 : read_length(reader, first)};
    if (kind == SURFACE_CYLINDER)
        reader_require(reader, surface.radius > 1e-12);
    if (kind == SURFACE_CONE) {
        surface.slope = tan(step_number(second) * reader->units.angle);
        reader_require(reader, fabs(surface.slope) > 1e-12 && fabs(surface.slope) < 1e12);
    }
    if (kind == SURFACE_SPHERE || kind == SURFACE_TORUS) {
        surface.minor = kind == SURFACE_SPHERE ? surface.radius : read_length(reader, second);
        surface.radius *= kind == SURFACE_SPHERE                 ? 0
                          : step_is_word(step_next(second), "F") ? -1
                                                                 : 1;
        surface.radius = surface.radius < -surface.minor ? -surface.radius : surface.radius;
        reader_require(reader, surface.minor > 1e-12);
    }
    return surface;
}

static struct surface read_swept(struct geometry_reader *reader, struct step_value record,
                                 enum surface_kind kind, bool *reversed) {
    struct trimmed_curve profile = read_curve(reader, step_reference_at(reader->file, record, 1));
    double low = fmin(profile.ends[0], profile.ends[1]),
           high = fmax(profile.ends[0], profile.ends[1]);
    if (!profile.basis.spline &&
        !(high - low > profile.basis.period * (1 - 1e-6) && profile.basis.period)) {
        profile.basis.domain = (struct interval){low, high};
        profile.basis.period = 0;
    }
    *reversed ^= profile.reversed;
    struct surface surface = {
        kind, .profile = task_copy(reader->task, &profile.basis, 1, sizeof profile.basis)};
    if (kind == SURFACE_REVOLUTION)
        surface.axes = read_axes(reader, step_at(record, 2));
    else
        surface.axes.basis = basis_about(point_unit(read_vector(reader, step_at(record, 2))));
    return surface;
}

static struct surface read_basis(struct geometry_reader *reader, uint32_t entity, bool *reversed) {
    static const struct {
        const char *type;
        enum surface_kind kind;
    } types[] = {{"PLANE", SURFACE_PLANE},
                 {"CYLINDRICAL_SURFACE", SURFACE_CYLINDER},
                 {"CONICAL_SURFACE", SURFACE_CONE},
                 {"TOROIDAL_SURFACE", SURFACE_TORUS},
                 {"SPHERICAL_SURFACE", SURFACE_SPHERE},
                 {"DEGENERATE_TOROIDAL_SURFACE", SURFACE_TORUS},
                 {"SURFACE_OF_REVOLUTION", SURFACE_REVOLUTION},
                 {"SURFACE_OF_LINEAR_EXTRUSION", SURFACE_EXTRUSION}};
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
        struct step_value record = step_record(reader->file, entity, types[i].type);
        if (record.at)
            return types[i].kind <= SURFACE_TORUS
                       ? read_elementary(reader, record, types[i].kind)
                       : read_swept(reader, record, types[i].kind, reversed);
    }
    struct surface surface = {SURFACE_SPLINE, .spline = read_spline(reader, entity, true)};
    if (!surface.spline)
        reader_refuse(reader, entity);
    return surface;
}

/* An elementary surface moved along its normal is another of its kind. */
static struct surface read_offset(struct geometry_reader *reader, struct step_value record,
                                  bool *reversed) {
    bool own = false;
    struct surface surface = read_surface(reader, step_reference_at(reader->file, record, 1), &own);
    double offset = read_length(reader, step_at(record, 2)) * (own ? -1 : 1);
    *reversed ^= own;
    if (surface.kind == SURFACE_PLANE)
        surface.axes.origin = point_step(surface.axes.origin, surface.axes.basis.w, offset);
    else if (surface.kind <= SURFACE_CONE)
        reader_require(reader,
                       (surface.radius += offset * hypot(1, surface.slope)) > 0 || surface.slope);
    else if (surface.kind <= SURFACE_TORUS)
        reader_require(reader, (surface.minor += offset) > 1e-12);
    else
        surface.offset += offset;
    return surface;
}

/* Faces may share one spline. */
static const struct seed_grid *seeds_of(struct geometry_reader *reader, uint32_t entity,
                                        const struct surface *surface) {
    uint32_t *known = pair_map_at(reader->task, &reader->seed_numbers, entity, 0);
    if (*known == NO_INDEX) {
        struct seed_grid grid = seed_grid_create(reader->task, surface);
        *known = reader->seeds.count;
        LIST_ADD(reader->task, reader->seeds, task_copy(reader->task, &grid, 1, sizeof grid));
    }
    return reader->seeds.items[*known];
}

struct surface read_surface(struct geometry_reader *reader, uint32_t entity, bool *reversed) {
    struct surface surface = {0};
    if (!reader_require(reader, reader->depth < DEEPEST_GEOMETRY))
        return surface;
    struct step_value trimmed = step_record(reader->file, entity, "RECTANGULAR_TRIMMED_SURFACE"),
                      offset = step_record(reader->file, entity, "OFFSET_SURFACE");
    reader->depth++;
    if (trimmed.at) {
        *reversed ^=
            step_is_word(step_at(trimmed, 6), "F") != step_is_word(step_at(trimmed, 7), "F");
        surface = read_surface(reader, step_reference_at(reader->file, trimmed, 1), reversed);
    } else {
        surface = offset.at ? read_offset(reader, offset, reversed)
                            : read_basis(reader, entity, reversed);
    }
    reader->depth--;
    if (reader->outcome == READ_WELL)
        surface_find_domain(&surface);
    if (reader->outcome == READ_WELL && surface.spline && !surface.seeds)
        surface.seeds = seeds_of(reader, entity, &surface);
    return surface;
}
