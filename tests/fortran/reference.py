"""Writes the reference values into a folder, as text that Fortran's list-directed input reads.

Each file starts with its number of cases. Nested lists are flattened in their own order, so that
a matrix goes row by row.
"""

import json
import sys
from pathlib import Path

REFERENCE = Path(__file__).resolve().parents[1] / "reference"
MODEL = ("flavors", "#energies", "mass_matrix", "nsi", "antineutrino", "energies", "probabilities")
# "#name" stands for the length of a list.
FIELDS = {
    "constant": ("flavors", "hamiltonian", "baseline", "phase", "probabilities", "operator"),
    "slabs": ("flavors", "#widths", "hamiltonians", "widths", "phase", "probabilities"),
    "matter": (*MODEL, "baseline", "density", "electron_fraction", "phases"),
    "earth": (*MODEL, "cos_zenith", "production_height", "detector_depth", "electron_fractions"),
}
PAPER = {
    "scenarios": ("hamiltonian_ev", "probabilities", "h", "u"),
    "earth": ("cos_zenith", "slabs_per_segment", "energies", "probabilities"),
}


def flat(value):
    return " ".join(map(flat, value)) if isinstance(value, list) else repr(value)


def write(path, cases, fields):
    values = [len(cases)]
    for case in cases:
        values += [len(case[field[1:]]) if field[0] == "#" else case[field] for field in fields]
    path.write_text("".join(flat(value) + "\n" for value in values))


def load(name):
    return json.loads((REFERENCE / f"{name}.json").read_text())


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for name, fields in FIELDS.items():
        write(folder / f"{name}.txt", load(name), fields)
    for name, fields in PAPER.items():
        three_flavors = [case for case in load("paper")[name] if case["flavors"] == 3]
        write(folder / f"paper_{name}.txt", three_flavors, fields)
