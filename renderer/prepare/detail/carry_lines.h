/* Lines that were found on a full mesh, put on its decimated copy. Each is one block from malloc.
 */
#ifndef INKPOT_PREPARE_DETAIL_CARRY_LINES_H
#define INKPOT_PREPARE_DETAIL_CARRY_LINES_H

#include "renderer/prepare/fillets/fillets.h"
#include "renderer/prepare/intersections/intersections.h"

struct intersections *intersections_carry(struct task *task, const struct intersections *full,
                                          const struct mesh *mesh);
struct fillets *fillets_carry(struct task *task, const struct fillets *full,
                              const struct mesh *mesh);

#endif
