/* How much of the machine this process may use. */
#ifndef INKPOT_SERVER_SUPPORT_MACHINE_H
#define INKPOT_SERVER_SUPPORT_MACHINE_H

/* The CPUs this process may run on, or its container's quota rounded up if that is less. */
int usable_cpus(void);
/* The machine's memory in bytes, or its container's limit if that is less. */
double usable_memory(void);

/*
 * The tightest limit, in CPUs or in bytes, among the groups that the file `membership`
 * (/proc/self/cgroup) lists and their ancestors under `mount` (/sys/fs/cgroup). INFINITY if there
 * is none.
 */
double cgroup_cpu_quota(const char *membership, const char *mount);
double cgroup_memory_limit(const char *membership, const char *mount);

#endif
