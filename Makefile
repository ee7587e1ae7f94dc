# `make help` lists the targets. Each file in mk/ adds the rules for one job.

PREFIX ?= /usr/local
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
export CARGO_TARGET_DIR

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
RELEASE := $(abspath $(CARGO_TARGET_DIR))/release
BUILD := $(CURDIR)/build
# An installed tree inside the checkout, against which every example and test is built.
STAGE := $(BUILD)/stage
VENV := $(BUILD)/venv

WARNINGS := -Wall -Wextra -Werror -pedantic
CFLAGS ?= -O2
CXXFLAGS ?= -O2
USE_NUEXACT := -I$(STAGE)/include -L$(STAGE)/lib -Wl,-rpath,$(STAGE)/lib -lnuexact -lm
HEADERS := $(wildcard include/*.h bindings/cpp/*.hpp bindings/globes/*.h)

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.PHONY: all help clean test lint bench FORCE

all: $(STAGE)/lib/libnuexact.so ## Build the library into build/stage

include $(sort $(wildcard mk/*.mk))

test: $(TESTS) ## Run every test, installing the tools that are missing
lint: $(LINTS) ## Run the formatters, linters and type checker

bench: ## Time the library beside its peers
	@for part in $(BENCHES); do $(MAKE) --no-print-directory $$part || exit; done

clean: ## Remove everything that was built
	rm -rf $(BUILD)
	$(CARGO) clean

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/\1|\2/p' $(MAKEFILE_LIST) | sort | awk -F'|' '{printf "%-16s %s\n", $$1, $$2}'
