BENCHMARKS += bench-base

$(OUT)/bench/base: $(OUT)/obj/tests/bench/base/base.o $(OUT)/libdaemon.a
	@mkdir -p $(@D)
	@$(LINK) $^ $(DAEMON_LIBS) -o $@

.PHONY: bench-base
bench-base: $(OUT)/bench/base ## time writes, incremental labels, loads and opening a store
	@$<
