#include "server/cpus.h"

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

/* Ends at the mount itself, which is where a container sees its own group. */
static double group_quota(const char *mount, char *group, bool unified) {
    double quota = INFINITY;
    for (;;) {
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "%s%s%s", mount, unified ? "" : "/cpu", group);
        quota = fmin(quota, folder_quota(folder, unified));
        char *slash = strrchr(group, '/');
        if (!slash)
            return quota;
        *slash = '\0';
    }
}

static bool lists_cpu(char *controllers) {
    while (controllers)
        if (!strcmp(strsep(&controllers, ","), "cpu"))
            return true;
    return false;
}

double cgroup_cpu_quota(const char *membership, const char *mount) {
    double quota = INFINITY;
    FILE *file = fopen(membership, "re");
    if (!file)
        return quota;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, file)) { /* "ID:CONTROLLERS:GROUP" */
        line[strcspn(line, "\n")] = '\0';
        char *group = line;
        strsep(&group, ":");
        char *controllers = strsep(&group, ":");
        if (!group)
            continue;
        bool unified = !*controllers;
        if (unified || lists_cpu(controllers))
            quota = fmin(quota, group_quota(mount, group, unified));
    }
    fclose(file);
    return quota;
}

int usable_cpus(void) {
    cpu_set_t allowed;
    double cpus = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                      ? CPU_COUNT(&allowed)
                      : (double)sysconf(_SC_NPROCESSORS_ONLN);
    double quota = cgroup_cpu_quota("/proc/self/cgroup", "/sys/fs/cgroup");
    return (int)fmax(1, fmin(cpus, ceil(quota)));
}
