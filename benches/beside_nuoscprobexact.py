"""Times the library beside NuOscProbExact with Numba, each on one thread.

Usage: beside_nuoscprobexact.py LIBRARY [stacks] [earth]
"""

import sys
import time
from collections.abc import Callable

import earth
import hamiltonians3nu
import hamiltonians4nu
import numba
import numpy as np
import oscprob2nu
import oscprob3nu
import oscprob4nu
from library import Array, Library

ANGLES = [0.310, 0.0224, 0.582]
DELTA = np.radians(217)
SPLITTINGS = [7.39e-5, 2.525e-3]
ZENITHS = np.linspace(-1, 0, 100)


def best_time(work: Callable[[], object], budget: float) -> float:
    times: list[float] = []
    while sum(times) < budget:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def row(label: str, points: int, ours: float, theirs: float) -> None:
    scale = 1e9 / points
    print(f"{label:<58} {ours * scale:10.2f} {theirs * scale:12.1f} {theirs / ours:8.1f}")


def stack(library: Library, n: int, peer: Callable[[Array, float], Array]) -> None:
    rng = np.random.default_rng(n)
    parts = rng.normal(size=(30_000, n, n)) + 1j * rng.normal(size=(30_000, n, n))
    matrices = np.ascontiguousarray(parts + parts.conj().swapaxes(1, 2))
    out = np.empty((len(matrices), n * n))
    if not abs(library.stack(matrices, 1.0, out) - peer(matrices, 1.0)).max() < 1e-8:
        raise RuntimeError("the two codes disagree")
    ours, theirs = np.inf, np.inf
    for _ in range(5):
        ours = min(ours, best_time(lambda: library.stack(matrices, 1.0, out), 0.05))
        theirs = min(theirs, best_time(lambda: peer(matrices, 1.0), 0.05))
    row(f"30,000 random matrices, {n} flavors", len(matrices), ours, theirs)


def grid(library: Library, n: int) -> None:
    """The peer gets 256 slabs a segment at three flavors, and at four the fewest that reach 1e-5."""
    sines = np.sqrt([ANGLES[0], ANGLES[2], ANGLES[1]])
    if n == 3:
        model, energies = library.model(ANGLES, [DELTA], SPLITTINGS), np.geomspace(1, 100, 100)
        vacuum = hamiltonians3nu.hamiltonian_3nu_vacuum_energy_independent(
            *sines, DELTA, *SPLITTINGS
        )
        peer, counts = earth.probabilities_3nu_earth, [256]
    else:
        model = library.model([*ANGLES, 0.1, 0.1, 0], [DELTA, 0, 0], [*SPLITTINGS, 1])
        vacuum = hamiltonians4nu.hamiltonian_4nu_vacuum_energy_independent(
            *sines, 0.1**0.5, 0.1**0.5, 0, DELTA, *SPLITTINGS, 1
        )
        energies = np.geomspace(300, 30_000, 100)
        peer, counts = earth.probabilities_4nu_earth, [64, 96, 128, 192, 256, 384, 512, 768]
    out = np.empty((len(ZENITHS), len(energies), n * n))
    # The peer refuses a chord of no length, so it is spared the last zenith.
    converged = library.earth(model, energies, ZENITHS, 1e-9, out)[:-1].copy()
    peer(vacuum, energies * 1e9, -0.5, 8)
    for slabs in counts:
        if slabs != counts[-1]:
            hardest = abs(peer(vacuum, energies * 1e9, -1.0, slabs) - converged[0]).max()
            if not hardest <= 1e-5:
                continue
        start = time.perf_counter()
        found = [peer(vacuum, energies * 1e9, zenith, slabs) for zenith in ZENITHS[:-1]]
        theirs, their_error = time.perf_counter() - start, abs(found - converged).max()
        if their_error <= 1e-5:
            break
    ours = best_time(lambda: library.earth(model, energies, ZENITHS, 1e-5, out), 1)
    errors = f"{abs(out[:-1] - converged).max():.0e} and {their_error:.0e}"
    row(f"Earth grid, {n} flavors, {slabs} slabs, errors {errors}", 10_000, ours, theirs)


def main() -> None:
    numba.set_num_threads(1)
    library, sections = Library(sys.argv[1]), sys.argv[2:] or ["stacks", "earth"]
    print(f"\n{'ns for a point':<58} {'nuexact':>10} {'the peer':>12} {'ratio':>8}")
    if "stacks" in sections:
        stack(library, 2, oscprob2nu.probabilities_2nu)
        stack(library, 3, oscprob3nu.probabilities_3nu)
        stack(library, 4, oscprob4nu.probabilities_4nu)
    if "earth" in sections:
        grid(library, 3)
        grid(library, 4)


if __name__ == "__main__":
    main()
