/* Standard machine parts. Each is built about the z axis at the solid_builder's origin, in
 * millimetres.
 */
#ifndef INKPOT_BUILTINS_GEARBOX_PARTS_H
#define INKPOT_BUILTINS_GEARBOX_PARTS_H

#include "renderer/builtins/gearbox/solid.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

enum finish { PAINT, IRON, STEEL, BRASS, BRONZE, BLACK_OXIDE, RED_PAINT, FINISH_COUNT };
enum { MAX_PARTS = 48, MAX_ASSEMBLIES = 8 };

/* A stretch of a shaft, or what sits on it. */
struct seat {
    double radius, bottom, top;
    bool keyed;
};

struct gear {
    double module;
    int teeth;
    double phase;       /* the angle of one tooth */
    double bottom, top; /* of the teeth */
    struct seat hub;    /* its radius is the shaft's */
    int spokes, holes;  /* at most one is above 0; a pinion has neither */
};

/* Gives the model its materials and room for its parts. */
bool parts_prepare(struct model *model);
/* The parts that follow are in this sub-assembly, which is made on first use; NULL for none. */
void parts_gather(struct solid_builder *builder, const char *assembly);
void part_begin(struct solid_builder *builder, enum finish finish, const char *format, ...)
    PRINTF_LIKE(3);

/* The opening between two of `count` spokes or ribs round (x, y), centred on `angle`. */
struct sector {
    double x, y, inner, outer, rib, corner;
    int count;
};
struct outline outline_sector(struct sketch *sketch, const struct sector *sector, double angle);

void part_gear(struct solid_builder *builder, const char *name, enum finish finish,
               const struct gear *gear);
/* From the thickest stretch to the thinnest, each at least as long as the one before. */
void part_shaft(struct solid_builder *builder, const char *name, const struct seat *seats,
                int count);
void part_key(struct solid_builder *builder, const char *name, struct seat seat);
void part_pulley(struct solid_builder *builder, const char *name, double radius, struct seat hub);
/* An open bearing shows its balls; a sealed one is a single ring. */
void part_bearing(struct solid_builder *builder, const char *name, double radius, struct seat seat,
                  bool open);
/* A washer on z = 0 and a bolt down to -depth: one part, so that exploding keeps them together. */
void part_bolt(struct solid_builder *builder, const char *name, int number, double radius,
               double depth);

#endif
