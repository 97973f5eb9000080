/* The text of a plan: the job that it was made with, with its items and its steps one to a line. */
#ifndef INKPOT_SERVER_COMMANDS_PLAN_FILE_H
#define INKPOT_SERVER_COMMANDS_PLAN_FILE_H

#include "server/request/query.h"

/* `job`, which may be empty, and `keys` have passed job_read. `plan` is from engine_plan. The
 * caller frees it. */
char *plan_file_text(const struct file *job, const struct query *keys, const struct bytes *plan,
                     struct error *error);

#endif
