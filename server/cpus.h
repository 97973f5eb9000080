#ifndef INKPOT_SERVER_CPUS_H
#define INKPOT_SERVER_CPUS_H

/* The CPUs this process may run on, or its container's quota rounded up if that is less. */
int usable_cpus(void);

/*
 * The tightest quota, in CPUs, among the groups that the file `membership` (/proc/self/cgroup)
 * lists and their ancestors under `mount` (/sys/fs/cgroup). INFINITY if there is none.
 */
double cgroup_cpu_quota(const char *membership, const char *mount);

#endif
