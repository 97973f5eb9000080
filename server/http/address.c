#include "server/http/address.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static void set_option(int fd, int level, int name, int value) {
    setsockopt(fd, level, name, &value, sizeof value);
}

/* Tries each address of the host until `use` succeeds. `verb` is for the message. */
static int open_socket(const char *host, int port, const char *verb,
                       bool (*use)(int fd, const struct addrinfo *address, int seconds),
                       int seconds, struct error *error) {
    char name[NI_MAXHOST], service[8];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(host + (*host == '['), "]"),
             host + (*host == '['));
    snprintf(service, sizeof service, "%d", port);
    struct addrinfo *addresses, hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    int failure = getaddrinfo(name, service, &hints, &addresses);
    if (failure) {
        error_set(error, ERROR_INVALID_VALUE, "--host %s: %s", host, gai_strerror(failure));
        return -1;
    }
    int fd = -1;
    for (const struct addrinfo *address = addresses; address; address = address->ai_next) {
        fd = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
        if (fd >= 0 && use(fd, address, seconds))
            break;
        error_set(error, ERROR_UNAVAILABLE, "cannot %s %s port %d: %s; check --host and --port",
                  verb, host, port, strerror(errno));
        if (fd >= 0)
            close(fd);
        fd = -1;
    }
    freeaddrinfo(addresses);
    return fd;
}

static bool start_listening(int fd, const struct addrinfo *address, int seconds) {
    (void)seconds;
    set_option(fd, SOL_SOCKET, SO_REUSEADDR, 1);
    set_option(fd, IPPROTO_TCP, TCP_NODELAY, 1); /* connections inherit it */
    if (address->ai_family == AF_INET6)
        set_option(fd, IPPROTO_IPV6, IPV6_V6ONLY, 0);
    return bind(fd, address->ai_addr, address->ai_addrlen) == 0 && listen(fd, SOMAXCONN) == 0;
}

bool address_listen(const char *host, int port, struct listener *listener, struct error *error) {
    listener->fd = open_socket(host, port, "listen on", start_listening, 0, error);
    if (listener->fd < 0)
        return false;
    struct sockaddr_storage bound;
    socklen_t size = sizeof bound;
    char name[64] = "", service[8] = "";
    if (getsockname(listener->fd, (struct sockaddr *)&bound, &size) == 0)
        getnameinfo((struct sockaddr *)&bound, size, name, sizeof name, service, sizeof service,
                    NI_NUMERICHOST | NI_NUMERICSERV);
    snprintf(listener->url, sizeof listener->url,
             strchr(name, ':') ? "http://[%s]:%s" : "http://%s:%s", name, service);
    listener->is_loopback = !strncmp(name, "127.", 4) || !strcmp(name, "::1");
    return true;
}

/* Linux takes a wildcard address to mean loopback. */
static bool start_connection(int fd, const struct addrinfo *address, int seconds) {
    const struct timeval timeout = {.tv_sec = seconds};
    setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout);
    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout);
    return connect(fd, address->ai_addr, address->ai_addrlen) == 0;
}

int address_connect(const char *host, int port, int seconds, struct error *error) {
    return open_socket(host, port, "reach", start_connection, seconds, error);
}
