/* The spawner process, and how the daemon addresses it. */
#ifndef INKPOT_IMPORT_PROCESS_SPAWNER_MAIN_H
#define INKPOT_IMPORT_PROCESS_SPAWNER_MAIN_H

#include <sys/socket.h>

#define SPAWNER_NAME "inkpot-import"

/* In the spawner it leads to the daemon's orders, and in a child to the daemon's worker. */
enum { INHERITED_SOCKET = 3 };

/* An order for a child: one byte, carrying the far ends of a socket and a leash. */
enum { ORDER_SOCKET, ORDER_LEASH, ORDER_DESCRIPTORS };

struct order {
    struct msghdr message;
    struct iovec content;
    char wants_assimp; /* a child cannot load it, and most never need it */
    _Alignas(struct cmsghdr) char rights[CMSG_SPACE(ORDER_DESCRIPTORS * sizeof(int))];
};

void order_init(struct order *order);

/* Serves orders until the daemon closes its end or dies. */
_Noreturn void spawner_main(void);

#endif
