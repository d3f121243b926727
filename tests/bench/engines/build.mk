BENCHMARKS += bench-engines

.PHONY: bench-engines
bench-engines: $(OUT)/atmsd ## time diagnoses and nogoods, beside clasp
	@ATMS_BUILD=$(OUT) PYTHONPATH=tests/bench $(PYTHON) -B tests/bench/engines/run.py
