BENCHMARKS += bench-python

.PHONY: bench-python
bench-python: $(OUT)/atmsd ## time the Python client beside a bare socket
	@PYTHONPATH=clients/python ATMSD=$< $(PYTHON) -B tests/bench/python/client.py
