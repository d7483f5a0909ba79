"""polesmith apply beside SoX: the same eight biquads on five minutes of stereo."""
import json
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

from timing import POLESMITH, output_of, print_row, side_by_side

RATE_HZ, SECONDS, ROUNDS = 48000, 300, 3


def write_input(path: Path, subtype: str, noisy_seconds: int) -> None:
    second = np.random.default_rng(0).uniform(-0.2, 0.2, (RATE_HZ, 2))
    with soundfile.SoundFile(path, "w", RATE_HZ, 2, subtype) as file:
        for elapsed in range(SECONDS):
            file.write(second * (elapsed < noisy_seconds))


def check(output: Path, source: Path, sos: list[list[float]]) -> None:
    want = signal.sosfilt(sos, soundfile.read(source, 2 * RATE_HZ)[0], axis=0)
    error = abs(soundfile.read(output, 2 * RATE_HZ)[0] - want).max()
    if error > 2 ** -15 or soundfile.info(output).frames != RATE_HZ * SECONDS:
        raise SystemExit(f"{output.name} is wrong, by {error}")


def run_afresh(output: Path, *command: str) -> None:
    """Some file systems flush a file that replaces another, which would time the disk."""
    output.unlink(missing_ok=True)
    output_of(*command)


def compare(folder: Path, work: str, subtype: str, noisy_seconds: int) -> None:
    source, ours, theirs, design = (folder / name for name in ("in.wav", "ours.wav", "sox.wav", "filter.json"))
    write_input(source, subtype, noisy_seconds)
    sos = json.loads(design.read_text())["sos"]
    apply = [POLESMITH, "apply", str(design), str(source), "-o", str(ours)]
    sox = ["sox", "--no-dither", str(source), str(theirs)] + [str(word) for row in sos for word in ["biquad", *row]]
    ours_s, sox_s = side_by_side(lambda: run_afresh(ours, *apply), lambda: run_afresh(theirs, *sox), ROUNDS)
    check(ours, source, sos)
    check(theirs, source, sos)
    output_of("time", "--format=%M", f"--output={folder / 'memory'}", *apply)
    megabytes = int((folder / "memory").read_text()) / 1000
    print_row(f"apply, {work} ({megabytes:.0f} MB)", ours_s, "SoX", sox_s)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        output_of(POLESMITH, "design", "--order", "16", "--freq", "4k", "--rate", str(RATE_HZ),
                  "-o", str(folder / "filter.json"))
        compare(folder, "16 bits", "PCM_16", SECONDS)
        compare(folder, "24 bits", "PCM_24", SECONDS)
        compare(folder, "float", "FLOAT", SECONDS)
        compare(folder, "float, silent after 1 s", "FLOAT", 1)


if __name__ == "__main__":
    main()
