#include "server/support/machine.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The first or second number of a file; 0 if it has none, as when it says "max". */
static double read_number(const char *folder, const char *name, bool second) {
    char path[PATH_MAX], line[64] = "";
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return 0;
    bool has_line = fgets(line, sizeof line, file);
    fclose(file);
    return has_line ? strtod(second ? line + strcspn(line, " ") : line, NULL) : 0;
}

static double folder_quota(const char *folder, bool unified) {
    double quota = read_number(folder, unified ? "cpu.max" : "cpu.cfs_quota_us", false);
    double period = read_number(folder, unified ? "cpu.max" : "cpu.cfs_period_us", unified);
    return quota > 0 && period > 0 ? quota / period : INFINITY;
}

static double folder_memory(const char *folder, bool unified) {
    double bytes = read_number(folder, unified ? "memory.max" : "memory.limit_in_bytes", false);
    return bytes > 0 ? bytes : INFINITY;
}

struct controller {
    const char *name;
    double (*read_limit)(const char *folder, bool unified);
};

/* Ends at the mount itself, which is where a container sees its own group. */
static double group_limit(struct controller controller, const char *mount, char *group,
                          bool unified) {
    double limit = INFINITY;
    for (;;) {
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "%s/%s%s", mount, unified ? "" : controller.name, group);
        limit = fmin(limit, controller.read_limit(folder, unified));
        char *slash = strrchr(group, '/');
        if (!slash)
            return limit;
        *slash = '\0';
    }
}

static bool lists(char *controllers, const char *name) {
    while (controllers)
        if (!strcmp(strsep(&controllers, ","), name))
            return true;
    return false;
}

static double cgroup_limit(struct controller controller, const char *membership,
                           const char *mount) {
    double limit = INFINITY;
    FILE *file = fopen(membership, "re");
    if (!file)
        return limit;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, file)) { /* "ID:CONTROLLERS:GROUP" */
        line[strcspn(line, "\n")] = '\0';
        char *group = line;
        strsep(&group, ":");
        char *controllers = strsep(&group, ":");
        if (!group)
            continue;
        bool unified = !*controllers;
        if (unified || lists(controllers, controller.name))
            limit = fmin(limit, group_limit(controller, mount, group, unified));
    }
    fclose(file);
    return limit;
}

double cgroup_cpu_quota(const char *membership, const char *mount) {
    return cgroup_limit((struct controller){"cpu", folder_quota}, membership, mount);
}

double cgroup_memory_limit(const char *membership, const char *mount) {
    return cgroup_limit((struct controller){"memory", folder_memory}, membership, mount);
}

double usable_memory(void) {
    return fmin((double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE),
                cgroup_memory_limit("/proc/self/cgroup", "/sys/fs/cgroup"));
}

int usable_cpus(void) {
    cpu_set_t allowed;
    double cpus = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                      ? CPU_COUNT(&allowed)
                      : (double)sysconf(_SC_NPROCESSORS_ONLN);
    double quota = cgroup_cpu_quota("/proc/self/cgroup", "/sys/fs/cgroup");
    return (int)fmax(1, fmin(cpus, ceil(quota)));
}
