/* What each address does. */
#ifndef INKPOT_SERVER_HTTP_ROUTES_H
#define INKPOT_SERVER_HTTP_ROUTES_H

#include "server/http/exchange.h"

/* Gives an exchange whose headers have arrived either its reply or a work item. */
void routes_begin(struct exchange *exchange);
/* Makes the reply from a finished work item, whose file has moved to `body`. */
void routes_complete(struct exchange *exchange, const struct work_item *work,
                     struct shared_body *body);

#endif
