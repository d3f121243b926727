BENCHMARKS += bench-hard
PACKAGES.bench += cadical coinor-cbc toulbar2

.PHONY: bench-hard
bench-hard: $(OUT)/atmsd ## time hard searches on one core, beside CaDiCaL, CBC and toulbar2
	@ATMS_BUILD=$(OUT) PYTHONPATH=tests/bench:tests/bench/engines $(PYTHON) -B tests/bench/hard/run.py
