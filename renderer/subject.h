#ifndef INKPOT_RENDERER_SUBJECT_H
#define INKPOT_RENDERER_SUBJECT_H

#include "renderer/engine.h"

/* Fills in work->subject: imports the job's models, divides or simplifies them for its cameras, and
 * prepares them. */
void subject_gather(struct work *work);

/* Only the scene and its mesh, with curved models divided as if for a picture of the default size.
 */
void subject_gather_for_facts(struct work *work);

#endif
