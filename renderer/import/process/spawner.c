#include "renderer/import/process/spawner.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/wait.h>
#include <unistd.h>

#include "renderer/import/process/spawner_main.h"

enum { MAX_VARIABLES = 16, STOP_MILLISECONDS = 1000, ANSWER_MILLISECONDS = 10000 };

static const char KILLED[] =
    "The process that decoded the file was killed from outside, as the kernel does when a "
    "container runs out of memory. The file may be sound: send it again, or set --max-memory below "
    "the container's limit.";

static struct {
    pthread_mutex_t lock; /* guards the rest */
    pid_t process;        /* 0 while there is none */
    int socket;
    struct watched_process watched;
} spawner = {.lock = PTHREAD_MUTEX_INITIALIZER};

/* Any program that links this file can be its own spawner, which runs here, before main. */
__attribute__((constructor)) static void become_spawner_if_named_so(void) {
    if (strcmp(program_invocation_name, SPAWNER_NAME) == 0)
        spawner_main();
}

static void choose_environment(char *variables[MAX_VARIABLES]) {
    static const char *const passed_on[] = {
        "LD_LIBRARY_PATH=", "ASAN_OPTIONS=", "UBSAN_OPTIONS=", "TSAN_OPTIONS="};
    size_t count = 0;
    variables[count++] = "TZ=UTC0";
    /* A child touches all its memory for the first time; a heap of huge pages makes that cheaper.
     */
    variables[count++] =
        "GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.mmap_threshold=8388608";
    for (char **variable = environ; variable && *variable; variable++)
        for (size_t i = 0; i < sizeof passed_on / sizeof *passed_on; i++)
            if (!strncmp(*variable, passed_on[i], strlen(passed_on[i])) &&
                count < MAX_VARIABLES - 1)
                variables[count++] = *variable;
    variables[count] = NULL;
}

/* The link in /proc still works once an upgrade has replaced the file. */
static const char *own_executable(void) {
    static const char link[] = "/proc/self/exe";
    return access(link, X_OK) == 0 ? link : (const char *)getauxval(AT_EXECFN);
}

/* Returns 0 or an errno value. */
static int run_spawner(int socket, pid_t *process) {
    char *arguments[] = {SPAWNER_NAME, NULL}, *variables[MAX_VARIABLES];
    choose_environment(variables);
    /* These reach a whole process group or service, while accepted jobs must still finish. */
    sigset_t blocked;
    sigemptyset(&blocked);
    sigaddset(&blocked, SIGINT);
    sigaddset(&blocked, SIGTERM);
    sigaddset(&blocked, SIGHUP);

    posix_spawnattr_t attributes;
    posix_spawn_file_actions_t actions;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &blocked);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    posix_spawn_file_actions_init(&actions);
    int result = posix_spawn_file_actions_adddup2(&actions, socket, INHERITED_SOCKET);
    if (!result)
        result =
            posix_spawn(process, own_executable(), &actions, &attributes, arguments, variables);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return result;
}

static bool cannot_start(struct error *error, int cause) {
    return error_set(error, ERROR_INTERNAL, "The process that decodes files cannot start: %s.",
                     strerror(cause));
}

static bool hangs_up_within(int milliseconds) {
    struct pollfd waited = {.fd = spawner.socket};
    return poll(&waited, 1, milliseconds) > 0;
}

static void stop_locked(void) {
    if (!spawner.process)
        return;
    memory_unwatch(&spawner.watched);
    /* Left to end by itself, it first reaps the children it was told to kill. */
    shutdown(spawner.socket, SHUT_WR);
    if (!hangs_up_within(STOP_MILLISECONDS))
        kill(spawner.process, SIGKILL);
    while (waitpid(spawner.process, NULL, 0) < 0 && errno == EINTR)
        continue;
    close(spawner.socket);
    spawner.process = 0;
}

