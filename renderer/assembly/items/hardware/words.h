/* What a cleaned name suggests. Names are hints: the callers check them against the geometry. */
#ifndef INKPOT_ASSEMBLY_ITEMS_HARDWARE_WORDS_H
#define INKPOT_ASSEMBLY_ITEMS_HARDWARE_WORDS_H

#include "renderer/base/task.h"
#include "renderer/job/figure.h"

/* `Body1`, `SOLID`, `Cut-Extrude3`, `37`, or a folder's, such as `Hardware`. */
bool name_says_nothing(const char *name);
bool name_is_number(const char *name);

struct named_kind {
    enum item_kind kind; /* ITEM_PART if it names no hardware */
    bool is_subject;     /* as in `lock nut`, but not in `nut trap` */
};
struct named_kind name_kind(const char *name);

/* `Screws`, but not `wood screws`. */
bool name_is_only_a_kind(const char *name);

/* The 3 and the 8 of `M3x8`, `M3*8` or `M3x0.5x8`; 0 for what it does not give. */
struct named_thread {
    double diameter, length;
};
struct named_thread name_thread(const char *name);

/* `stepper motor`, but not `motor mount`. */
bool name_is_of_bought_thing(const char *name);
/* `carriage`, `pulley`. */
bool name_may_be_of_bought_thing(const char *name);
bool name_is_of_mount(const char *name);
bool name_is_of_built_thing(const char *name);
bool name_is_of_board(const char *name);
/* `head`, `shank` or `thread`. */
bool name_is_of_screw_solid(const char *name);
/* As in a catalogue: `D2F`, `XL-430`, `NEMA 17`. */
bool name_has_code(const char *name);
bool name_has_mirror(const char *name);

/*
 * Equal for names that differ only in case, punctuation, plurals, a serial number up to
 * `most_serial`, or words for a place such as `rear`. Of hardware, words for its use go too.
 */
char *name_key(struct task *task, const char *name, uint32_t most_serial, bool is_hardware);

/* What two names with one key have in common: `bolt`, of `lid bolt 1` and `base bolt 2`. */
const char *name_shared(struct task *task, const char *first, const char *second,
                        uint32_t most_serial);

/* How many letters and digits they start with alike, whatever lies between those. */
size_t names_common_start(const char *first, const char *second);

#endif
