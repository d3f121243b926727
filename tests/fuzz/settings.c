/* The readers of the settings file and of the token file. */
#include "server/settings/settings.h"
#include "server/settings/tokens.h"
#include "tests/fuzz/fuzz.h"

#include <netdb.h>
#include <sys/mman.h>
#include <unistd.h>

typedef int resolver(const char *host, const char *port, const struct addrinfo *hints,
                     struct addrinfo **found);
resolver __real_getaddrinfo, __wrap_getaddrinfo;

/* No made-up host name may go out to a name server. */
int __wrap_getaddrinfo(const char *host, const char *port, const struct addrinfo *hints,
                       struct addrinfo **found)
{
    struct addrinfo numeric = *hints;
    numeric.ai_flags |= AI_NUMERICHOST;
    return __real_getaddrinfo(host, port, &numeric, found);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    int file = memfd_create("settings", 0);
    insist(write(file, bytes, size) == (ssize_t)size);
    char path[32], *arguments[] = {"atmsd", "--config", path, NULL};
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    log_set_level(LOG_LEVEL_ERROR);

    static struct settings settings;
    struct error error = {0};
    if (settings_read(&settings, 3, arguments, &error) == SETTINGS_RUN) {
        const char *name;
        uint64_t value;
        for (size_t i = 0; settings_limit(&settings, i, &name, &value); i++)
            insist(value);
    } else {
        insist(*error.message);
    }
    struct tokens *tokens = tokens_read(path, &error);
    insist(tokens ? tokens_check(tokens, "", 0) == ACCESS_NONE : !!strstr(error.message, path));
    tokens_delete(tokens);
    close(file);
    return 0;
}
