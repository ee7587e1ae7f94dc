# Building and installing the library.

.PHONY: install header

# Cargo knows what is out of date, and leaves the file alone if nothing is.
$(RELEASE)/libnuexact.so: FORCE
	@$(CARGO) build --release --locked --lib

INSTALLED := $(HEADERS) $(wildcard packaging/* bindings/fortran/*)

$(STAGE)/lib/libnuexact.so: $(RELEASE)/libnuexact.so $(INSTALLED)
	@packaging/install.sh "$(RELEASE)" "$(STAGE)" $(VERSION)

install: $(RELEASE)/libnuexact.so ## Install under DESTDIR and PREFIX
	packaging/install.sh "$(RELEASE)" "$(DESTDIR)$(PREFIX)" $(VERSION)

header: ## Write include/nuexact.h from src/ffi
	NUEXACT_WRITE_HEADER=1 $(CARGO) test --release --locked --test header

# build/c/examples/c/demo is made from examples/c/demo.c, and so on.
$(BUILD)/c/%: %.c $(wildcard tests/c/*.h) $(STAGE)/lib/libnuexact.so
	@mkdir -p $(@D)
	$(CC) -std=c99 $(WARNINGS) $(CFLAGS) -pthread $< -o $@ $(USE_NUEXACT)
