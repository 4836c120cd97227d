"""A card command: a tree of binary adders whose outputs are only ever forced to be true.

That suffices for an upper bound, and takes 7 clauses for a full adder where `--card adder` has 14.
"""

import sys
from itertools import combinations, count, product

header, constraint = sys.stdin.read().splitlines()
least, *literals, _ = map(int, constraint.split()[1:])
fresh = count(int(header.split()[2]) + 1)
clauses: list[list[int]] = []


def add(bits: list[int]) -> tuple[int, int]:
    """The sum and the carry of two or three bits."""
    total, carry = next(fresh), next(fresh)
    clauses.extend([-a, -b, carry] for a, b in combinations(bits, 2))
    for signs in product((-1, 1), repeat=len(bits)):
        if signs.count(-1) % 2:
            clauses.append([*(sign * bit for sign, bit in zip(signs, bits, strict=True)), total])
    return total, carry


def binary_sum(inputs: list[int]) -> list[int]:
    """The lowest bit is first."""
    if len(inputs) == 1:
        return inputs
    middle = len(inputs) // 2
    left, right = binary_sum(inputs[:middle]), binary_sum(inputs[middle:])
    digits: list[int] = []
    carried: list[int] = []
    for position in range(max(len(left), len(right))):
        bits = left[position : position + 1] + right[position : position + 1] + carried
        digit, *carried = add(bits) if len(bits) > 1 else bits
        digits.append(digit)
    return digits + carried


bound, digits = len(literals) - least, binary_sum([-literal for literal in literals])
for position, digit in enumerate(digits):
    if not bound >> position & 1:
        higher = [-digits[above] for above in range(position + 1, len(digits)) if bound >> above & 1]
        clauses.append([-digit, *higher])
print("p cnf", next(fresh) - 1, len(clauses))
for clause in clauses:
    print(*clause, 0)
