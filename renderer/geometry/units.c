#include "renderer/geometry/units.h"

#include <math.h>

static const double lengths[] = {[UNIT_AUTO] = 1, [UNIT_MM] = 1,    [UNIT_CM] = 10,
                                 [UNIT_M] = 1000, [UNIT_IN] = 25.4, [UNIT_FT] = 304.8};

double model_unit_millimetres(const struct model *model, enum length_unit unit) {
    return unit == UNIT_AUTO && model && model->unit > 0 ? model->unit : lengths[unit];
}

enum length_unit unit_of_length(double millimetres) {
    /* FBX keeps its unit in single precision. */
    for (enum length_unit unit = UNIT_MM; unit <= UNIT_FT; unit++)
        if (fabs(millimetres / lengths[unit] - 1) < 1e-6)
            return unit;
    return UNIT_AUTO;
}

const char *unit_name(enum length_unit unit) {
#define X(value, name) name,
    static const char *const names[] = {LENGTH_UNIT_LIST(X)};
#undef X
    return names[unit];
}
