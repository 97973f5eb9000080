#include "renderer/assembly/items/hardware/hardware.h"

#include <stdio.h>
#include <string.h>

#include "renderer/assembly/items/hardware/words.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Millimetres, from ISO 261, ISO 4032 and ASME B18.6.3. */
static const struct thread {
    const char *name;
    double major, minor, across_flats;
} THREADS[] = {{"M1.6", 1.6, 1.22, 3.2},   {"M2", 2, 1.57, 4},         {"M2.5", 2.5, 2.01, 5},
               {"M3", 3, 2.46, 5.5},       {"M4", 4, 3.24, 7},         {"M5", 5, 4.13, 8},
               {"M6", 6, 4.92, 10},        {"M8", 8, 6.65, 13},        {"M10", 10, 8.38, 16.5},
               {"M12", 12, 10.11, 18.5},   {"M14", 14, 11.84, 21.5},   {"M16", 16, 13.84, 24},
               {"M20", 20, 17.29, 30},     {"M24", 24, 20.75, 36},     {"#2", 2.184, 1.69, 4.76},
               {"#4", 2.845, 2.16, 6.35},  {"#6", 3.505, 2.64, 7.94},  {"#8", 4.166, 3.3, 8.73},
               {"#10", 4.826, 3.68, 9.53}, {"1/4", 6.35, 4.98, 11.11}, {"5/16", 7.938, 6.4, 12.7},
               {"3/8", 9.525, 7.8, 14.29}, {"1/2", 12.7, 10.59, 19.05}};

/* Common ball bearings: bore, outside and width in millimetres. */
static const struct bearing {
    const char *name;
    double bore, outside, width;
} BEARINGS[] = {
    {"623", 3, 10, 4},    {"624", 4, 13, 5},    {"625", 5, 16, 5},    {"626", 6, 19, 6},
    {"608", 8, 22, 7},    {"693", 3, 8, 4},     {"695", 5, 13, 4},    {"688", 8, 16, 5},
    {"MR105", 5, 10, 4},  {"MR115", 5, 11, 4},  {"6000", 10, 26, 8},  {"6001", 12, 28, 8},
    {"6002", 15, 32, 9},  {"6200", 10, 30, 9},  {"6201", 12, 32, 10}, {"6202", 15, 35, 11},
    {"6203", 17, 40, 12}, {"6204", 20, 47, 14}, {"6800", 10, 19, 5},  {"LM8UU", 8, 15, 24}};

/* Millimetres across: anything larger is a part, unless its name says otherwise. */
static const double LARGEST_SHANK = 40, LARGEST_WASHER = 60, LARGEST_INSERT = 10, LARGEST_PIN = 12;
/* A thread is made, and often modelled, up to this share under its size. */
static const double SIZE_TOLERANCE = 0.045;

static bool is_near(double measured, double nominal) {
    return fabs(measured - nominal) <= SIZE_TOLERANCE * nominal;
}

static bool is_between(double value, double least, double most) {
    return value >= least && value <= most;
}

static bool is_metric(const struct thread *thread) {
    return thread->name[0] == 'M';
}

/* The metric or inch one with the nearest such measure, if that is near. */
static const struct thread *thread_by(size_t field, double measured, bool metric) {
    const struct thread *best = NULL;
    double least = SIZE_TOLERANCE;
    for (const struct thread *thread = THREADS; thread < THREADS + COUNT(THREADS); thread++) {
        double nominal;
        memcpy(&nominal, (const char *)thread + field, sizeof nominal);
        double error = fabs(measured / nominal - 1);
        if (is_metric(thread) == metric && error <= least) {
            best = thread;
            least = error;
        }
    }
    return best;
}

static const struct thread *either_thread(size_t field, double measured, bool metric_first) {
    const struct thread *thread = thread_by(field, measured, metric_first);
    return thread ? thread : thread_by(field, measured, !metric_first);
}
#define THREAD_BY(field, measured) either_thread(offsetof(struct thread, field), measured, true)

