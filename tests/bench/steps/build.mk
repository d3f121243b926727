BENCHMARKS += bench-steps

.PHONY: bench-steps
bench-steps: $(OUT)/atmsd ## time an inference engine's steps on small and large bases of several shapes
	@$(PYTHON) -B tests/bench/steps/run.py
