/* What each address does. */
#ifndef INKPOT_SERVER_HTTP_ROUTES_H
#define INKPOT_SERVER_HTTP_ROUTES_H

#include "server/http/exchange.h"

/* Gives an exchange whose headers have arrived either its reply or a work item. */
void routes_begin(struct exchange *exchange);
/* Makes the reply from the exchange's finished work item. */
void routes_complete(struct exchange *exchange);

#endif