/* A hole is modelled at the thread's major diameter, at its minor, or between. */
static const struct thread *thread_of_hole(double bore) {
    for (const struct thread *thread = THREADS; is_metric(thread); thread++)
        if (is_between(bore, 0.96 * thread->minor, 1.06 * thread->major))
            return thread;
    return NULL;
}

double metric_thread(double diameter) {
    const struct thread *thread = THREAD_BY(major, diameter);
    return thread && is_metric(thread) ? thread->major : 0;
}

static const struct bearing *bearing_of(const struct hardware *ring, double mm) {
    for (const struct bearing *each = BEARINGS; each < BEARINGS + COUNT(BEARINGS); each++)
        if (is_near(ring->bore * mm, each->bore) && is_near(ring->diameter * mm, each->outside) &&
            is_near(ring->length * mm, each->width))
            return each;
    return NULL;
}

bool profile_is_of_screw(const struct profile *profile) {
    const struct hardware *it = &profile->hardware;
    return profile->is_turned && profile->is_even && profile->is_solid && it->bore == 0 &&
           is_between(it->head_diameter, 1.3 * it->diameter, 3.3 * it->diameter) &&
           is_between(it->head_length, 0.1 * it->diameter, 1.6 * it->diameter) &&
           is_between(it->length - it->head_length, 0.6 * it->diameter, 40 * it->diameter);
}

static bool is_set_screw(const struct profile *profile) {
    const struct hardware *it = &profile->hardware;
    return profile->has_recess && profile->is_even && profile->is_solid && !it->head_length &&
           profile->outline == OUTLINE_ROUND &&
           is_between(it->length, 0.7 * it->diameter, 6 * it->diameter);
}

/* A part with a name of its own may be shaped like a pin or an insert by chance. */
static enum item_kind kind_of_solid(const struct profile *profile, bool is_named, double mm) {
    const struct hardware *it = &profile->hardware;
    double diameter = it->diameter * mm;
    bool is_driven = profile->has_recess || profile->outline == OUTLINE_HEXAGON;
    bool is_standard = THREAD_BY(major, diameter);
    if (profile_is_of_screw(profile) && diameter <= LARGEST_SHANK &&
        (is_driven || (is_standard && (!is_named || profile->is_grooved))))
        return ITEM_SCREW;
    if (is_named || diameter > LARGEST_PIN)
        return ITEM_PART;
    if (is_set_screw(profile) && is_standard)
        return ITEM_SCREW;
    /* A small plain disc of a stock size is hardly ever anything else. */
    if (profile->is_plain && profile->outline == OUTLINE_ROUND && diameter > 3.9 &&
        is_near(diameter, round(diameter)) && is_between(it->length * mm, 0.95, 0.55 * diameter))
        return ITEM_MAGNET;
    return profile->is_plain && profile->outline == OUTLINE_ROUND &&
                   is_between(it->length, 2 * it->diameter, 15 * it->diameter)
               ? ITEM_PIN
               : ITEM_PART;
}

static enum item_kind kind_of_ring(const struct profile *profile, bool is_named, double mm) {
    const struct hardware *it = &profile->hardware;
    double outside = fmax(it->diameter, it->head_diameter);
    if (profile->outline != OUTLINE_ROUND)
        return (profile->outline == OUTLINE_HEXAGON ||
                (!is_named && THREAD_BY(across_flats, profile->across_flats * mm))) &&
                       is_between(profile->across_flats, 1.3 * it->bore, 2.8 * it->bore) &&
                       it->length <= 1.2 * profile->across_flats && it->bore * mm <= LARGEST_SHANK
                   ? ITEM_NUT
                   : ITEM_PART;
    if (bearing_of(it, mm) && !(is_named && profile->is_plain))
        return ITEM_BEARING;
    if (profile->is_plain && it->length <= 0.2 * outside &&
        outside * mm <= (is_named ? LARGEST_WASHER / 3 : LARGEST_WASHER) &&
        is_between(outside, 1.25 * it->bore, 4 * it->bore))
        return ITEM_WASHER;
    return !is_named && profile->is_grooved && outside * mm <= LARGEST_INSERT &&
                   thread_of_hole(it->bore * mm) &&
                   is_between(outside, 1.25 * it->bore, 2.5 * it->bore) &&
                   is_between(it->length, 0.5 * outside, 2 * outside)
               ? ITEM_INSERT
               : ITEM_PART;
}

