# The benchmarks. Each folder here adds its target to BENCHMARKS.

PACKAGES.bench += python3 clasp scram

.PHONY: bench bench-chart
bench: ## run every benchmark in turn, beside other solvers where they are installed
	@$(MAKE) -j$(JOBS) all
	@for name in $(sort $(BENCHMARKS)); do echo; echo "== $$name"; $(MAKE) -j1 $$name || exit 1; done

bench-chart: ## redraw the manual's chart from the last benchmarks
	$(PYTHON) -B tests/bench/chart.py > build/bench/chart.svg
	cp build/bench/chart.svg docs/images/performance.svg
