#include "server/store/postgres/libpq.h"

#ifdef HAVE_LIBPQ

#include <endian.h>
#include <libpq-fe.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>

enum { OID_BYTEA = 17, OID_INT8 = 20, OID_TEXT = 25 };
enum { MOST_PARAMETERS = 8, MOST_UNSENT = 1 << 20, POLL_MS = 100, BINARY = 1 };

static _Noreturn void fail(struct pg *pg, const char *words)
{
    struct error *error = &pg->database.budget->error;
    error_set(error, ERROR_STORAGE, "PostgreSQL: %.*s", (int)strcspn(words, "\n"), words);
    budget_stop(pg->database.budget, STOP_ERROR);
}

static void check(struct pg *pg, bool has_worked)
{
    if (!has_worked)
        fail(pg, PQerrorMessage(pg->handle));
}

/* Waits until the socket is ready for `events`, and reads what has come. */
static void await(struct pg *pg, short events)
{
    struct pollfd socket = {PQsocket(pg->handle), events, 0};
    check(pg, socket.fd >= 0);
    for (int waited = POLL_MS; poll(&socket, 1, POLL_MS) <= 0; waited += POLL_MS)
        if (pg->is_hopeless(pg->argument, waited / 1e3))
            fail(pg, "the server does not answer");
    check(pg, PQconsumeInput(pg->handle));
}

static void flush(struct pg *pg)
{
    int is_left;
    while ((is_left = PQflush(pg->handle)) > 0)
        await(pg, POLLIN | POLLOUT);
    check(pg, !is_left);
    pg->unsent = 0;
}

struct parameters {
    int count;
    Oid types[MOST_PARAMETERS];
    const char *values[MOST_PARAMETERS];
    int sizes[MOST_PARAMETERS], formats[MOST_PARAMETERS];
    uint64_t numbers[MOST_PARAMETERS];
};

static void gather(struct pg *pg, struct parameters *to, const char *types, va_list values)
{
    for (int i = 0; types[i]; to->count = ++i) {
        assert(i < MOST_PARAMETERS);
        size_t size = sizeof *to->numbers;
        if (types[i] == 'i') {
            to->numbers[i] = htobe64((uint64_t)va_arg(values, int64_t));
            to->values[i] = (const char *)&to->numbers[i];
        } else {
            const char *bytes = va_arg(values, const char *);
            to->values[i] = bytes ? bytes : "";
            size = types[i] == 'b' ? va_arg(values, size_t) : strlen(to->values[i]);
        }
        if (size > INT32_MAX)
            fail(pg, "a row is too long");
        to->types[i] = types[i] == 'i' ? OID_INT8 : types[i] == 's' ? OID_TEXT : OID_BYTEA;
        to->sizes[i] = (int)size;
        to->formats[i] = BINARY;
        pg->unsent += size;
    }
}

static void start(struct database *database, const char *sql, bool has_rows, const char *types,
                  va_list values)
{
    (void)has_rows;
    struct pg *pg = (struct pg *)database;
    assert(!pg->is_synced);
    struct parameters parameters = {0};
    gather(pg, &parameters, types, values);
    size_t place = 0;
    while (pg->prepared[place] && pg->prepared[place] != sql)
        if (++place == MOST_PG_PREPARED)
            abort(); /* a bug: the store has more statements than that */
    char name[24];
    snprintf(name, sizeof name, "s%zu", place);
    if (!pg->prepared[place])
        check(pg, PQsendPrepare(pg->handle, name, sql, parameters.count, parameters.types));
    pg->prepared[place] = sql;
    check(pg, PQsendQueryPrepared(pg->handle, name, parameters.count, parameters.values,
                                  parameters.sizes, parameters.formats, BINARY));
    if (pg->unsent > MOST_UNSENT)
        flush(pg);
}

static _Noreturn void fail_for_result(struct pg *pg)
{
    const char *severity = PQresultErrorField(pg->result, PG_DIAG_SEVERITY_NONLOCALIZED);
    const char *words = PQresultErrorField(pg->result, PG_DIAG_MESSAGE_PRIMARY);
    pg->was_refused = severity && !strcmp(severity, "ERROR");
    fail(pg, words ? words : PQerrorMessage(pg->handle));
}

