/* The text of a plan: the job that it was made with, with its items and its steps one to a line. */
#ifndef INKPOT_API_DESCRIBE_PLAN_FILE_H
#define INKPOT_API_DESCRIBE_PLAN_FILE_H

#include "api/request.h"

/* The request, whose body is a job or empty, has passed job_read. `plan` is from engine_plan. The
 * caller frees it. */
char *plan_file_text(const struct request *request, const struct bytes *plan, struct error *error);

#endif
