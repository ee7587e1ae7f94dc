"""Writes tests/reference/globes.json as the words and numbers that replay.c reads."""

import json
from pathlib import Path

REFERENCE = Path(__file__).resolve().parents[1] / "reference" / "globes.json"

cases = json.loads(REFERENCE.read_text())
print(len(cases))
for case in cases:
    planes = case.get("rotation_order", [])
    print(case["flavors"], len(planes))
    for plane, phase in zip(planes, case.get("phase_order", []), strict=True):
        print(*plane, phase)
    print(len(case["parameters"]))
    for name, value in case["parameters"].items():
        print(name, value)
    print(len(case["calls"]))
    for call in case["calls"]:
        print(call["cp_sign"], call["energy"], call["filter_sigma"], len(call["lengths"]))
        for length, density in zip(call["lengths"], call["densities"], strict=True):
            print(length, density)
        for row in call["probabilities"]:
            print(*row)
