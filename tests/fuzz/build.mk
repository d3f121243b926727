# libFuzzer targets. Each has its seeds in seeds/NAME, and keeps what it learns in build/fuzz/corpus.

PACKAGES.fuzz += clang libclang-rt-dev
PACKAGES.fuzzers = $(PACKAGES.fuzz)
PACKAGES.test-fuzz = $(PACKAGES.fuzz)

FUZZ_FORMATS := rules base dimacs gcnf wcnf bench verilog blif openpsa galileo json auto
FUZZERS ?= formula $(FUZZ_FORMATS) csv record json_reader settings script wire
FUZZ_SECONDS ?= 600

ifeq ($(FLAVOUR),fuzz)
CC := clang
FLAGS.fuzz := -O1 -gline-tables-only -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all

FUZZ_SHARED := $(OUT)/obj/tests/fuzz/fuzz.o $(OUT)/libdaemon.a
FUZZ_LINK = @mkdir -p $(@D) && $(LINK) -fsanitize=fuzzer $(filter %.o,$^) $(filter %.a,$^) $(FUZZ_LINK.$(@F)) $(DAEMON_LIBS) -o $@
FUZZ_LINK.settings := -Wl,--wrap=getaddrinfo

$(FUZZ_FORMATS:%=$(OUT)/bin/%): $(OUT)/obj/tests/fuzz/load.o $(FUZZ_SHARED)
	$(FUZZ_LINK)
$(OUT)/bin/csv: $(call objects,clients/cli/characters.c clients/cli/input/csv.c)
$(OUT)/bin/script: $(call objects,clients/cli/characters.c \
	$(wildcard clients/cli/commands/script/lexer.c clients/cli/commands/script/read*.c))
$(OUT)/bin/%: $(OUT)/obj/tests/fuzz/%.o $(FUZZ_SHARED)
	$(FUZZ_LINK)
endif

# One on each core. When one finds something, the others still run.
FUZZ_EACH = echo $(FUZZERS) | xargs -n 1 -P $(JOBS) tests/fuzz/run.sh

.PHONY: fuzzers fuzz test-fuzz
fuzzers:
	@$(MAKE) -s -j$(JOBS) FLAVOUR=fuzz $(FUZZERS:%=build/fuzz/bin/%)

fuzz: fuzzers ## fuzz each parser for ten minutes (FUZZ_SECONDS, FUZZERS)
	@$(FUZZ_EACH) corpus -max_total_time=$(FUZZ_SECONDS)

test-fuzz: fuzzers ## fuzz each parser briefly, from its seeds alone
	@rm -rf build/fuzz/brief
	@$(FUZZ_EACH) brief "-seed=1 -runs=5000"
