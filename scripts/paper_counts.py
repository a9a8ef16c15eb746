#!/usr/bin/env python3
"""Holds the counts of claims in docs/experiments.md to the JSON of `aqm-cosim run papers`.

usage: scripts/paper_counts.py RESULTS.json
"""

import json
import sys
from collections import Counter
from pathlib import Path

MANUAL = Path(__file__).parent.parent / "docs" / "experiments.md"
# The columns of the manual's table, after the paper's name.
OUTCOMES = ("printed", "assumed", "contradiction", "lost_setup", "not_reproduced")


def main(path: str) -> int:
    results = json.loads(Path(path).read_text())
    papers = {each["name"]: each["paper"] for each in results["scenarios"]}
    counts: Counter[tuple[str, str]] = Counter()
    faults = []
    for claim in results["claims"]:
        if claim["standing"] == "holds":
            outcome = "assumed" if "assumes" in claim else "printed"
        else:
            outcome = claim.get("cause")
        if outcome is None:
            faults.append(f"{claim['scenario']}: no cause is given for: {claim['says']}")
        for paper in (papers[claim["scenario"]], "All"):
            counts[paper, outcome] += 1
    manual = MANUAL.read_text().splitlines()
    for paper in [*dict.fromkeys(papers.values()), "All"]:
        cells = [paper, *(str(counts[paper, outcome]) for outcome in OUTCOMES)]
        row = f"| {' | '.join(cells)} |"
        if row not in manual:
            faults.append(f"{MANUAL.name} lacks the row {row}")
    print("\n".join(faults) or f"The counts of claims are those of {MANUAL.name}.")
    return 1 if faults else 0


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit(main(sys.argv[1]))
