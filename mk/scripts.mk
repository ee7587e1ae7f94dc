# Linters for the Python and shell scripts.

.PHONY: lint-python lint-shell
LINTS += lint-python lint-shell

SCRIPTS = $(shell find .ci benches packaging scripts tests -name '$(1)' -not -path '*/target/*')

$(VENV)/bin/python:
	@scripts/need.sh python3 python3
	python3 -m venv $(VENV) || { rm -rf $(VENV); scripts/need.sh ensurepip python3-venv && python3 -m venv $(VENV); }

$(VENV)/bin/ruff: | $(VENV)/bin/python
	$(VENV)/bin/python -m pip install --quiet ruff==0.17.8 mypy==2.5.0 numpy

lint-python: $(VENV)/bin/ruff
	$(VENV)/bin/ruff check --no-cache
	$(VENV)/bin/ruff format --no-cache --check $(call SCRIPTS,*.py)
	$(VENV)/bin/mypy --strict --ignore-missing-imports --cache-dir $(BUILD)/mypy benches

lint-shell:
	@scripts/need.sh shellcheck shellcheck
	shellcheck -x .ci/run $(call SCRIPTS,*.sh)
