/* `atms ui`: a private daemon that also serves the explorer. */
#include "clients/cli/methods/methods.h"
#include "clients/cli/run.h"
#include "clients/cli/state.h"

#include <ctype.h>
#include <errno.h>
#include <sys/random.h>

enum { TOKEN_BYTES = 24 };

static const char *fresh_token(struct cli *cli)
{
    unsigned char random[TOKEN_BYTES];
    if (getrandom(random, sizeof random, 0) != sizeof random)
        cli_fail(cli, EXIT_FAILED, "cannot make a token: %s", strerror(errno));
    char *token = pool_make(cli->pool, char, 2 * TOKEN_BYTES + 1);
    for (size_t i = 0; i < TOKEN_BYTES; i++)
        snprintf(token + 2 * i, 3, "%02x", random[i]);
    return token;
}

static const char *base_parameter(struct cli *cli)
{
    const char *base = link_base(cli), *text = base ? "&kb=" : "";
    for (; base && *base; base++)
        text = isascii(*base) && isalnum(*base)
                   ? cli_format(cli, "%s%c", text, *base)
                   : cli_format(cli, "%s%%%02X", text, (unsigned char)*base);
    return text;
}

void run_ui(struct cli *cli)
{
    if (cli->at_prompt || option_value(cli, "connect"))
        cli_fail(cli, EXIT_USAGE,
                 "ui starts a daemon of its own, so it is neither for the prompt nor for "
                 "--connect; a running daemon serves the explorer when it has --http");
    const char *token = fresh_token(cli);
    const char *flag =
        cli_format(cli, "--http=127.0.0.1:%" JSON_INTEGER_FORMAT, option_integer(cli, "port", 0));
    link_open_private(cli, json_pack("[s]", flag), token);
    const char *host = member_text(link_call(cli, "server.info", NULL), "http");
    if (!host)
        cli_fail(cli, EXIT_FAILED, "this atmsd does not serve HTTP");
    /* A browser does not send the fragment, so the token stays out of requests' paths and logs. */
    const char *address =
        cli_format(cli, "http://%s/#token=%s%s", host, token, base_parameter(cli));
    if (cli->json)
        print_json(json_pack("{s:s,s:s}", "url", address, "token", token));
    else
        puts(address);
    print_remark(cli, "open that address in a browser; Ctrl-C stops the explorer");

    atms *client = link_client(cli);
    while (!signals_take_interrupt())
        if (atms_process(client, -1) < 0)
            link_fail(cli, atms_error(client));
}
