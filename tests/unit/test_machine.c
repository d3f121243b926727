/* The limits of control groups, read from a made-up /proc and /sys. */
#include "server/settings/machine_memory.h"
#include "tests/unit/harness.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

static void put(const char *root, const char *name, const char *text)
{
    char path[256];
    snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = path + strlen(root); (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(path, 0700);
    }
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void the_least_limit_above_the_process_counts(void **state)
{
    (void)state;
    char root[] = "/tmp/atms-machine-XXXXXX";
    assert_non_null(mkdtemp(root));
    assert_int_equal(machine_group_limit(root), UINT64_MAX);
    put(root, "proc/self/cgroup", "0::/system.slice/atmsd.service\n");
    put(root, "sys/fs/cgroup/system.slice/atmsd.service/memory.max", "max\n");
    assert_int_equal(machine_group_limit(root), UINT64_MAX);
    put(root, "sys/fs/cgroup/system.slice/atmsd.service/memory.max", "900000\n");
    put(root, "sys/fs/cgroup/other.slice/memory.max", "5\n");
    assert_int_equal(machine_group_limit(root), 900000);
    put(root, "sys/fs/cgroup/system.slice/memory.high", "800000\n");
    assert_int_equal(machine_group_limit(root), 800000);

    put(root, "proc/self/cgroup", "5:cpu:/other.slice\n4:blkio,memory:/unseen/box\n");
    put(root, "sys/fs/cgroup/memory/memory.limit_in_bytes", "700000\n");
    assert_int_equal(machine_group_limit(root), 700000);
    nftw(root, remove_entry, 8, FTW_DEPTH);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_least_limit_above_the_process_counts)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
