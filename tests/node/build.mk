# Public JavaScript tools against the daemon. Other builds of Node.js come with their own npm, and
# clash with Debian's.
PACKAGES.test-node += python3-pytest $(if $(shell command -v npm),,nodejs npm)

build/node/node_modules/.package-lock.json: tests/node/package.json tests/node/package-lock.json
	@mkdir -p build/node
	@cp $^ build/node
	cd build/node && npm ci --ignore-scripts --no-audit --no-fund

.PHONY: test-node
test-node: build/node/node_modules/.package-lock.json ## try a generated TypeScript client, and vscode-jsonrpc
	@$(MAKE) -j$(JOBS) all
	ATMS_BUILD=$(OUT) PYTHONPATH=tests/integration $(PYTEST) tests/node
