# A daemon that aborts when a query runs long without looking at its budget. The compiler counts the
# basic blocks that run, so the verdict does not depend on the machine's speed.

FLAGS.polling := -O2 -g1 -DNDEBUG

ifeq ($(FLAVOUR),polling)
$(OUT)/obj/core/%.o $(OUT)/obj/protocol/%.o: COMPILE += -fsanitize-coverage=trace-pc
$(OUT)/atmsd: $(call objects,tests/polling/watchdog.c)
$(OUT)/atmsd: LINK += -Wl,--wrap=budget_check,--wrap=budget_check_cancel,--wrap=budget_try
endif

.PHONY: test-polling
test: test-polling

test-polling:
	@$(MAKE) -j$(JOBS) FLAVOUR=polling build/polling/atmsd
	ATMS_BUILD=build/polling PYTHONPATH=tests/integration $(PYTEST) -n $(JOBS) tests/polling \
		tests/integration/test_full.py
