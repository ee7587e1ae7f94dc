# Builds and runs the programs in the README and docs/.

.PHONY: test-docs
TESTS += test-docs

# Spelled out, because mk/fortran.mk is read after this file.
DOCS_FORTRAN := $(BUILD)/fortran/optimized

test-docs: $(STAGE)/lib/libnuexact.so $(DOCS_FORTRAN)/wrapper.a cpp-tools need-julia
	$(JULIA_ENVIRONMENT) python3 tests/docs/samples.py $(STAGE) $(DOCS_FORTRAN) $(BUILD)/docs
