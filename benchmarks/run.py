"""Run the benchmark: python -m benchmarks.run [PART ...]"""

import sys

from benchmarks import explorers, product, site, solvers, theorems

PARTS = [solvers.single, solvers.many, solvers.noise, solvers.equilibria, theorems.theorems]
PARTS += [theorems.proofs]
PARTS += [product.verify, product.parallel, product.start, explorers.redraw, site.opening]

if __name__ == "__main__":
    known = {part.__name__: part for part in PARTS}
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"no part named {', '.join(unknown)}; they are {', '.join(known)}")
    for name in sys.argv[1:] or known:
        known[name]()
