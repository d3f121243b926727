#include "protocol/session_state.h"

static const struct json null = {.kind = JSON_KIND_NULL, .size = 4, .text = "null"};

struct session_state *session_state_read(struct pool *pool, const char *text, size_t size)
{
    static const char *const names[] = {"revision", "focus", "steps", NULL};
    struct session_state *state = pool_make(pool, struct session_state, 1);
    struct document document = json_read(pool, text, size, ERROR_STORAGE);
    const struct json *fields[3];
    json_as_fields(&document, document.root, names, fields);
    if (!fields[0] || !fields[1] || !fields[2])
        budget_fail(pool_budget(pool), ERROR_STORAGE, "a field is missing");
    json_each (step, json_as_list(&document, fields[2]))
        if (step->kind != JSON_KIND_NULL)
            json_as_list(&document, step);
    *state = (struct session_state){
        .pool = pool,
        .references = 1,
        .text = pool_copy(pool, text, size),
        .size = size,
        .document = document,
        .revision = json_as_whole(&document, fields[0], 0, UINT64_MAX),
        .focus = fields[1],
        .steps = fields[2],
    };
    return state;
}

void session_edit_focus(struct session_draft *draft)
{
    const struct json *focus = draft->request->values[P_FOCUS];
    naming_focus(draft->naming, focus, false);
    draft->focus = focus ? focus : &null;
}

void session_edit_observe(struct session_draft *draft)
{
    draft->new_step = draft->request->values[P_LITERALS];
    naming_literals(draft->naming, draft->new_step);
}

void session_edit_next(struct session_draft *draft)
{
    draft->new_step = &null;
}

void session_edit_undo(struct session_draft *draft)
{
    if (!draft->kept_steps)
        request_fail(draft->request, ERROR_PARAMS, "the session \"%s\" has nothing to undo",
                     request_text(draft->request, P_SESSION, ""));
    draft->kept_steps--;
}

void session_state_write_next(struct writer *writer, const struct session_state *before,
                              const struct request *request, struct naming *naming)
{
    struct session_draft draft = {.request = request, .naming = naming, .focus = &null};
    if (before) {
        draft.focus = before->focus;
        draft.kept_steps = before->steps->size;
    }
    request->method->edit(&draft);

    write_open(writer, '{');
    write_whole(write_name(writer, "revision"), before ? before->revision + 1 : 0);
    write_value(write_name(writer, "focus"), draft.focus);
    write_open(write_name(writer, "steps"), '[');
    if (before)
        for (const struct json *step = before->steps + 1; draft.kept_steps--;
             step = json_after(step))
            write_value(writer, step);
    if (draft.new_step)
        write_value(writer, draft.new_step);
    write_raw(writer, "]}");
}

static void write_scenario(struct writer *writer, const struct json *first, const struct json *end)
{
    write_open(writer, '[');
    for (const struct json *step = first; step != end; step = json_after(step))
        json_each (literal, step)
            write_value(writer, literal);
    write_close(writer, ']');
}

void session_state_describe(struct writer *writer, const struct session_state *state)
{
    write_value(write_name(writer, "focus"), state->focus);
    write_open(write_name(writer, "scenarios"), '[');
    const struct json *first = state->steps + 1;
    json_each (step, state->steps)
        if (step->kind == JSON_KIND_NULL) {
            write_scenario(writer, first, step);
            first = step + 1;
        }
    write_close(writer, ']');
    write_open(write_name(writer, "observations"), '[');
    for (; first != json_after(state->steps); first = json_after(first))
        write_value(writer, first);
    write_close(writer, ']');
}
