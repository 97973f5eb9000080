/* What each address does. */
#ifndef INKPOT_SERVER_HTTP_ROUTES_H
#define INKPOT_SERVER_HTTP_ROUTES_H

#include "server/http/exchange.h"

/* Gives an exchange whose headers have arrived either its reply or an errand. */
void routes_begin(struct exchange *exchange);
/* Makes the reply from the exchange's finished errand. */
void routes_conclude(struct exchange *exchange);

#endif
