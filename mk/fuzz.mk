# Fuzzing: a few fixed cases in `make test`, and new ones in `make fuzz`.

.PHONY: test-fuzz fuzz
TESTS += test-fuzz

FUZZ_TARGETS := $(basename $(wildcard tests/fuzz/*.c))
FUZZ_SECONDS ?= 600
FUZZ_FIRST_CASE ?= $(shell date +%s)000000
CHECKED := $(BUILD)/checked

$(addprefix $(BUILD)/c/,$(FUZZ_TARGETS)): $(wildcard tests/fuzz/*.h)

test-fuzz: $(addprefix $(BUILD)/sanitized/,$(FUZZ_TARGETS))
	for target in $^; do for set in avx512 avx2 scalar; do \
		NUEXACT_SIMD=$$set $$target 0 1000 || exit; done; done

# The library is built again with checks on integer overflow, and is preloaded over the staged one.
fuzz: $(addprefix $(BUILD)/c/,$(FUZZ_TARGETS)) ## Fuzz each target for FUZZ_SECONDS (600)
	CARGO_PROFILE_RELEASE_OVERFLOW_CHECKS=true CARGO_PROFILE_RELEASE_DEBUG_ASSERTIONS=true \
		$(CARGO) build --release --locked --lib --target-dir $(CHECKED)
	first=$(FUZZ_FIRST_CASE); for target in $^; do for set in avx512 avx2 scalar; do \
		first=$$((first + 1000000000)); \
		LD_PRELOAD=$(CHECKED)/release/libnuexact.so NUEXACT_SIMD=$$set \
			$$target $$first 1000000000 $$(($(FUZZ_SECONDS) / 3)) || exit; \
	done; done
