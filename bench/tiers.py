"""The instances that a section runs on."""

from __future__ import annotations

import json
import random
import re
from pathlib import Path

from runner import ROOT, Failed, Tool, measure
from suite import family_of, instances

SUITE = ("paper", "device", "frontier")
# Tiers that are generated: their families, and the options of `generate`.
GENERATED = {
    "large": (["heavyhex-127-full", "grid-16x16-full", "grid-24x24-full"], []),
    "sparse": (["grid-16x16-t24", "grid-16x16-t48", "heavyhex-127-t20"], []),
    "colours": (["grid-12x12-c4", "grid-16x16-c8", "heavyhex-127-c4"], []),
    "shapes": (["path-1000-full", "star-4000-full", "clique-200-full"], []),
    "corridors": (["tree-20-full", "tree-22-full", "heavyhex-20-full"], []),
    "grids": (["grid-20x20-full", "grid-32x32-full"], []),
    "wide-grids": (["grid-32x32-full", "grid-48x48-full"], []),
    "lattices": (["heavyhex-433-full", "heavyhex-1121-full"], []),
    "puzzles": (["grid-3x3-t7-mapf", "grid-3x4-t7-mapf", "grid-3x4-t9-mapf", "grid-6x6-t10-mapf"], ["--moves", "mapf"]),
    "mapf": (
        [f"grid-{size}-t{tokens}-mapf" for size in ("8x8", "16x16") for tokens in (8, 12, 16, 24)],
        ["--moves", "mapf"],
    ),
}
# A weight is -3000 ln(1 - error), so these are an error of 0.7% and one of 99%.
USUAL, DEAD = 21, 13_816
DEAD_SHARE = 0.03


def tier(tool: Tool, name: str, fresh: int = 0) -> list[Path]:
    """With `fresh`, new instances of the same families, with that added to each seed. `routed` is renumbered."""
    if name == "routed":
        paths = sorted((ROOT / "examples/routed").glob("*.tok"))
        return [renumbered(tool, path, fresh + seed) for path in paths for seed in (1, 2, 3)] if fresh else paths
    if name == "weighted":
        paths = sorted((ROOT / "examples/weighted").glob("*.json"))
        return [redrawn(tool, path, fresh + 1) for path in paths] if fresh else paths
    if name == "calibrated":
        return [calibrated(tool, path, fresh + 1) for path in select(tool, ("routed",), "-(12|20)-")]
    if name in SUITE and not fresh:
        return instances(name)
    families, options = GENERATED.get(name) or (sorted(set(map(family_of, instances(name)))), [])
    return [tool.generate(family, fresh + seed, *options) for family in families for seed in (1, 2, 3)]


def renumbered(tool: Tool, path: Path, seed: int) -> Path:
    """The same instance with its vertices in another order, which changes every heuristic's choices."""
    text = path.read_text()
    cells, edges = re.findall(r"\((\d+),(\d+,\d+)\)", text), re.findall(r"\{(\d+),(\d+)\}", text)
    old = [vertex for vertex, _ in cells]
    new = dict(zip(old, random.Random(seed).sample(old, len(old)), strict=True))
    rows = [f"({new[vertex]},{colours})" for vertex, colours in cells]
    copy = tool.scratch / f"{path.stem.rpartition('-')[0]}-{seed}.tok"
    copy.write_text("\n".join(["V =", *rows, "E =", *(f"{{{new[u]},{new[v]}}}" for u, v in edges), ""]))
    return copy


def redrawn(tool: Tool, path: Path, seed: int) -> Path:
    """The same graph, with its weights and its goal shuffled."""
    instance, rng = json.loads(path.read_text()), random.Random(f"{seed} {path.stem}")
    weights = rng.sample([weight for *_, weight in instance["edges"]], len(instance["edges"]))
    instance["edges"] = [[u, v, weight] for (u, v, _), weight in zip(instance["edges"], weights, strict=True)]
    rng.shuffle(instance["goal"])
    copy = tool.scratch / f"{path.stem}-{seed}.json"
    copy.write_text(json.dumps(instance))
    return copy


def calibrated(tool: Tool, path: Path, seed: int) -> Path:
    """A layout to restore, with log-normal weights and a few dead couplings."""
    instance = json.loads(measure(tool.binary, "convert", path, "--format", "json").stdout)
    rng = random.Random(f"{seed} {path.stem}")
    for edge in instance["edges"]:
        edge.append(DEAD if rng.random() < DEAD_SHARE else max(1, round(USUAL * rng.lognormvariate(0, 0.5))))
    copy = tool.scratch / f"{path.stem}-{seed}.json"
    copy.write_text(json.dumps(instance))
    return copy


def select(tool: Tool, names: tuple[str, ...], only: str, fresh: int = 0, may_be_none: bool = False) -> list[Path]:
    """The instances of these tiers whose names match `only`."""
    found = [path for name in names for path in tier(tool, name, fresh) if re.search(only, path.stem)]
    if not found and not may_be_none:
        raise Failed(f"no instance of {', '.join(names)} matches {only!r}")
    return found


def family(name: str) -> str:
    """The name without its seed. The circuits of one size on one device are one family."""
    return re.sub(r"-(qft|qv|qaoa)-", "-", name).rpartition("-")[0]
