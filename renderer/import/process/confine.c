#include "renderer/import/process/confine.h"

#include <errno.h>
#include <malloc.h>
#include <math.h>
#include <seccomp.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "renderer/base/subtask.h"

#ifndef __has_feature
#define __has_feature(name) 0
#endif

/* A sanitizer reserves terabytes of address space, and reports on standard error. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) || \
    __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
static const bool sanitized = true;
#else
static const bool sanitized = false;
#endif

enum { BASE_BYTES = 512 << 20, BYTES_PER_TRIANGLE = 128, COPIES_OF_BODY = 3 };
/* Each of malloc's arenas but the first reserves address space. */
enum { MAX_ARENAS = 4, ARENA_BYTES = 64 << 20 };

uint64_t confine_memory_allowed(const struct limits *limits) {
    double bytes = BASE_BYTES + COPIES_OF_BODY * (double)limits->max_bytes +
                   BYTES_PER_TRIANGLE * (double)limits->max_triangles;
    return (uint64_t)fmin(bytes, 0x1p62);
}

static bool lower_limit(int resource, uint64_t value) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0)
        return false;
    limit.rlim_max = limit.rlim_cur = value < limit.rlim_cur ? value : limit.rlim_cur;
    return setrlimit(resource, &limit) == 0;
}

static bool lower_limits(const struct limits *limits, uint64_t threads) {
    /* The daemon ends a late child itself; this is for when it cannot. */
    double seconds =
        fmin((fmax(limits->deadline - clock_seconds(), 0) + 2) * (1 + threads), INT32_MAX);
    uint64_t arenas = threads < MAX_ARENAS ? threads : MAX_ARENAS - 1,
             bytes = confine_memory_allowed(limits) + threads * RESERVED_STACK_BYTES +
                     arenas * ARENA_BYTES;
    mallopt(M_ARENA_MAX, MAX_ARENAS);
    return lower_limit(RLIMIT_CPU, (uint64_t)seconds) && lower_limit(RLIMIT_CORE, 0) &&
           (sanitized || lower_limit(RLIMIT_AS, bytes));
}

static int allow_if(scmp_filter_ctx filter, int call, struct scmp_arg_cmp condition) {
    return seccomp_rule_add_array(filter, SCMP_ACT_ALLOW, call, 1, &condition);
}

/* Returns 0, or an errno value negated. */
static int add_rules(scmp_filter_ctx filter, int socket) {
    const int harmless[] = {SCMP_SYS(brk),           SCMP_SYS(munmap),
                            SCMP_SYS(mremap),        SCMP_SYS(futex),
                            SCMP_SYS(poll),          SCMP_SYS(ppoll),
                            SCMP_SYS(getpid),        SCMP_SYS(gettid),
                            SCMP_SYS(getrandom),     SCMP_SYS(sched_yield),
                            SCMP_SYS(clock_gettime), SCMP_SYS(gettimeofday),
                            SCMP_SYS(sigaltstack),   SCMP_SYS(rt_sigprocmask),
                            SCMP_SYS(rt_sigreturn),  SCMP_SYS(restart_syscall),
                            SCMP_SYS(exit),          SCMP_SYS(exit_group)};
    struct scmp_arg_cmp on_socket = SCMP_A0(SCMP_CMP_EQ, (scmp_datum_t)socket, 0);
    struct scmp_arg_cmp not_executable = SCMP_A2(SCMP_CMP_MASKED_EQ, PROT_EXEC, 0);
    const struct {
        int call;
        struct scmp_arg_cmp condition;
    } limited[] = {{SCMP_SYS(recvfrom), on_socket},
                   {SCMP_SYS(sendto), on_socket},
                   {SCMP_SYS(mmap), not_executable},
                   {SCMP_SYS(mprotect), not_executable},
                   {SCMP_SYS(madvise), SCMP_A2(SCMP_CMP_LE, MADV_DODUMP, 0)}};
    int result = 0;
    for (size_t i = 0; !result && i < sizeof harmless / sizeof *harmless; i++)
        result = seccomp_rule_add(filter, SCMP_ACT_ALLOW, harmless[i], 0);
    for (size_t i = 0; !result && i < sizeof limited / sizeof *limited; i++)
        result = allow_if(filter, limited[i].call, limited[i].condition);
    if (!result && sanitized)
        result = allow_if(filter, SCMP_SYS(write), SCMP_A0(SCMP_CMP_EQ, STDERR_FILENO, 0));
    return result;
}

static bool confine_thread(void *filter) {
    return seccomp_load(filter) == 0;
}

bool confine_process(int socket, const struct limits *limits, uint32_t *threads,
                     struct error *error) {
    *threads = *threads < MAX_RESERVED_THREADS ? *threads : MAX_RESERVED_THREADS;
    if (!lower_limits(limits, *threads))
        return error_set(error, ERROR_INTERNAL, "The decoder's limits cannot be set: %s.",
                         strerror(errno));
    /* Level 1 loads the filter with prctl; systemd's @system-service may lack seccomp(2). */
    seccomp_api_set(1);
    scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ERRNO(EPERM));
    int result = filter ? add_rules(filter, socket) : -ENOMEM;
    if (!result) {
        *threads = subtask_reserve_threads(*threads, confine_thread, filter);
        result = seccomp_load(filter);
    }
    seccomp_release(filter);
    if (result)
        return error_set(error, ERROR_INTERNAL,
                         "The decoder cannot be confined (%s); Inkpot reads files only on a kernel "
                         "with seccomp filters, and not under CPU emulation.",
                         strerror(-result));
    return true;
}
