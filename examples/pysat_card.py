"""A card command from one of PySAT's encoders: `--card-command 'cardnet=python3 pysat_card.py cardnetwrk'`."""

import sys

from pysat.card import CardEnc, EncType

header, constraint = sys.stdin.read().splitlines()
least, *literals, _ = map(int, constraint.split()[1:])
inputs = [-literal for literal in literals]
cnf = CardEnc.atmost(inputs, len(inputs) - least, int(header.split()[2]), encoding=getattr(EncType, sys.argv[1]))
cnf.to_fp(sys.stdout)