/* A NULL ends each statement's results. Rows come one by one, so that no base is held twice. */
static void take_result(struct pg *pg)
{
    PQclear(pg->result);
    pg->result = NULL;
    pg->row = -1;
    for (int nulls = 0; !pg->result; nulls++) {
        check(pg, nulls < 2);
        PQsetSingleRowMode(pg->handle);
        while (PQisBusy(pg->handle))
            await(pg, POLLIN);
        pg->result = PQgetResult(pg->handle);
    }
}

static bool next_row(struct database *database)
{
    struct pg *pg = (struct pg *)database;
    if (!pg->is_synced) {
        check(pg, PQpipelineSync(pg->handle));
        pg->is_synced = true;
        flush(pg);
    }
    while (!pg->result || ++pg->row >= PQntuples(pg->result)) {
        take_result(pg);
        ExecStatusType status = PQresultStatus(pg->result);
        if (status == PGRES_PIPELINE_SYNC)
            return pg->is_synced = false;
        if (status != PGRES_COMMAND_OK && status != PGRES_TUPLES_OK && status != PGRES_SINGLE_TUPLE)
            fail_for_result(pg);
    }
    return true;
}

static const char *text_in(struct database *database, int column)
{
    const struct pg *pg = (struct pg *)database;
    const char *text = PQgetvalue(pg->result, pg->row, column);
    return text ? text : "";
}

static struct blob blob_in(struct database *database, int column)
{
    const struct pg *pg = (struct pg *)database;
    return (struct blob){text_in(database, column), PQgetlength(pg->result, pg->row, column)};
}

/* A narrower one, such as a boolean, must not be negative. */
static int64_t integer_in(struct database *database, int column)
{
    struct blob blob = blob_in(database, column);
    uint64_t value = 0;
    for (size_t i = 0; i < blob.size; i++)
        value = value << 8 | ((const uint8_t *)blob.bytes)[i];
    return (int64_t)value;
}

static void ignore_notice(void *argument, const char *message)
{
    (void)argument;
    (void)message;
}

/* libpq's own words for a bad URL would quote it, password and all. */
static void check_url(struct pg *pg)
{
    PQconninfoOption *options = PQconninfoParse(pg->url, NULL);
    if (!options)
        fail(pg,
             "the URL is malformed, or has a parameter that libpq does not know (setting store)");
    PQconninfoFree(options);
}

bool pg_connect(struct pg *pg)
{
    static const struct driver driver = {start, next_row, integer_in, blob_in, text_in};
    /* A server says nothing to an idle connection but farewell. */
    if (pg->handle && !poll(&(struct pollfd){PQsocket(pg->handle), POLLIN, 0}, 1, 0))
        return false;
    pg_close(pg);
    pg->database.driver = &driver;
    check_url(pg);
    /* The URL wins over what comes before it. */
    const char *const options[][2] = {
        {"connect_timeout", "3"},      {"target_session_attrs", "read-write"},
        {"keepalives_idle", "10"},     {"keepalives_interval", "3"},
        {"keepalives_count", "3"},     {"dbname", pg->url},
        {"application_name", pg->name}};
    enum { COUNT = sizeof options / sizeof *options };
    const char *names[COUNT + 1] = {0}, *values[COUNT + 1] = {0};
    for (size_t i = 0; i < COUNT; i++) {
        names[i] = options[i][0];
        values[i] = options[i][1];
    }
    pg->handle = PQconnectdbParams(names, values, true);
    check(pg, PQstatus(pg->handle) == CONNECTION_OK && !PQsetnonblocking(pg->handle, true) &&
                  PQenterPipelineMode(pg->handle));
    PQsetNoticeProcessor(pg->handle, ignore_notice, NULL);
    return true;
}

void pg_close(struct pg *pg)
{
    PQclear(pg->result);
    PQfinish(pg->handle);
    memset(&pg->handle, 0, sizeof *pg - offsetof(struct pg, handle));
}

int pg_socket(const struct pg *pg)
{
    return PQsocket(pg->handle);
}

int pg_backend(const struct pg *pg)
{
    return PQbackendPID(pg->handle);
}

#else

bool pg_connect(struct pg *pg)
{
    budget_fail(pg->database.budget, ERROR_UNSUPPORTED,
                "this atmsd was built without libpq, which a store in PostgreSQL needs");
}

void pg_close(struct pg *pg)
{
    (void)pg;
}

int pg_socket(const struct pg *pg)
{
    (void)pg;
    return -1;
}

int pg_backend(const struct pg *pg)
{
    (void)pg;
    return 0;
}

#endif
