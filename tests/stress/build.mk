# Stress tests of the whole daemon. ATMS_STRESS_SEED picks other random choices.

PACKAGES.stress += python3-pytest

.PHONY: test-stress stress

test: test-stress

test-stress:
	@$(MAKE) -j$(JOBS) FLAVOUR=asan build/asan/atmsd
	ATMS_BUILD=build/asan $(PYTEST) tests/stress
	@$(MAKE) -j$(JOBS) FLAVOUR=tsan build/tsan/atmsd
	ATMS_BUILD=build/tsan $(PYTEST) tests/stress -m threads

stress: ## run the long stress tests: kills, a crowd of clients, endless churn, a full disk, failover
	@$(MAKE) -j$(JOBS) FLAVOUR=release build/atmsd
	ATMS_STRESS=long ATMS_BUILD=build $(PYTEST) -s tests/stress
	@$(MAKE) -j$(JOBS) FLAVOUR=asan build/asan/atmsd
	ATMS_STRESS=long ATMS_BUILD=build/asan $(PYTEST) -s tests/stress -m threads
	@$(MAKE) -j$(JOBS) FLAVOUR=tsan build/tsan/atmsd
	ATMS_STRESS=long ATMS_BUILD=build/tsan $(PYTEST) -s tests/stress -m threads
