#include "protocol/formats/look_alikes.h"
#include "protocol/formats/recognize.h"
#include "protocol/formats/rules.h"

/* A year in hours, as SCRAM has it. */
#define USUAL_MISSION_TIME 8760

static const struct format {
    const char *name;
    format_reader *read;
    format_writer *write;
    enum format_kind kind;
    bool is_modular; /* its parts use each other, so it may be in several texts, and may expand */
} formats[] = {
    {"rules", read_rules, .write = write_rules},
    {"base", read_base, .write = write_base},
    {"dimacs", read_dimacs, .write = write_dimacs},
    {"gcnf", read_gcnf, .write = NULL},
    {"wcnf", read_wcnf, .write = NULL},
    {"bench", read_bench, .kind = FORMAT_NETLIST},
    {"verilog", read_verilog, .kind = FORMAT_NETLIST, .is_modular = true},
    {"blif", read_blif, .kind = FORMAT_NETLIST, .is_modular = true},
    {"openpsa", read_openpsa, .kind = FORMAT_TREE, .is_modular = true},
    {"galileo", read_galileo, .kind = FORMAT_TREE},
    {"json", read_json, .write = write_json},
};

enum { FORMATS = sizeof formats / sizeof *formats };

static const struct format *find_format(const char *name)
{
    for (size_t i = 0; i < FORMATS; i++)
        if (!strcmp(formats[i].name, name))
            return &formats[i];
    return NULL;
}

static _Noreturn void refuse_format(struct pool *pool, const char *name, bool is_export)
{
    struct writer list = {.pool = pool};
    for (size_t i = 0; i < FORMATS; i++)
        if (!is_export || formats[i].write) {
            write_raw(&list, list.bytes.size ? ", " : "");
            write_raw(&list, formats[i].name);
        }
    budget_fail(pool_budget(pool), ERROR_PARAMS, "format is %s, but must be one of: %.*s", name,
                (int)list.bytes.size, list.bytes.at);
}

static const char *recognize_text(struct loader *loader, size_t index, const char *file)
{
    struct recognition found = recognize(loader->texts[index], file);
    if (!found.format)
        budget_fail(pool_budget(loader->pool), ERROR_PARAMS,
                    "%s has no p line, so the first number of a line may be a literal or a weight; "
                    "say which: format dimacs or wcnf (atms --format)",
                    file ? file : "the text");
    if (found.overruled)
        loader_warn(loader, found.place, "this is %s, and was read so, though the name says %s",
                    found.format, found.overruled);
    return found.format;
}

static const char *recognize_texts(struct loader *loader, const struct source *sources,
                                   size_t count)
{
    const char *first = recognize_text(loader, 0, sources[0].file);
    for (size_t i = 1; i < count; i++) {
        const char *format = recognize_text(loader, i, sources[i].file);
        if (strcmp(format, first) != 0)
            budget_fail(pool_budget(loader->pool), ERROR_PARAMS,
                        "texts must have one format, but %s is %s, and %s is %s",
                        sources[0].file ? sources[0].file : "the first", first,
                        sources[i].file ? sources[i].file : "a later one", format);
    }
    return first;
}

static void warn_of_idle_options(struct loader *loader, const struct format *format, bool is_auto)
{
    const struct load *load = loader->load;
    if (load->soft && !is_auto && format->read != read_dimacs)
        loader_warn(loader, NULL, "soft applies to dimacs only, and was ignored");
    if (load->names && format->read != read_dimacs)
        loader_warn(loader, NULL, "names applies to dimacs only, and was ignored");
    if (load->has_mission_time && format->kind != FORMAT_TREE)
        loader_warn(loader, NULL, "mission_time applies to fault trees only, and was ignored");
    if (load->top && !(format->kind == FORMAT_NETLIST && format->is_modular))
        loader_warn(loader, NULL, "top applies to verilog and blif only, and was ignored");
}

static void read_texts(void *argument)
{
    struct loader *loader = argument;
    find_format(loader->load->format)->read(loader);
    warn_of_look_alikes(loader);
}

void format_load(struct change *change, struct load *load)
{
    struct pool *pool = change_pool(change);
    struct budget *budget = pool_budget(pool);
    struct source only = {load->text, load->length, load->file};
    const struct source *sources = load->source_count ? load->sources : &only;
    if (load->replace)
        change_clear(change);
    size_t count = load->source_count ? load->source_count : 1;
    struct loader loader = loader_make(change, load, sources, count);
    bool is_auto = !strcmp(load->format, "auto");
    if (is_auto)
        load->format = recognize_texts(&loader, sources, count);
    const struct format *format = find_format(load->format);
    if (!format)
        refuse_format(pool, load->format, false);
    if (loader.text_count > 1 && !format->is_modular)
        budget_fail(
            budget, ERROR_PARAMS,
            "only openpsa, verilog and blif take several texts; load those of %s one by one",
            format->name);
    warn_of_idle_options(&loader, format, is_auto);
    load->kind = format->kind;
    if (!load->has_mission_time)
        load->mission_time = USUAL_MISSION_TIME;
    enum stop stop = budget_try(budget, read_texts, &loader);
    if (stop == STOP_ERROR && budget->error.line && loader.text_count > 1)
        budget->error.text = loader.text_index + 1;
    if (stop)
        budget_stop(budget, stop);
}

bool format_may_expand(const char *format)
{
    const struct format *found = find_format(format);
    return !found || found->is_modular;
}

const char *format_export(struct pool *pool, const struct snapshot *snapshot, const char *format,
                          size_t *length)
{
    const struct format *found = find_format(format);
    if (!found || !found->write)
        refuse_format(pool, format, true);
    struct writer writer = {.pool = pool};
    found->write(&writer, snapshot);
    *length = writer.bytes.size;
    write_bytes(&writer, "", 1);
    return writer.bytes.at;
}