/* Whether the form allows what the name says, as that of a `screen insert` does not. */
static bool may_be(const struct form *form, struct named_kind named, double mm) {
    const struct hardware *it = &form->profile.hardware;
    const double *sides = form->surface.sides;
    bool is_turned = form->profile.is_turned, is_ring = is_turned && it->bore > 0;
    switch (named.kind) {
    case ITEM_SCREW:
        return profile_is_of_screw(&form->profile) ||
               (is_turned && !is_ring && it->length > 0.7 * it->diameter &&
                it->length <= 15 * it->diameter) ||
               (named.is_subject && !is_ring && sides[1] * mm <= LARGEST_SHANK &&
                sides[0] * mm <= 150 && !is_turned);
    case ITEM_NUT:
        return named.is_subject ? sides[0] * mm <= LARGEST_WASHER
                                : is_ring && sides[0] * mm <= LARGEST_WASHER / 3;
    case ITEM_WASHER:
        return (is_ring || named.is_subject) && sides[2] < 0.4 * sides[0] &&
               sides[1] > 0.8 * sides[0];
    case ITEM_INSERT:
        return is_ring && it->diameter * mm <= 2 * LARGEST_INSERT;
    case ITEM_BEARING:
        return is_ring && (named.is_subject || form->profile.outline == OUTLINE_ROUND);
    case ITEM_MAGNET:
        return form->surface.volume > (is_turned ? 0.4 : 0.85) * sides[0] * sides[1] * sides[2];
    case ITEM_PIN:
        return is_turned && it->length > it->diameter;
    default:
        return false;
    }
}

enum item_kind hardware_kind(const struct form *form, const char *name, double mm) {
    struct named_kind named = name_kind(name ? name : "");
    if (named.kind == ITEM_PART && name && name_thread(name).length > 0)
        named.kind = ITEM_SCREW;
    if (may_be(form, named, mm) && !(name && name_is_of_built_thing(name) && !named.is_subject))
        return named.kind;
    if (!form->profile.is_turned)
        return ITEM_PART;
    /* A code or a size, such as `608` or `M3`, is no word for what else it might be. */
    bool is_named = name && !name_has_code(name) && name_thread(name).diameter == 0;
    return (form->profile.hardware.bore > 0 ? kind_of_ring : kind_of_solid)(&form->profile,
                                                                            is_named, mm);
}

struct figures {
    char text[32];
};

/* To a tenth, or below 2 to a twentieth: facets explain the rest. It needs no locale. */
static struct figures figures_of(double value, double step) {
    struct figures figures;
    step = step ? step : value < 0.2 ? 0.001 : value < 2 ? 0.05 : 0.1;
    long long thousandths = llround(round(fmin(value, 1e12) / step) * step * 1000);
    int length = snprintf(figures.text, sizeof figures.text, "%lld.%03lld", thousandths / 1000,
                          thousandths % 1000);
    while (figures.text[length - 1] == '0')
        length--;
    figures.text[length - (figures.text[length - 1] == '.')] = '\0';
    return figures;
}
#define MM(value) figures_of((value)*mm, 0).text

/* Magnets are sold by the half millimetre, and often modelled as they measure. */
static struct figures stock_size(double value) {
    return figures_of(value,
                      value > 2 && fabs(remainder(value, 0.5)) < 0.05 * fmin(value, 3) ? 0.5 : 0);
}

