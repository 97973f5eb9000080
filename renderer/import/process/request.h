/* What the daemon asks of a child, and the child's main function. */
#ifndef INKPOT_IMPORT_PROCESS_REQUEST_H
#define INKPOT_IMPORT_PROCESS_REQUEST_H

#include "renderer/base/files.h"
#include "renderer/import/process/channel.h"

enum request { REQUEST_MODEL, REQUEST_IMAGE, REQUEST_REFERENCES };

/* The channel's limits go along with the files. */
bool request_send(struct channel *channel, enum request request, const struct file_set *files);

/* Confines this process, then receives one request and replies. The caller must exit next. */
void request_serve(int socket);

#endif
