"""The designer beside scipy, as whole commands and in process; and every family at the highest order."""
import json
import statistics
import sys
from typing import Any

import numpy as np
from scipy import signal

from timing import BUILD, POLESMITH, output_of, print_row, seconds, side_by_side

CORNER_HZ, RATE_HZ = 1000, 48000
# At order 200 an elliptic filter needs a very deep stopband, or its poles come nearer the circle than double can tell.
FAMILIES = ["butterworth", "chebyshev1 ripple 1", "chebyshev2 atten 80", "elliptic ripple 0.01 atten 900", "bessel",
            "legendre", "halpern", "gaussian", "critical", "transitional blend 0.5", "ultraspherical alpha 1 ripple 1",
            "linkwitz-riley", "custom characteristic x^199(3x-2)/2+x/2"]
MATCHED = "matched pass 1000 stop 1001.25 ripple 1 atten 74.9"


def require_same(ours: Any, theirs: Any) -> None:
    hz = np.geomspace(10, 4 * CORNER_HZ, 100)
    ratio = signal.sosfreqz(ours, hz, fs=RATE_HZ)[1] / signal.sosfreqz(theirs, hz, fs=RATE_HZ)[1]
    if not abs(ratio - 1).max() < 1e-6:
        sys.exit(f"the responses differ by {abs(ratio - 1).max():.2g}")


def in_process(rounds: int, words: str) -> tuple[float, Any]:
    lines = output_of(str(BUILD / "tools/bench/bench_design"), str(rounds), "rate", str(RATE_HZ), *words.split())
    time_s, *rows = lines.splitlines()
    return float(time_s), np.loadtxt(rows, ndmin=2)


def compare_commands(order: int) -> None:
    ours = [POLESMITH, *f"design --family bessel --order {order} --freq {CORNER_HZ} --rate {RATE_HZ}".split(),
            "--format", "json"]
    peer = [sys.executable, "-c", "from scipy import signal; "
            f"print(signal.bessel({order}, {CORNER_HZ}, norm='mag', output='sos', fs={RATE_HZ}).tolist())"]
    require_same(json.loads(output_of(*ours))["sos"], json.loads(output_of(*peer)))
    ours_s, peer_s = side_by_side(lambda: output_of(*ours), lambda: output_of(*peer), 5)
    print_row(f"Bessel {order}, whole command", ours_s, "scipy", peer_s)


def compare_in_process(order: int, rounds: int = 10) -> None:
    def peer() -> Any:
        return signal.bessel(order, CORNER_HZ, norm="mag", output="sos", fs=RATE_HZ)

    words = f"family bessel order {order} freq {CORNER_HZ}"
    require_same(in_process(1, words)[1], peer())
    times = [(in_process(rounds, words)[0], seconds(lambda: [peer() for _ in range(rounds)]) / rounds)
             for _ in range(5)]
    ours_s, peer_s = (statistics.median(column) for column in zip(*times))
    print_row(f"Bessel {order}, in process", ours_s, "scipy", peer_s)


def time_highest_order(words: str) -> None:
    time_s, sos = in_process(1, f"family {words}")
    if len(sos) != 100:
        sys.exit(f"{words} gave {len(sos)} sections, not 100")
    print(f"{words.split()[0] + ' 200, in process':<44} {time_s * 1e3:10.2f} ms", flush=True)


def main() -> None:
    for order in (8, 50):
        compare_commands(order)
    for order in (8, 25, 50):
        compare_in_process(order)
    for family in FAMILIES:
        time_highest_order(f"{family} order 200 freq {CORNER_HZ}")
    time_highest_order(MATCHED)


if __name__ == "__main__":
    main()
