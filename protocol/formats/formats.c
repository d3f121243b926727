#include "protocol/formats/loader.h"

static const struct format {
    const char *name;
    format_reader *read;
    format_writer *write;
} formats[] = {
    {"base", read_base, write_base}, {"dimacs", read_dimacs, write_dimacs},
    {"gcnf", read_gcnf, NULL},       {"wcnf", read_wcnf, NULL},
    {"bench", read_bench, NULL},     {"json", read_json, write_json},
};

static const struct format *find_format(const char *name)
{
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (!strcmp(formats[i].name, name))
            return &formats[i];
    return NULL;
}

void format_load(struct change *change, struct load *load)
{
    struct pool *pool = change_pool(change);
    const struct format *format = find_format(load->format);
    if (!format)
        budget_fail(pool_budget(pool), ERROR_PARAMS,
                    "format must be one of: base, dimacs, gcnf, wcnf, bench, json");
    if (load->replace)
        change_clear(change);
    struct loader loader = {.scanner = scanner_make(pool, load->text, load->length),
                            .pool = pool,
                            .change = change,
                            .load = load,
                            .highest_numbered = change_highest_numbered(change)};
    if (load->soft && format->read != read_dimacs)
        loader_warn(&loader, NULL, "soft applies to dimacs only, and was ignored");
    format->read(&loader);
}

bool format_may_expand(const char *format)
{
    return !find_format(format);
}

const char *format_export(struct pool *pool, const struct snapshot *snapshot, const char *format,
                          size_t *length)
{
    const struct format *found = find_format(format);
    if (!found || !found->write)
        budget_fail(pool_budget(pool), ERROR_PARAMS, "format must be one of: json, base, dimacs");
    struct writer writer = {.pool = pool};
    found->write(&writer, snapshot);
    *length = writer.bytes.size;
    write_bytes(&writer, "", 1);
    return writer.bytes.at;
}
