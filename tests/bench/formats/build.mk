BENCHMARKS += bench-formats

.PHONY: bench-formats
bench-formats: $(OUT)/atmsd ## time each reader on up to a million gates
	@ATMS_BUILD=$(OUT) PYTHONPATH=tests/integration $(PYTHON) -B tests/bench/formats/run.py
