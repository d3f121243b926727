/* The table of settings, and their values as text. For settings*.c and their tests. */
#ifndef SERVER_SETTINGS_TABLE_H
#define SERVER_SETTINGS_TABLE_H

#include "server/settings/settings.h"

enum setting_type {
    SETTING_SWITCH, /* its flag alone means yes */
    SETTING_PATH,
    SETTING_NAMES,
    SETTING_URL, /* of a database */
    SETTING_MODE,
    SETTING_GROUP,
    SETTING_ENDPOINT,
    SETTING_LEVEL,
    SETTING_NUMBER,
    SETTING_SIZE,
};

enum setting_role {
    SETTING_FIXED,    /* a change needs a restart */
    SETTING_RELOADED, /* SIGHUP changes it */
    SETTING_LIMIT,    /* the same, and clients may see it */
};

struct setting {
    const char *name;
    size_t offset, size; /* of its field in struct settings */
    enum setting_type type;
    enum setting_role role;
    const char *fallback; /* the default; "" is none, or one that depends on the machine */
    uint64_t least, most; /* for a number or a size */
    const char *summary;
};

extern const struct setting setting_table[];
extern const size_t setting_count;

/* The row called `name`, in which - may stand for _; or NULL. */
const struct setting *setting_find(const char *name, size_t length);

/* Sets the field from `text`, or says in `error` what would have been right. */
bool setting_parse(const struct setting *setting, struct settings *settings, const char *text,
                   struct error *error);

/* Writes the field so that setting_parse reads the same value back, unless it has a password. */
void setting_format(const struct setting *setting, const struct settings *settings, char *text,
                    size_t size);

/* Applies the file `settings->config`. */
bool settings_apply_file(struct settings *settings, struct error *error);

#endif
