# The MPI example, which must give the same scan on two ranks as on one.

.PHONY: test-mpi
TESTS += test-mpi

MPICC ?= mpicc
# For Open MPI in a container: as root, with fewer cores than ranks, with no ssh and no network.
MPIRUN ?= mpirun --allow-run-as-root --oversubscribe --bind-to none --timeout 120 \
	--mca plm isolated --mca pml ob1 --mca btl self,vader \
	--mca btl_vader_single_copy_mechanism none
SCAN := $(BUILD)/mpi/scan

$(SCAN): examples/mpi/scan.c $(STAGE)/lib/libnuexact.so
	@scripts/need.sh $(MPICC) openmpi-bin libopenmpi-dev
	@# openmpi-bin has mpicc, but not the header.
	@$(MPICC) -E -include mpi.h -x c /dev/null >/dev/null 2>&1 || scripts/need.sh mpi.h libopenmpi-dev
	@mkdir -p $(@D)
	$(MPICC) -std=c99 $(WARNINGS) $(CFLAGS) $< -o $@ $(USE_NUEXACT)

test-mpi: $(SCAN)
	$(MPIRUN) -n 1 $< >$<.serial
	$(MPIRUN) -n 2 $< >$<.parallel 2>$<.log || { cat $<.log >&2; exit 1; }
	grep 'ranks: 2$$' $<.log
	cmp $<.serial $<.parallel
