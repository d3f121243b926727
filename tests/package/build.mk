# Tests of make install, uninstall, dist and deb. They write only to build/ and scratch folders.

.PHONY: test-package

test: test-package

test-package:
	@$(MAKE) -j$(JOBS) FLAVOUR=release all man
	$(PYTEST) tests/package
