/* A child's answer. The receiving side trusts none of it: a file may have taken the child over. */
#ifndef INKPOT_IMPORT_PROCESS_REPLY_H
#define INKPOT_IMPORT_PROCESS_REPLY_H

#include "renderer/geometry/model.h"
#include "renderer/import/input/references.h"
#include "renderer/import/process/channel.h"

/* Any number of these may come before the answer. */
bool reply_send_progress(struct channel *channel, int percent);
bool reply_send_question(struct channel *channel, const void *question, size_t size);
bool reply_send_error(struct channel *channel, const struct error *error);
bool reply_send_model(struct channel *channel, const struct model *model);
bool reply_send_image(struct channel *channel, const struct image *image);
bool reply_send_references(struct channel *channel, const struct references *references);

/* Each fails with the child's error if it sent one, and then leaves nothing to free. */
struct model *reply_receive_model(struct channel *channel);
bool reply_receive_image(struct channel *channel, struct image *image);
bool reply_receive_references(struct channel *channel, struct references *references);

#endif
