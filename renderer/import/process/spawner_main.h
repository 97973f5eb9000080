/* The spawner process, and how the daemon addresses it. */
#ifndef INKPOT_IMPORT_PROCESS_SPAWNER_MAIN_H
#define INKPOT_IMPORT_PROCESS_SPAWNER_MAIN_H

#include <sys/socket.h>

#define SPAWNER_NAME "inkpot-import"

/* In the spawner it leads to the daemon's requests, and in a child to the daemon's worker. */
enum { INHERITED_SOCKET = 3 };

/*
 * A request for a child: one byte, carrying the far ends of a socket and a kill socket. The spawner
 * answers on the second with the child's process id, as an int. Once the daemon shuts that socket,
 * it ends the child, and sends the signal that did so, or CHILD_EXITED.
 */
enum { SPAWN_SOCKET, SPAWN_KILL_SOCKET, SPAWN_DESCRIPTORS };
enum { CHILD_EXITED = -1 };

struct spawn_request {
    struct msghdr message;
    struct iovec content;
    char wants_assimp; /* a child cannot load it, and most never need it */
    _Alignas(struct cmsghdr) char rights[CMSG_SPACE(SPAWN_DESCRIPTORS * sizeof(int))];
};

void spawn_request_init(struct spawn_request *request);

/* Serves requests until the daemon closes its end or dies. */
_Noreturn void spawner_main(void);

#endif
