"""Times a piece of work beside its peer, taking turns so that both see the same machine."""
import os
import statistics
import subprocess
import time
from pathlib import Path
from typing import Callable

BUILD = Path(os.environ.get("POLESMITH_BUILD", Path(__file__).resolve().parents[2] / "build"))
POLESMITH = str(BUILD / "polesmith")


def output_of(*command: str, timeout_s: float = 600) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True, timeout=timeout_s).stdout


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def side_by_side(ours: Callable[[], object], peer: Callable[[], object], rounds: int) -> tuple[float, float]:
    """The median seconds of each."""
    times = [(seconds(ours), seconds(peer)) for _ in range(rounds)]
    return statistics.median(t[0] for t in times), statistics.median(t[1] for t in times)


def print_row(work: str, ours_s: float, peer: str, peer_s: float) -> None:
    ratio = peer_s / ours_s
    print(f"{work:<44} {ours_s * 1e3:10.2f} ms   {peer:<8} {peer_s * 1e3:10.2f} ms   {ratio:6.2f}x", flush=True)
