/* The `rules` format, which docs/rules.md describes. */
#ifndef PROTOCOL_FORMATS_RULES_H
#define PROTOCOL_FORMATS_RULES_H

#include "protocol/formats/loader.h"

format_reader read_rules;
format_writer write_rules;

#endif
