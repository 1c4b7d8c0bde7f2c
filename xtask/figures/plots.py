"""Draws the manual's plots and prints its aliasing table. `cargo xtask plots` runs it."""

import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from measures import RATE_HZ, Samples, aliasing, spectrum
from scipy.io import wavfile  # type: ignore[import-untyped]

IMAGES = Path(__file__).parents[2] / "docs/images"
OURS, OTHER, INK = "#0f9d8a", "#9aa3ad", "#30363d"


def tone(flags: str) -> tuple[Samples, Samples]:
    """The naive wave and ours from `piecewise tone`, after the filter has settled."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "tone.wav"
        command = [sys.argv[1], "tone", "--compare", *flags.split(), "-o", str(path)]
        subprocess.run(command, check=True)
        rate_hz, data = wavfile.read(path)
    frames = data[rate_hz // 4 :] / (32_768 if data.dtype == np.int16 else 1)
    return frames[:, 0].astype(float), frames[:, 1].astype(float)


def poly_blep(hz: float, frames: int) -> Samples:
    """A saw whose edge is rounded by a parabola over the sample on each side."""
    step = hz / RATE_HZ
    level = 2 * (np.arange(frames) * step % 1) - 1
    nearness = np.maximum(0, 1 - (1 - np.abs(level)) / (2 * step))
    return np.asarray(level - np.sign(level) * nearness**2)


def draw_spectrum(axes: Axes, samples: Samples, colour: str, floor_db: int) -> None:
    hz, power = spectrum(samples)
    axes.plot(hz / 1e3, 10 * np.log10(power + 1e-30), color=colour, linewidth=0.5)
    axes.set(xlim=(0, 24), ylim=(floor_db, 5), xlabel="kHz")


def save(figure: Figure, name: str) -> None:
    IMAGES.mkdir(exist_ok=True)
    figure.savefig(IMAGES / name, dpi=110, metadata={"Software": None})


def plot_comparison() -> None:
    hz = 1_661.22
    naive, ours = tone(f"--freq {hz} --bits float")
    waves = {"Naive": naive, "PolyBLEP": poly_blep(hz, len(ours)), "Piecewise": ours}
    figure, row = plt.subplots(
        1, 3, figsize=(10, 3.3), sharey=True, layout="constrained"
    )
    for axes, (name, samples) in zip(row, waves.items(), strict=True):
        draw_spectrum(axes, samples, OURS if samples is ours else OTHER, -170)
        axes.set_title(f"{name}: aliasing at {aliasing(samples, hz)[0]:.0f} dB")
    row[0].set_ylabel("dB")
    figure.suptitle("A saw on G#6 at 48 kHz")
    save(figure, "spectrum.png")


def plot_experiment() -> None:
    filters = {
        "Elliptic, 1 dB and 60 dB, order 8": "--order 8 --ripple 1 --stopband 60",
        "Bessel, order 4": "--filter bessel --order 4",
    }
    figure, rows = plt.subplots(
        2, 2, figsize=(10, 6), width_ratios=[1, 2], layout="constrained"
    )
    for (shape, levels), (name, flags) in zip(rows, filters.items(), strict=True):
        hz = 600 * np.pi
        naive, ours = tone(f"--freq {hz} --bits 16 {flags}")
        for samples, colour, label in [
            (naive, OTHER, "naive"),
            (ours, OURS, "filtered"),
        ]:
            shape.plot(
                samples[:64], ".-", color=colour, linewidth=1, markersize=3, label=label
            )
            draw_spectrum(levels, samples, colour, -140)
        shape.set(xlabel="samples", title=name, ylim=(-0.65, 0.65))
        shape.legend(loc="upper left", ncols=2, frameon=False)
        title = f"Aliasing: {aliasing(naive, hz)[0]:.0f} dB to {aliasing(ours, hz)[0]:.0f} dB"
        levels.set(ylabel="dB", title=title)
    save(figure, "experiment.png")


def print_table() -> None:
    pitches = [27.5, 440.0, 4_186.01, 8_372.02]
    print("| Wave | " + " | ".join(f"{hz:,.6g} Hz" for hz in pitches) + " |")
    print("|---" * (1 + len(pitches)) + "|")
    for wave in ["saw", "pulse --width 0.3", "triangle", "parabola", "saw --sync 2.37"]:
        cells = []
        for hz in pitches:
            flags = f"--shape {wave} --freq {hz} --seconds {8 if hz < 100 else 2} --bits float"
            rates = [44_100, 48_000, 96_000]
            figures = [
                aliasing(tone(f"{flags} --rate {rate}")[1], hz, rate) for rate in rates
            ]
            cells.append(
                "{:.0f} / {:.0f}".format(*np.max(figures, axis=0)).replace("-", "−")
            )
        print(f"| `{wave}` | " + " | ".join(cells) + " |")


if __name__ == "__main__":
    plt.rcParams.update(
        {"axes.spines.top": False, "axes.spines.right": False, "text.color": INK}
    )
    plot_comparison()
    plot_experiment()
    print_table()
