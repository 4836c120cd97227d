"""Where each technique shows. To measure a new one anywhere but in plain `solve`, add it to SHOWN_BY."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from tiers import SUITE

SMALL = ("paper", "device")


@dataclass(frozen=True)
class Setting:
    # `proofs` times `solve`, and `formulas` times `encode` and a solver at the optimum and one below.
    # `plans` is `solve` at a fixed effort, on all instances whether they are proven or not.
    # `certificates` times `solve` with a VeriPB certificate, which must have no gap.
    kind: Literal["proofs", "formulas", "plans", "certificates"]
    options: str = ""
    tiers: tuple[str, ...] = (*SUITE, "routed")
    # A dear setting keeps to the instances whose names match this.
    only: str = ""

    @property
    def command(self) -> str:
        """What the rows call it."""
        commands = {"formulas": "encode", "certificates": "solve --proof-format veripb"}
        words = [commands.get(self.kind, "solve"), self.options]
        is_of_one_tier = self.kind == "plans" and len(self.tiers) == 1
        return " ".join(words).strip() + (f" on {self.tiers[0]}" if is_of_one_tier else "")


SETTINGS = {
    "solve": Setting("proofs"),
    "hard": Setting("proofs", "--effort 10", only="grid-8x8-t1[26]"),
    "shapes": Setting("proofs", "--engine auto", ("shapes",)),
    "corridors": Setting("proofs", "--effort 5", ("corridors",)),
    "cliques": Setting("proofs", "--effort 2 --objective depth", ("shapes",), "clique"),
    "depth": Setting("proofs", "--objective depth", SMALL),
    "least-depth": Setting("proofs", "--effort 10 --objective depth", ("routed",)),
    "sat-compact": Setting("proofs", "--engine sat --encoding compact", ("device",)),
    "cbs": Setting("proofs", "--engine cbs", SMALL),
    "colours-long": Setting("plans", "--effort 1", ("colours",)),
    "cbs-slides": Setting("proofs", "--engine cbs --moves mapf --objective swaps", ("mapf", "puzzles")),
    "cbs-mapf": Setting("proofs", "--engine cbs --moves mapf", ("mapf",)),
    "clocks": Setting("formulas", "--encoding clocks", SMALL),
    "compact": Setting("formulas", "--encoding compact", SMALL),
    "compact-depth": Setting("formulas", "--encoding compact --objective depth", SMALL),
    "bounds": Setting("plans", "--effort 10", ("routed",), r"-(27|40)-"),
    "veripb": Setting("certificates", "", SMALL),
    "veripb-hard": Setting(
        "certificates", "--effort 5", ("frontier", "routed"), r"random|tree|grid-[456]x|(qv|qaoa)-(12|20)|27-qaoa-27"
    ),
    "veripb-long": Setting("certificates", "--effort 15", ("frontier", "routed"), r"tree|grid-5x|27-(qft|qv|qaoa)-12"),
    "first": Setting("plans", "--effort 0"),
    "first-colours": Setting("plans", "--effort 0", ("colours",)),
    "first-mapf": Setting("plans", "--effort 0 --moves mapf", ("mapf",)),
    "routed": Setting("plans", "--effort 0.1", ("routed",)),
    "routed-long": Setting("plans", "--effort 1", ("routed",)),
    "sparse": Setting("plans", "--effort 0.1", ("sparse",)),
    "large": Setting("plans", "--effort 1", ("large",)),
    "wide-grids": Setting("plans", "--effort 0.1", ("wide-grids",)),
    "limited": Setting("plans", "--effort 0.1 --depth 50", ("routed",)),
    "shallow": Setting("plans", "--effort 0.1 --objective depth", ("routed",)),
    "shallow-grids": Setting("plans", "--effort 0.1 --objective depth", ("grids",)),
    "shallow-lattices": Setting("plans", "--effort 0.1 --objective depth", ("lattices",)),
    "costs": Setting("plans", "--effort 0.1 --objective sum-of-costs", ("routed",)),
    "weight": Setting("formulas", "--objective weight --encoding compact", ("weighted", "calibrated")),
}

DEFAULT = "solve"
# Some settings, and the techniques that are measured in each of them.
SHOWN_BY = {
    "solve depth": "sat",
    "depth": "cbs",
    "least-depth": "trimming",
    "hard": "shortlist",
    "corridors": "corridors-first backwards",
    "sat-compact": "finder compact-fixing",
    "cbs": "cbs-prefix-bound cbs-symmetry",
    "cbs-slides": "cbs-second-order",
    "cbs-mapf": "cbs-dependencies",
    "veripb": "group-landmarks tree-fixing",
    "veripb-hard": "cut-pool",
    "veripb-long": "probing",
    "solve veripb": "precedence-cuts",
    "bounds": "branch-and-cut",
    "shapes": "closed-form-plans",
    "cliques": "involutions",
    "first": "cycle-bound pair-bound savings-bound descent polishing",
    "first-colours": "assignment",
    "first-mapf": "prioritised-planning",
    "routed": "improver rewriting balancing flattening",
    "routed-long costs": "halving",
    "sparse": "rerouting retiming",
    "colours-long": "free-swaps",
    "wide-grids": "straight-ways",
    "limited": "squeezing",
    "shallow": "annealing",
    "shallow-grids": "three-phases",
    "shallow-lattices": "bisection",
    "weight": "surcharges",
    "clocks": """analysis landmarks reduced-costs uncut-duals partners formula-parity
        precedence-clauses""",
    "compact": """backward-clauses neighbour-clauses occupancy-clauses route-clauses look-ahead
        early-steps no-undo triples formula-cycles""",
}


def settings_of(technique: str) -> list[str]:
    found = [name for names, shown in SHOWN_BY.items() if technique in shown.split() for name in names.split()]
    return found or [DEFAULT]
