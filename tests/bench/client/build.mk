BENCHMARKS += bench-client

$(OUT)/bench/client: $(OUT)/obj/tests/bench/client/client.o $(OUT)/libatms.a
	@mkdir -p $(@D)
	@$(LINK) $^ -o $@

.PHONY: bench-client
bench-client: $(OUT)/bench/client $(OUT)/atmsd ## time libatms beside a raw socket
	@tests/bench/client/run.sh $(OUT)
