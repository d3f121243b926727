BENCHMARKS += bench-devices

.PHONY: bench-devices
bench-devices: $(OUT)/atmsd ## time sessions on devices with fault modes, and count test vectors
	@ATMS_BUILD=$(OUT) PYTHONPATH=tests/bench $(PYTHON) -B tests/bench/devices/run.py
