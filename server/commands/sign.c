#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "server/commands/commands.h"
#include "server/request/signing.h"

static const char ROUTE[] = "/v1/render?";

bool command_sign(const struct arguments *arguments, struct error *error) {
    const struct config *config = &arguments->config;
    if (!config->signing_key)
        return error_set(error, ERROR_INVALID_VALUE,
                         "there is no key; set INKPOT_SIGNING_KEY or give --signing-key");
    /* A whole address will do too, and keeps its scheme and host. */
    const char *given = config->operands[0], *route = strstr(given, ROUTE);
    const char *keys = route ? route + strlen(ROUTE) : given + (*given == '?');
    struct query query = {0};
    char *text = NULL;
    bool done = query_read(&query, keys, error) &&
                query_sign(&query, config->signing_key, time(NULL) + config->expires, error) &&
                ((text = query_text(&query)) || error_no_memory(error));
    if (done)
        printf("%.*s%s%s\n", route ? (int)(route - given) : 0, given, ROUTE, text);
    free(text);
    query_finish(&query);
    return done;
}
