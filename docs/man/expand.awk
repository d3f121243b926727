# Fills a man page from the programs' own help, so that the two cannot disagree.
#   .HELP PROGRAM      what PROGRAM --help prints, less its usage line
#   .COMMANDS PROGRAM  the help of each command that .HELP listed
# The variable `folder` says where the programs are.

function escaped(text) {
    gsub(/\\/, "\\\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/'/, "\\(aq", text)
    gsub(/`/, "\\(ga", text)
    return "\\&" text
}

# A line "  TERM  words", either half of which may be on a line of its own.
function print_entry(line, is_overview,    gap, term) {
    line = substr(line, 3)
    gap = match(line, /  +/) ? RSTART : length(line) + 1
    term = substr(line, 1, gap - 1)
    line = substr(line, gap)
    sub(/^ +/, "", line)
    if (term != "")
        print ".TP\n\\fB" escaped(term) "\\fR"
    if (line != "")
        print escaped(line)
    if (is_overview && term ~ /^[a-z]/)
        commands[++command_count] = term
}

function print_help(program, is_overview,    run, line, in_examples, lines) {
    run = folder "/" program " --help"
    while ((run | getline line) > 0) {
        lines++
        if (line ~ /^Usage: /) {
            if (!is_overview)
                print "\\fB" escaped(substr(line, 8)) "\\fR"
        } else if (line ~ /^`atms --help`/) {
            continue
        } else if (line ~ /^[A-Z].*:$/) {
            in_examples = line == "Examples:"
            print ".PP\n" escaped(line)
        } else if (line ~ /^  / && in_examples) {
            print ".RS 4\n.EX\n" escaped(substr(line, 3)) "\n.EE\n.RE"
        } else if (line ~ /^  /) {
            print_entry(line, is_overview)
        } else {
            print line == "" ? ".PP" : escaped(line)
        }
    }
    if (close(run) != 0 || !lines)
        exit 1
}

$1 == ".HELP" { print_help($2, 1); next }

$1 == ".COMMANDS" {
    for (i = 1; i <= command_count; i++) {
        print ".SS " escaped(commands[i])
        print_help($2 " " commands[i], 0)
    }
    next
}

{ print }
