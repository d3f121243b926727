# Tests and lint.

PACKAGES.test += libcmocka-dev cadical scram python3-pytest python3-pytest-xdist python3-fastjsonschema \
	bzip2 xz-utils zstd
PACKAGES.lint += libcmocka-dev clang-format clang-tidy flake8 mypy
PACKAGES.format += clang-format

.PHONY: test test-unit test-checked test-integration test-threads run-unit lint format

# Each tests/unit/test_*.c is a program. The other files there are shared among them.
UNIT_SOURCES := $(call files,tests/unit,test_*.c)
UNIT_PROGRAMS := $(patsubst tests/unit/%.c,$(OUT)/unit/%,$(UNIT_SOURCES))
THREADED_UNITS = $(basename $(notdir $(shell grep -l 'pthread_create\|spare_thread_make' $(UNIT_SOURCES))))
PYTEST = $(PYTHON) -m pytest -q -p no:cacheprovider

$(OUT)/libtest.a: $(call objects,$(filter-out $(UNIT_SOURCES),$(call files,tests/unit,*.c)))
	@rm -f $@
	@$(AR) qcs $@ $^

$(OUT)/unit/%: $(OUT)/obj/tests/unit/%.o $(OUT)/libtest.a $(OUT)/libdaemon.a
	@mkdir -p $(@D)
	@$(LINK) $^ $(LINK.$*) -lcmocka $(DAEMON_LIBS) -o $@

run-unit: $(UNIT_PROGRAMS:%=%.run)
$(OUT)/unit/%.run: $(OUT)/unit/%
	@$<

test: ## run the unit, integration and thread tests, under the sanitizers
	@$(MAKE) test-unit test-checked test-integration test-threads

test-unit:
	@$(MAKE) -j$(JOBS) -Otarget FLAVOUR=asan run-unit

# The property tests, where every model and every set is checked as it is found.
CHECKED_UNITS := $(filter test_sat test_satisfy test_maxsat test_engine test_query_sets test_query_single,\
	$(notdir $(UNIT_PROGRAMS)))
test-checked:
	@$(MAKE) -j$(JOBS) -Otarget FLAVOUR=check $(CHECKED_UNITS:%=build/check/unit/%.run)

test-integration:
	@$(MAKE) -j$(JOBS) FLAVOUR=asan all
	ATMS_BUILD=build/asan $(PYTEST) -n $(JOBS) tests/integration

test-threads:
	@$(MAKE) -j$(JOBS) -Otarget FLAVOUR=tsan all $(THREADED_UNITS:%=build/tsan/unit/%.run)
	ATMS_BUILD=build/tsan $(PYTEST) -n $(JOBS) tests/integration -m threads

C_FILES := $(call files,core protocol server clients tests docs,*.[ch])
TYPED_PYTHON := $(call files,clients conf docs tests/lint,*.py)

# The analyser's own default, 225000, finds little more and takes four times as long.
TIDY_DEPTH ?= 20000
TIDY_FLAGS = $(DIALECT) -DATMS_CHECK -Iclients/c -Xclang -analyzer-config -Xclang max-nodes=$(TIDY_DEPTH)

build/tidy/%.ok: %.c .clang-tidy $(filter %.h,$(C_FILES))
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(TIDY_FLAGS) 2>$@.log || { cat $@.log; exit 1; }
	@touch $@

lint: ## check layout, the direction of includes, clang-tidy, flake8 and mypy
	@$(PYTHON) -B tests/lint/includes.py
	@clang-format --dry-run -Werror $(C_FILES)
	@$(MAKE) -s -k -j$(JOBS) $(patsubst %.c,build/tidy/%.ok,$(filter %.c,$(C_FILES)))
	$(PYTHON) -m flake8
	$(PYTHON) -m mypy --strict --cache-dir build/mypy $(TYPED_PYTHON)

format: ## lay out the C files
	@clang-format -i $(C_FILES)
