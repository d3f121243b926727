BENCHMARKS += bench-latency

$(OUT)/bench/latency: $(call objects,$(call files,tests/bench/latency,*.c))
	@mkdir -p $(@D)
	@$(LINK) $^ -o $@

.PHONY: bench-latency
bench-latency: $(OUT)/bench/latency $(OUT)/atmsd ## time writes, labels and the store beside ping
	@$^
