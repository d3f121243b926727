PACKAGES.test-web += python3-pytest chromium chromium-driver python3-selenium fonts-dejavu-core \
	bzip2 xz-utils zstd

.PHONY: test-web
test-web: ## drive the explorer in Chromium; screenshots go to build/screenshots
	@$(MAKE) -j$(JOBS) all
	ATMS_BUILD=$(OUT) PYTHONPATH=tests/integration $(PYTEST) tests/web
