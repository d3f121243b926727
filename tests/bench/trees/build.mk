BENCHMARKS += bench-trees

.PHONY: bench-trees
bench-trees: $(OUT)/atmsd ## time labels and beliefs on fault trees, beside SCRAM
	@ATMS_BUILD=$(OUT) PYTHONPATH=tests/bench $(PYTHON) -B tests/bench/trees/run.py
	@ATMS_BUILD=$(OUT) PYTHONPATH=tests/bench $(PYTHON) -B tests/bench/trees/hard.py
