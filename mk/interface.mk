# Holds the library to the interface that programs were built against.

.PHONY: test-interface record-interface
TESTS += test-interface

test-interface: $(STAGE)/lib/libnuexact.so
	@scripts/need.sh python3 python3
	@scripts/need.sh readelf binutils
	CC="$(CC)" python3 tests/interface/snapshot.py
	python3 tests/interface/symbols.py $<

record-interface: ## Record additions to the C interface
	CC="$(CC)" python3 tests/interface/snapshot.py --record
