#include <ftw.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "server/support/disk.h"
#include "server/support/machine.h"
#include "tests/unit/unit.h"

static char mount[PATH_MAX];

static void put(const char *folder, const char *name, const char *text) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", mount, folder);
    assert_true(make_folders(path));
    snprintf(path, sizeof path, "%s/%s/%s", mount, folder, name);
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

static double quota_of(const char *membership) {
    char path[PATH_MAX];
    put("", "membership", membership);
    snprintf(path, sizeof path, "%s/membership", mount);
    return cgroup_cpu_quota(path, mount);
}

static void version_2_takes_the_tightest_ancestor(void **state) {
    (void)state;
    put("pod/container", "cpu.max", "max 100000\n");
    assert_true(isinf(quota_of("0::/pod/container\n")));
    put("pod/container", "cpu.max", "400000 100000\n");
    put("pod", "cpu.max", "75000 50000\n");
    assert_true(quota_of("0::/pod/container\n") == 1.5);
}

static void version_1_in_a_container_reads_the_mount_itself(void **state) {
    (void)state;
    const char *membership = "5:cpuset:/docker/a\n4:cpuacct,cpu:/docker/a\n";
    put("cpu", "cpu.cfs_period_us", "100000\n");
    put("cpu", "cpu.cfs_quota_us", "-1\n");
    assert_true(isinf(quota_of(membership)));
    put("cpu", "cpu.cfs_quota_us", "50000\n");
    assert_true(quota_of(membership) == 0.5);
    assert_true(isinf(quota_of("5:cpuset:/docker/a\n")));
}

static void memory_limits_are_read_from_either_version(void **state) {
    (void)state;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/membership", mount);
    put("", "membership", "0::/slice/unit\n");
    put("slice/unit", "memory.max", "max\n");
    assert_true(isinf(cgroup_memory_limit(path, mount)));
    put("slice", "memory.max", "2147483648\n");
    assert_true(cgroup_memory_limit(path, mount) == 0x1p31);
    put("", "membership", "7:memory:/docker/a\n");
    put("memory", "memory.limit_in_bytes", "1073741824\n");
    assert_true(cgroup_memory_limit(path, mount) == 0x1p30);
}

static int make_mount(void **state) {
    (void)state;
    snprintf(mount, sizeof mount, "%s/inkpot-cgroup-XXXXXX", P_tmpdir);
    return !mkdtemp(mount);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status, (void)type, (void)place;
    return remove(path);
}

static int remove_mount(void **state) {
    (void)state;
    return nftw(mount, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(version_2_takes_the_tightest_ancestor),
        cmocka_unit_test(version_1_in_a_container_reads_the_mount_itself),
        cmocka_unit_test(memory_limits_are_read_from_either_version),
    };
    return cmocka_run_group_tests(tests, make_mount, remove_mount);
}
