#include "server/settings/machine_memory.h"

#include <limits.h>
#include <malloc.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <uv.h>

/* The program, its libraries and some threads' stacks. */
enum { BESIDE_THE_HEAP = 96 << 20 };

static uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

/* A file that is missing, or says "max", sets no limit. */
static uint64_t limit_in(const char *folder, const char *name)
{
    char path[2 * PATH_MAX], text[32] = "";
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return UINT64_MAX;
    uint64_t limit = fgets(text, sizeof text, file) ? strtoull(text, NULL, 10) : 0;
    fclose(file);
    return limit ? limit : UINT64_MAX;
}

/* Each group above the process limits it too. In a container only the top one may show. */
static uint64_t limit_along(const char *root, const char *mount, const char *group)
{
    char folder[PATH_MAX];
    size_t top = strlen(root) + strlen(mount);
    snprintf(folder, sizeof folder, "%s%s%s", root, mount, group);
    uint64_t limit = UINT64_MAX;
    for (char *cut = folder + strlen(folder); cut && cut >= folder + top;
         cut = strrchr(folder, '/')) {
        *cut = '\0';
        limit = least(least(limit, limit_in(folder, "memory.limit_in_bytes")),
                      least(limit_in(folder, "memory.max"), limit_in(folder, "memory.high")));
    }
    return limit;
}

uint64_t machine_group_limit(const char *root)
{
    char line[PATH_MAX];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *file = fopen(line, "re");
    if (!file)
        return UINT64_MAX;
    uint64_t limit = UINT64_MAX;
    while (fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        char *controllers = strchr(line, ':');
        char *group = controllers ? strchr(++controllers, ':') : NULL;
        if (!group)
            continue;
        *group++ = '\0';
        if (!*controllers)
            limit = least(limit, limit_along(root, "/sys/fs/cgroup", group));
        else if (strstr(controllers, "memory"))
            limit = least(limit, limit_along(root, "/sys/fs/cgroup/memory", group));
    }
    fclose(file);
    return limit;
}

static uint64_t resource_limit(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) || limit.rlim_cur == RLIM_INFINITY ? UINT64_MAX
                                                                          : limit.rlim_cur;
}

uint64_t machine_memory(void)
{
    uint64_t space = least(resource_limit(RLIMIT_AS), resource_limit(RLIMIT_DATA));
    space = least(space, SIZE_MAX / 2);
    space -= least(BESIDE_THE_HEAP, space / 2);
    return least(least(uv_get_total_memory(), machine_group_limit("")), space);
}

void machine_spare_address_space(void)
{
    if (resource_limit(RLIMIT_AS) != UINT64_MAX || SIZE_MAX <= UINT32_MAX)
        mallopt(M_ARENA_MAX, 1);
}
