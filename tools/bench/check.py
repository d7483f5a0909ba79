"""check --each-line beside a Python loop over numpy.roots, and single verdicts at the limit of degree."""
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from timing import POLESMITH, print_row, side_by_side

LINES = 100_000
DEGREE = 8
LONG_DEGREE = 1024


def near_the_boundary(rng: np.random.Generator, domain: str) -> list[float]:
    """About half of these are stable, so the recurrence has to run to its end."""
    pairs = DEGREE // 2
    if domain == "s":
        upper = rng.uniform(-1, 0.2, pairs) + 1j * rng.uniform(0.1, 3, pairs)
    else:
        upper = rng.uniform(0.5, 1.1, pairs) * np.exp(1j * rng.uniform(0.1, 3, pairs))
    return list(np.poly(np.concatenate([upper, upper.conj()])).real.tolist())


def by_numpy(path: Path, domain: str) -> list[str]:
    verdicts = []
    with path.open() as lines:
        for line in lines:
            roots = np.roots([float(word) for word in line.split()])
            excess = roots.real.max() if domain == "s" else np.abs(roots).max() - 1
            verdicts.append("stable" if excess < 0 else "unstable")
    return verdicts


def by_polesmith(path: Path, domain: str) -> list[str]:
    command = [POLESMITH, "check", "--each-line", str(path), "--domain", domain]
    return subprocess.run(command, check=False, capture_output=True, text=True).stdout.split()[1::2]


def compare(work: str, rows: list[list[float]], domain: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "polynomials.txt"
        path.write_text("".join(" ".join(map(repr, row)) + "\n" for row in rows))
        answers: list[list[str]] = []
        ours_s, peer_s = side_by_side(lambda: answers.append(by_polesmith(path, domain)),
                                      lambda: answers.append(by_numpy(path, domain)), rounds=1)
    if answers[0] != answers[1]:
        raise SystemExit(f"{work}: the verdicts differ")
    print_row(work, ours_s, "numpy", peer_s)


def main() -> None:
    rng = np.random.default_rng(1)
    for domain in "sz":
        compare(f"{LINES:,} verdicts of degree {DEGREE} in {domain}",
                [near_the_boundary(rng, domain) for _ in range(LINES)], domain)
    for domain in "sz":
        compare(f"one verdict of degree {LONG_DEGREE:,} in {domain}",
                [rng.normal(size=LONG_DEGREE + 1).tolist()], domain)


if __name__ == "__main__":
    main()
