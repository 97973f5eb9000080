/* TCP sockets by host and port. */
#ifndef INKPOT_SERVER_HTTP_ADDRESS_H
#define INKPOT_SERVER_HTTP_ADDRESS_H

#include "renderer/base/error.h"

struct listener {
    int fd;
    char url[96]; /* http://HOST:PORT, with the port that was really taken */
    bool is_loopback;
};

bool address_listen(const char *host, int port, struct listener *listener, struct error *error);
/* Reaches a daemon that listens on `host`. Every step on the socket gives up after `seconds`. */
int address_connect(const char *host, int port, int seconds, struct error *error);

#endif
