/* What a client sent, sorted into a job's text, its files and its keys. */
#ifndef INKPOT_SERVER_REQUEST_SUBMISSION_H
#define INKPOT_SERVER_REQUEST_SUBMISSION_H

#include "server/request/query.h"

struct submission {
    struct file body;     /* all that was sent, or a form's `job` part */
    struct file *uploads; /* a form's files, the model first; owns their names */
    size_t upload_count;
    struct query keys; /* a form's text fields, then the query less its signature */
};

/* Borrows the bytes of `body`. submission_finish must follow, after a failure too. */
bool submission_init(struct submission *submission, const struct file *body,
                     const char *content_type, const char *query, struct error *error);
struct request submission_request(const struct submission *submission);
void submission_finish(struct submission *submission);

#endif
