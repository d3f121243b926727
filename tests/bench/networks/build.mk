BENCHMARKS += bench-networks

.PHONY: bench-networks
bench-networks: $(OUT)/atmsd ## time the reliability of meshes of links that may fail
	@ATMS_BUILD=$(OUT) PYTHONPATH=tests/bench $(PYTHON) -B tests/bench/networks/run.py
