# The benchmarks of the core.

.PHONY: bench-core bench-nuoscprobexact
BENCHES += bench-core bench-nuoscprobexact

bench-core:
	$(CARGO) bench --locked --bench speed

$(VENV)/nuoscprobexact.installed: | $(VENV)/bin/python
	$(VENV)/bin/python -m pip install --quiet nuoscprobexact==1.13.0 numba scipy
	@touch $@

bench-nuoscprobexact: $(STAGE)/lib/libnuexact.so $(VENV)/nuoscprobexact.installed
	$(VENV)/bin/python benches/beside_nuoscprobexact.py $(STAGE)/lib/libnuexact.so
