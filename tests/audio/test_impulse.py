"""polesmith impulse and the files of --out-dir, against scipy and closed forms."""
import subprocess

import numpy as np
import soundfile
from scipy import signal, stats

from support.command import PROGRAM
from support.filters import FilterTest

LOWPASS = signal.butter(6, 100, fs=48000, output="sos")


def notch(hz, width):
    c = np.cos(2 * np.pi * hz / 48000)
    return np.array([[1, -2 * c, 1, 1 + width, -2 * c, 1 - width]]) / (1 + width)


class Digital(FilterTest):
    def impulse(self, sos, *options):
        done = self.polesmith("impulse", self.save(sos), "-o", "ir.wav", *options)
        return soundfile.read(self.folder / "ir.wav")[0], done

    def test_the_default_length_cuts_off_120_db_and_little_more(self):
        faint_slow_tail = [[1, -0.99989, 0, 1, -0.9999, 0], [1, 0, 0, 1, -0.5, 0]]
        repeated_pole = [[1e-4, 0, 0, 1, -1.98, 0.9801]] * 20
        delay_then_ring = [[0, 0, 1, 1, 0, 0]] * 1020 + [[0, 0.01, 0, 1, -1.9, 0.99]]
        for sos in (LOWPASS, notch(50, 1e-4), faint_slow_tail, repeated_pole, delay_then_ring,
                    signal.cheby1(10, 1, [900, 1100], "bandpass", fs=48000, output="sos")):
            got, done = self.impulse(sos)
            want = signal.sosfilt(sos, signal.unit_impulse(4 * len(got)))
            self.assertEqual(done.stderr, "")
            self.assert_error_below(np.pad(got, (0, 3 * len(got))), want, -120)
            self.assertGreater(np.linalg.norm(want[len(got) // 2:]), 1e-6 * np.linalg.norm(want))
        info = soundfile.info(self.folder / "ir.wav")
        self.assertEqual((info.samplerate, info.channels, info.subtype), (48000, 1, "FLOAT"))

    def test_a_short_response_is_whole(self):
        self.assertEqual(list(self.impulse([0.25, 0.5, -0.125, 1, 0, 0])[0]), [0.25, 0.5, -0.125])

    def test_each_word_length_rounds_to_nearest(self):
        sos = signal.butter(2, 9000, fs=48000, output="sos")
        exact = signal.sosfilt(sos, signal.unit_impulse(40))
        for bits, subtype, want in (("16", "PCM_16", np.round(exact * 2 ** 15) / 2 ** 15),
                                    ("24", "PCM_24", np.round(exact * 2 ** 23) / 2 ** 23),
                                    ("32", "PCM_32", np.round(exact * 2 ** 31) / 2 ** 31),
                                    ("float", "FLOAT", exact.astype("f")), ("double", "DOUBLE", exact)):
            np.testing.assert_allclose(self.impulse(sos, "--bits", bits, "--length", 40)[0], want, rtol=0, atol=1e-16)
            self.assertEqual(soundfile.info(self.folder / "ir.wav").subtype, subtype)

    def test_lengths_in_time(self):
        for length, samples in (("2s", 96000), ("50ms", 2400), (".5 S", 24000), ("4097", 4097)):
            self.assertEqual(len(self.impulse(LOWPASS, "--length", length)[0]), samples)

    def test_step(self):
        got, done = self.impulse(LOWPASS, "--step")
        self.assert_error_below(got, signal.sosfilt(LOWPASS, np.ones(len(got))), -140)
        self.assertAlmostEqual(got[-1], 1, 5)
        self.assertEqual(done.stderr, "")

    def test_clipping_saturates_and_is_reported(self):
        got, done = self.impulse([1.5, -3, 0.5, 1, 0, 0], "--bits", 16)
        self.assertEqual(list(got * 32768), [32767, -32768, 16384])
        self.assertRegex(done.stderr, "2 samples were clipped.*--bits float")
        got, done = self.impulse([1.5, -3, 0.5, 1, 0, 0])
        self.assertEqual((list(got), done.stderr), ([1.5, -3, 0.5], ""))

    def test_the_warning_names_what_spoils_the_file(self):
        self.assertRegex(self.impulse(LOWPASS, "--length", "20ms")[1].stderr, "--length spoils")
        self.assertRegex(self.impulse(notch(50, 1e-5), "--length", 1024)[1].stderr, r"--length spoils.* at (49\.|50)")
        self.assertRegex(self.impulse(LOWPASS, "--bits", 16)[1].stderr, "16-bit PCM spoils.*--bits")
        self.assertRegex(self.impulse(LOWPASS, "--bits", 16, "--length", "1s")[1].stderr, "16-bit PCM spoils")
        self.assertEqual(self.impulse(LOWPASS, "--bits", 24, "--length", "1s")[1].stderr, "")
        rising_q = signal.cheby1(80, 1, 4000, fs=48000, output="sos")
        self.assertRegex(self.impulse(rising_q, "--length", "10s")[1].stderr, "rounding in the sections")

    def test_the_measurement_is_that_of_the_file(self):
        summary = self.json("impulse", self.save(LOWPASS), "--bits", 16, "-o", "ir.wav")
        got, hz = soundfile.read(self.folder / "ir.wav")[0], [summary["error_hz"]]
        ratio = signal.freqz(got, 1, hz, fs=48000)[1] / signal.sosfreqz(LOWPASS, hz, fs=48000)[1]
        self.assertAlmostEqual(summary["error_db"], abs(20 * np.log10(abs(ratio[0]))), 6)
        self.assertEqual(summary["frames"], len(got))

    def test_csv_and_json(self):
        name, want = self.save(LOWPASS), signal.sosfilt(LOWPASS, signal.unit_impulse(5000))
        table = self.table("impulse", name, "--length", 5000)
        np.testing.assert_allclose(table["time_s"], np.arange(5000) / 48000, rtol=1e-14)
        self.assert_error_below(table["amplitude"], want, -240)
        self.assertEqual(self.json("impulse", name, "--length", 5000)["samples"], list(table["amplitude"]))
        self.polesmith("impulse", name, "-o", "ir.csv")
        self.assertEqual((self.folder / "ir.csv").read_text(), self.polesmith("impulse", name).stdout)

    def test_a_pipe_gets_the_same_file(self):
        self.impulse(LOWPASS)
        piped = subprocess.run([PROGRAM, "impulse", "filter.json", "--format", "wav"], cwd=self.folder,
                               capture_output=True, check=True)
        self.assertEqual(piped.stdout, (self.folder / "ir.wav").read_bytes())

    def test_not_stable_needs_force(self):
        for sos in ([[1, 0, 0, 1, -1, 0]], [[1, 0, 0, 1, -1.01, 0]]):
            self.assertIn("--force", self.polesmith("impulse", self.save(sos), "-o", "no.wav", code=1).stderr)
            got, done = self.impulse(sos, "--force")
            self.assertIn("warning", done.stderr)
            self.assert_error_below(got, signal.sosfilt(sos, signal.unit_impulse(len(got))), -140)
        self.assertNotIn("no.wav", self.files())
        got, done = self.impulse([1, 0, 0, 1, -2, 0], "--force", "--length", 2000)
        self.assertTrue(np.isfinite(got).all() and "clipped" in done.stderr)

    def test_bad_requests_leave_the_old_file(self):
        name = self.save(LOWPASS)
        (self.folder / "ir.wav").write_text("old")
        for args, saying in ((["--length", 0], "one sample"), (["--length", "1.5"], "not a length"),
                             (["--length", "-4"], "not a length"), (["--length", "nan"], "not a length"),
                             (["--length", 2 ** 28 + 1], r"limit of 2\^28"), (["--length", "1e99s"], "limit"),
                             (["--bits", 12], "--bits"), (["--format", "csv", "--bits", 16], "--bits"),
                             (["--rate", 44100], "48000")):
            with self.subTest(args):
                self.assert_refused("impulse", name, "-o", "ir.wav", *args, saying=saying)
        self.assert_refused("impulse", self.save([1e-9, 0, 0, 1, -1 + 1e-9, 0]), "-o", "ir.wav", saying=r"2\^28")
        self.assert_refused("impulse", self.save(LOWPASS, 44100.5), "-o", "ir.wav", saying="csv")
        self.assert_refused("impulse", self.save(LOWPASS), "-o", "/dev/full", saying="free some space")
        self.assertEqual(self.files(), ["filter.json", "ir.wav"])
        self.assertEqual((self.folder / "ir.wav").read_text(), "old")


class Analog(FilterTest):
    def samples(self, sos, rate, *options):
        return self.table("impulse", self.save(sos, None), "--rate", rate, *options)["amplitude"]

    def test_a_pole_repeated_forty_times(self):
        got = self.samples([[0, 0, 1e6, 1, 2e3, 1e6]] * 20, 8000)
        self.assert_error_below(got, stats.gamma.pdf(np.arange(len(got)) / 8000, 40, scale=1e-3) / 8000, -220)

    def test_a_jump_and_an_impulse_that_passes_through(self):
        decay = np.exp(-np.arange(600) / 100)
        self.assert_error_below(self.samples([0, 1, 0, 0, 1, 10], 1000, "--length", 600),
                                np.concatenate([[1 - 0.005], -0.01 * decay[1:]]), -260)
        self.assert_error_below(self.samples([0, 1, 0, 0, 1, 10], 1000, "--length", 600, "--step"), decay, -260)

    def test_poles_far_apart(self):
        t = np.arange(3000) / 1000
        got = self.samples([[0, 0, 1, 0, 1, 1], [0, 0, 1e9, 0, 1, 1e9]], 1000, "--length", 3000, "--step")
        self.assert_error_below(got, 1 - (1e9 * np.exp(-t) - np.exp(-1e9 * t)) / (1e9 - 1), -240)

    def test_zeros_in_another_section_than_the_poles(self):
        got = self.samples([[1, 0, 4, 0, 0, 1], [0, 0, 1, 0, 1, 1], [0, 0, 1, 1, 1, 2]], 20, "--length", 400, "--step")
        self.assert_error_below(got, signal.step(([1, 0, 4], [1, 2, 3, 2]), T=np.arange(400) / 20)[1], -220)

    def test_a_high_order_has_the_spectrum_of_the_filter(self):
        for zeros, poles, k in (signal.cheby1(60, 1, 2000, analog=True, output="zpk"),
                                signal.butter(24, [3000, 3300], "bandpass", analog=True, output="zpk")):
            got = self.samples(signal.zpk2sos(zeros, poles, k, analog=True), 4000)
            want = signal.freqs_zpk(zeros, poles, k, 2 * np.pi * np.fft.rfftfreq(len(got), 1 / 4000))[1]
            self.assert_error_below(np.fft.rfft(got), want, -110)

    def test_what_cannot_be_sampled(self):
        name = self.save([0, 0, 2e4, 0, 1, 2e4], None)
        self.assert_refused("impulse", name, saying="--rate")
        self.assertRegex(self.polesmith("impulse", name, "--rate", 8000).stderr, "aliasing spoils.*raise --rate")
        self.assert_refused("impulse", self.save([1, 0, 0, 0, 1, 1], None), "--rate", 8000, saying="more zeros")


class OutDir(FilterTest):
    DESIGN = ["design", "--order", 6, "--freq", 100]
    NAMES = ["filter.json", "filter.sos", "filter.txt", "impulse.wav", "report.html", "response.csv", "response.svg",
             "step.wav"]

    def test_every_file_is_of_the_same_filter(self):
        self.polesmith(*self.DESIGN, "--rate", 48000, "--out-dir", "a/b")
        self.assertEqual(self.files(), ["a", "a/b"] + [f"a/b/{name}" for name in self.NAMES])
        folder = self.folder / "a/b"
        for name, drive in (("impulse.wav", signal.unit_impulse), ("step.wav", np.ones)):
            got = soundfile.read(folder / name)[0]
            self.assert_error_below(got, signal.sosfilt(LOWPASS, drive(len(got))), -140)
        hz, db = np.loadtxt(folder / "response.csv", delimiter=",", skiprows=1, usecols=(0, 1)).T
        want = signal.sosfreqz(np.loadtxt(folder / "filter.sos"), hz, fs=48000)[1]
        self.assert_error_below(10 ** (db / 20), abs(want), -180)

    def test_an_analog_filter_has_them_too(self):
        done = self.polesmith(*self.DESIGN, "--analog", "--out-dir", "out")
        self.assertEqual(self.files(), ["out"] + [f"out/{name}" for name in self.NAMES])
        self.assertNotIn("warning", done.stderr)

    def test_a_failure_changes_nothing(self):
        (self.folder / "out/step.wav").mkdir(parents=True)
        (self.folder / "out/filter.json").write_text("old")
        self.polesmith(*self.DESIGN, "--rate", 48000, "--out-dir", "out", code=2)
        self.polesmith(*self.DESIGN, "--rate", 48000, "--out-dir", "out/filter.json/inner", code=2)
        done = self.with_file_limit(20000, *self.DESIGN, "--rate", 48000, "--out-dir", "new/deep")
        self.assertEqual(done.returncode, 2)
        self.assertEqual(self.files(), ["out", "out/filter.json", "out/step.wav"])
        self.assertEqual((self.folder / "out/filter.json").read_text(), "old")