static bool start_locked(struct error *error) {
    if (spawner.process && !hangs_up_within(0))
        return true;
    stop_locked();
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
        return cannot_start(error, errno);
    pid_t process = 0;
    int result = run_spawner(ends[1], &process);
    close(ends[1]);
    if (result) {
        close(ends[0]);
        return cannot_start(error, result);
    }
    spawner.process = process;
    spawner.socket = ends[0];
    spawner.watched.id = process;
    memory_watch(&spawner.watched);
    return true;
}

bool spawner_start(struct error *error) {
    pthread_mutex_lock(&spawner.lock);
    bool started = start_locked(error);
    pthread_mutex_unlock(&spawner.lock);
    return started;
}

void spawner_stop(void) {
    pthread_mutex_lock(&spawner.lock);
    stop_locked();
    pthread_mutex_unlock(&spawner.lock);
}

static bool send_spawn_request(const int ends[SPAWN_DESCRIPTORS], bool with_assimp,
                               struct error *error) {
    struct spawn_request request;
    spawn_request_init(&request);
    request.wants_assimp = (char)with_assimp;
    struct cmsghdr *rights = CMSG_FIRSTHDR(&request.message);
    rights->cmsg_level = SOL_SOCKET;
    rights->cmsg_type = SCM_RIGHTS;
    rights->cmsg_len = CMSG_LEN(SPAWN_DESCRIPTORS * sizeof *ends);
    memcpy(CMSG_DATA(rights), ends, SPAWN_DESCRIPTORS * sizeof *ends);

    pthread_mutex_lock(&spawner.lock);
    bool sent = start_locked(error);
    /* If the spawner died just now, the child is an orphan like those it had already made. */
    if (sent && sendmsg(spawner.socket, &request.message, MSG_NOSIGNAL | MSG_DONTWAIT) < 0 &&
        errno != EPIPE && errno != ECONNRESET)
        sent = cannot_start(error, errno);
    pthread_mutex_unlock(&spawner.lock);
    return sent;
}

/* What the spawner says on a kill socket; 0 if it says nothing. */
static int receive_number(const struct child *child) {
    int number;
    struct pollfd waited = {.fd = child->kill_socket, .events = POLLIN};
    return poll(&waited, 1, ANSWER_MILLISECONDS) > 0 &&
                   recv(child->kill_socket, &number, sizeof number, MSG_DONTWAIT) == sizeof number
               ? number
               : 0;
}

bool child_init(struct child *child, bool with_assimp, struct error *error) {
    int stream[2], kill_socket[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, stream) != 0)
        return cannot_start(error, errno);
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, kill_socket) != 0) {
        cannot_start(error, errno);
        close(stream[0]);
        close(stream[1]);
        return false;
    }
    /* A larger buffer means fewer context switches for a big file; the kernel may grant less. */
    for (int end = 0; end < 2; end++)
        setsockopt(stream[end], SOL_SOCKET, SO_SNDBUF, &(int){1 << 20}, sizeof(int));
    *child = (struct child){.socket = stream[0], .kill_socket = kill_socket[0], .error = error};
    int far_ends[] = {[SPAWN_SOCKET] = stream[1], [SPAWN_KILL_SOCKET] = kill_socket[1]};
    bool requested = send_spawn_request(far_ends, with_assimp, error);
    close(stream[1]);
    close(kill_socket[1]);
    if (!requested) {
        child_finish(child);
        return false;
    }
    child->process =
        (struct watched_process){.id = receive_number(child), .share = memory_current_share()};
    memory_watch(&child->process);
    return true;
}

void child_finish(struct child *child) {
    memory_unwatch(&child->process);
    close(child->kill_socket);
    close(child->socket);
}

bool child_is_orphan(const struct child *child) {
    shutdown(child->kill_socket, SHUT_WR);
    int ending = receive_number(child);
    if (ending == SIGKILL)
        error_set(child->error, ERROR_INTERNAL, "%s", KILLED);
    return !ending || ending == SIGKILL;
}
