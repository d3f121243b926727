BENCHMARKS += bench-cluster

.PHONY: bench-cluster
bench-cluster: $(OUT)/atmsd ## time writes, labels and failover on PostgreSQL, beside SQLite
	@TMPDIR=/var/tmp ATMS_BUILD=$(OUT) PYTHONPATH=tests/integration $(PYTHON) -B tests/bench/cluster/run.py