/* A countersunk screw's length includes its head. */
static const char *size_of_screw(struct task *task, const struct profile *profile,
                                 struct named_thread named, double mm) {
    const struct hardware *it = &profile->hardware;
    double length = mm * (it->length - (profile->is_countersunk ? 0 : it->head_length));
    /* A #10 is as thick as an M5 may be, and a #2 as a self-tapping M2: the length tells. */
    double off_inches = fabs(remainder(length, 25.4 / 16));
    bool is_in_inches = off_inches < 0.03 && off_inches < fabs(remainder(length, 1));
    const struct thread *thread =
        is_in_inches ? either_thread(offsetof(struct thread, major), it->diameter * mm, false)
                     : thread_by(offsetof(struct thread, major), it->diameter * mm, true);
    if (named.diameter > 0 &&
        is_between(it->diameter * mm, 0.7 * named.diameter, 1.15 * named.diameter))
        return task_print(
            task, "M%sx%s", figures_of(named.diameter, 0).text,
            figures_of(is_between(named.length, 0.7 * length, 1.4 * length) ? named.length : length,
                       0.5)
                .text);
    if (thread && is_metric(thread))
        return task_print(task, "%sx%s", thread->name,
                          figures_of(length, length < 3 ? 0.5 : 1).text);
    if (thread)
        return task_print(task, "%s x %s in", thread->name,
                          figures_of(length / 25.4, 1.0 / 16).text);
    return task_print(task, "%s x %s mm", MM(it->diameter), figures_of(length, 0).text);
}

/* Of a nut or an insert; NULL if it is not known. */
static const char *inner_thread(struct task *task, const struct profile *profile,
                                struct named_thread named, double mm) {
    if (named.diameter > 0 && named.diameter < LARGEST_SHANK)
        return task_print(task, "M%s", figures_of(named.diameter, 0).text);
    double bore = profile->hardware.bore * mm;
    const struct thread *thread = THREAD_BY(across_flats, profile->across_flats * mm);
    if (!thread || !is_between(bore, 0.9 * thread->minor, 1.1 * thread->major))
        thread = thread_of_hole(bore);
    return thread ? thread->name : NULL;
}

const char *size_text(struct task *task, const struct form *form, enum item_kind kind,
                      const char *name, double mm) {
    const struct hardware *it = &form->profile.hardware;
    const double *sides = form->surface.sides;
    struct named_thread named = name_thread(name ? name : "");
    const char *thread = kind == ITEM_NUT || kind == ITEM_INSERT
                             ? inner_thread(task, &form->profile, named, mm)
                             : NULL;
    if (thread && kind == ITEM_NUT)
        return thread;
    if (kind == ITEM_PART || !form->profile.is_turned ||
        ((kind == ITEM_MAGNET || kind == ITEM_PIN) &&
         (form->profile.outline != OUTLINE_ROUND || !form->surface.is_symmetric)))
        return task_print(task, "%s x %s x %s mm", MM(sides[0]), MM(sides[1]), MM(sides[2]));
    if (kind == ITEM_SCREW)
        return size_of_screw(task, &form->profile, named, mm);
    if (thread)
        return task_print(task, "%s x %s x %s mm", thread,
                          MM(fmax(it->diameter, it->head_diameter)), MM(it->length));
    if (kind == ITEM_MAGNET && it->bore == 0)
        return task_print(task, "%s x %s mm", stock_size(it->diameter * mm).text,
                          stock_size(it->length * mm).text);
    if (it->bore > 0)
        return task_print(task, "%s x %s x %s mm", MM(it->bore), MM(it->diameter), MM(it->length));
    return task_print(task, "%s x %s mm", MM(it->diameter), MM(it->length));
}

static const char *style_of_screw(const struct profile *profile) {
    return !profile->hardware.head_length        ? "set "
           : profile->is_countersunk             ? "countersunk "
           : profile->outline == OUTLINE_HEXAGON ? "hex head "
           : profile->is_domed                   ? "button head "
           : profile->has_recess &&
                   profile->hardware.head_length > 0.85 * profile->hardware.diameter
               ? "socket head "
               : "";
}

const char *hardware_name(struct task *task, const struct form *form, enum item_kind kind,
                          double mm) {
    const struct bearing *bearing =
        kind == ITEM_BEARING ? bearing_of(&form->profile.hardware, mm) : NULL;
    const char *style = kind == ITEM_SCREW && form->profile.is_turned
                            ? style_of_screw(&form->profile)
                        : kind == ITEM_NUT && form->profile.outline == OUTLINE_SQUARE ? "square "
                                                                                      : "";
    return task_print(task, "%s %s%s",
                      bearing ? bearing->name : size_text(task, form, kind, NULL, mm), style,
                      item_kind_name(kind));
}
