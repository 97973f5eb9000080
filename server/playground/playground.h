/* The playground's static files. The page is served at / and the rest at /playground/NAME. */
#ifndef INKPOT_SERVER_PLAYGROUND_H
#define INKPOT_SERVER_PLAYGROUND_H

#include "tools/embedded.h"

#define PLAYGROUND_PAGE "index.html"
#define PLAYGROUND_SECURITY_POLICY                                                    \
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; " \
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

/* Names end in .html, .css, .js or .svg. */
extern const struct embedded_file playground_files[];

#endif
