"""How many deliberate faults the unit tests catch: `python benchmarks/mutation.py [SEED] [COUNT]`.

Cosmic Ray (`pip install -r benchmarks/requirements.txt`) makes the faults, in copies of the
project. No stored result takes part. Read the survivors: some do not change behaviour.
"""

import difflib
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from cosmic_ray import plugins
from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code

ROOT = Path(__file__).parents[1]
LAYERS = ["parts", "simulation", "theory", "assessment"]
# These fail at once on floats, or only alter a type annotation, and would flatter the score.
TOO_EASY = re.compile("Shift|Bit(And|Or|Xor)|Invert|_Is(Not)?$")
SECONDS = 400  # after which a fault counts as caught, since it hangs; far more than the tests take


def every_mutation() -> list[tuple[Path, object, int]]:
    kinds = [plugins.get_operator(n) for n in plugins.operator_names() if not TOO_EASY.search(n)]
    operators = [kind() for kind in kinds if not kind.arguments()]
    found = []
    for path in sorted(path for layer in LAYERS for path in ROOT.glob(f"fishlib/{layer}/**/*.py")):
        nodes = list(ast_nodes(get_ast(path.read_text("utf-8"))))
        for operator in operators:
            places = [place for node in nodes for place in operator.mutation_positions(node)]
            found += [(path, operator, occurrence) for occurrence in range(len(places))]
    return found


def is_caught(path: Path, code: str) -> bool:
    """The tests of the file's own layer go first, since they are the likeliest to fail."""
    own = path.relative_to(ROOT / "fishlib").parts[0]
    layers = [own] if own == "assessment" else sorted(LAYERS, key=lambda layer: layer != own)
    folders = [f"tests/{layer}" for layer in layers]
    with tempfile.TemporaryDirectory() as copy:
        for part in ("fishlib", "tests", "data"):
            shutil.copytree(ROOT / part, Path(copy, part))
        for part in ("conftest.py", "pyproject.toml"):
            shutil.copy(ROOT / part, copy)
        Path(copy, path.relative_to(ROOT)).write_text(code, "utf-8")
        skipped = "stored" if own == "simulation" else "stored or test_workers"
        command = [
            sys.executable,
            "-m",
            "pytest",
            "-xq",
            "--tb=no",
            "-k",
            f"not ({skipped})",
            *folders,
        ]
        command += ["--hypothesis-profile=unshrunk"]  # any failure will do
        alone = os.environ | {"PYTHONPATH": copy, "OMP_NUM_THREADS": "1"}
        try:
            ran = subprocess.run(command, cwd=copy, env=alone, capture_output=True, timeout=SECONDS)
        except subprocess.TimeoutExpired:
            return True
        return ran.returncode != 0


def attempt(path: Path, operator: object, occurrence: int) -> bool:
    before = path.read_text("utf-8")
    after = mutate_code(before, operator, occurrence)
    if not (caught := is_caught(path, after)):
        change = difflib.unified_diff(before.splitlines(), after.splitlines(), n=0, lineterm="")
        print(path.relative_to(ROOT), *list(change)[2:], sep="\n", flush=True)
    return caught


if __name__ == "__main__":
    seed, count = (*map(int, sys.argv[1:]), *(1, 150)[len(sys.argv) - 1 :])
    untouched = ROOT / "fishlib/simulation/loop.py"  # whose layer runs the most tests
    if is_caught(untouched, untouched.read_text("utf-8")):
        sys.exit("The tests fail, or run out of time, with no fault put in.")
    sample = random.Random(seed).sample(every := every_mutation(), count)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        caught = sum(pool.map(lambda mutation: attempt(*mutation), sample))
    print(f"Caught {caught} of {count} faults, drawn from {len(every):,} with seed {seed}.")
