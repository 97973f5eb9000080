#include "renderer/import/process/spawner_main.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "renderer/import/formats/collada/assimp_library.h"
#include "renderer/import/process/request.h"

void spawn_request_init(struct spawn_request *request) {
    *request = (struct spawn_request){.content = {&request->wants_assimp, 1}};
    request->message = (struct msghdr){.msg_iov = &request->content,
                                       .msg_iovlen = 1,
                                       .msg_control = request->rights,
                                       .msg_controllen = sizeof request->rights};
}

/* An event carries all there is to know of a child: its process id and its kill socket. */
static bool watch(int events, int descriptor, pid_t child) {
    struct epoll_event event = {EPOLLIN, {.u64 = (uint64_t)child << 32 | (uint32_t)descriptor}};
    return epoll_ctl(events, EPOLL_CTL_ADD, descriptor, &event) == 0;
}

static void send_number(int kill_socket, int number) {
    send(kill_socket, &number, sizeof number, MSG_NOSIGNAL | MSG_DONTWAIT);
}

/* A child is reaped here and nowhere else, so its id cannot have passed to another process. */
static void end_child(int events, int kill_socket, pid_t child) {
    if (child > 0) {
        int status = 0;
        kill(child, SIGKILL); /* one that is already ending keeps its own status */
        waitpid(child, &status, 0);
        send_number(kill_socket, WIFSIGNALED(status) ? WTERMSIG(status) : CHILD_EXITED);
    }
    epoll_ctl(events, EPOLL_CTL_DEL, kill_socket, NULL);
    close(kill_socket);
}

static _Noreturn void become_child(int socket, pid_t spawner) {
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != spawner ||
        dup2(socket, INHERITED_SOCKET) < 0)
        _exit(EXIT_FAILURE);
    closefrom(INHERITED_SOCKET + 1);
    request_serve(INHERITED_SOCKET);
    _exit(EXIT_SUCCESS);
}

/* False once the daemon has gone. */
static bool serve_spawn_request(int events) {
    struct spawn_request request;
    spawn_request_init(&request);
    if (recvmsg(INHERITED_SOCKET, &request.message, 0) <= 0)
        return false;
    int ends[SPAWN_DESCRIPTORS];
    const struct cmsghdr *rights = CMSG_FIRSTHDR(&request.message);
    if (!rights || rights->cmsg_len != CMSG_LEN(sizeof ends))
        return false;
    memcpy(ends, CMSG_DATA(rights), sizeof ends);

    if (request.wants_assimp && !assimp_library())
        assimp_load();
    pid_t spawner = getpid(), child = fork();
    if (child == 0)
        become_child(ends[SPAWN_SOCKET], spawner);
    if (child < 0 || !watch(events, ends[SPAWN_KILL_SOCKET], child))
        end_child(events, ends[SPAWN_KILL_SOCKET], child);
    else
        send_number(ends[SPAWN_KILL_SOCKET], child);
    close(ends[SPAWN_SOCKET]);
    return true;
}

/* When a container runs out of memory, the kernel should take a decoder and spare the daemon. */
static bool raise_oom_score(void) {
    int file = open("/proc/self/oom_score_adj", O_WRONLY);
    if (file < 0)
        return false;
    bool written = write(file, "1000", 4) == 4;
    close(file);
    return written;
}

_Noreturn void spawner_main(void) {
    prctl(PR_SET_NAME, SPAWNER_NAME);
    closefrom(INHERITED_SOCKET + 1);
    raise_oom_score();

    int events = epoll_create1(0);
    if (events < 0 || !watch(events, INHERITED_SOCKET, 0))
        _exit(EXIT_FAILURE);
    for (;;) {
        struct epoll_event event;
        if (epoll_wait(events, &event, 1, -1) < 1) {
            if (errno != EINTR)
                _exit(EXIT_FAILURE);
            continue;
        }
        pid_t child = (pid_t)(event.data.u64 >> 32);
        if (child)
            end_child(events, (int)(uint32_t)event.data.u64, child);
        else if (!serve_spawn_request(events))
            _exit(EXIT_SUCCESS);
    }
}
