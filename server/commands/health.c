#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "server/commands/commands.h"
#include "server/http/address.h"

enum { TIMEOUT_SECONDS = 3 };

/* Asks /ready: a container counts as healthy once it can take work. */
bool command_health(const struct arguments *arguments, struct error *error) {
    const struct config *config = &arguments->config;
    static const char request[] = "GET /ready HTTP/1.0\r\n\r\n";
    int fd = address_connect(config->host, (int)config->port, TIMEOUT_SECONDS, error);
    if (fd < 0)
        return false;
    char reply[1024] = "";
    if (send(fd, request, sizeof request - 1, MSG_NOSIGNAL) > 0)
        recv(fd, reply, sizeof reply - 1, MSG_WAITALL);
    close(fd);
    reply[strcspn(reply, "\r\n")] = '\0';
    if (strncmp(reply, "HTTP/1.", strlen("HTTP/1.")) || !strstr(reply, " 200"))
        return error_set(error, ERROR_UNAVAILABLE, "the daemon is not ready: %.80s",
                         *reply ? reply : "it did not answer");
    puts("ok");
    return true;
}
