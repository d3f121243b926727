# The Python client. Its tests install it with pip, from the wheel and from a git URL.

PACKAGES.test += python3-venv python3-pip git
PACKAGES.wheel += python3

.PHONY: wheel
wheel: ## build the Python client's wheel in build/
	@mkdir -p build
	@PYTHONPATH=clients/python/backend $(PYTHON) -B -c \
		'import atms_build; print("build/" + atms_build.build_wheel("build"))'
