"""Measures Piecewise beside Vital, and draws one spectrogram. `cargo xtask compare` runs it.

Vital runs at its default oversampling. Where it has several ways to a sound, its best one counts.
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from measures import RATE_HZ, WINDOW, Samples, aliasing, side_tones, tracked_cycles
from scipy.signal import spectrogram  # type: ignore[import-untyped]
from synths import Ours, Vital

A4, C7, C8 = 69, 96, 108
ours = partial(Ours, sys.argv[1])

CYCLE = np.arange(2048) / 2048
SINE, FALLING_SAW = np.sin(2 * np.pi * CYCLE), 1 - 2 * ((CYCLE + 0.5) % 1)
SQUARE = np.where(CYCLE < 0.5, 1.0, -1.0)
SYNC, BEND, SQUEEZE, PULSE, FM, RING = 1, 4, 5, 6, 7, 10
SOFT_CLIP, HARD_CLIP, FOLD = 0, 1, 2
SIX_HZ = {"lfo_1_sync": 0, "lfo_1_frequency": np.log2(6)}
SILENT_OSC_2 = {"osc_2_on": 1.0, "osc_2_level": 0.0, "osc_2_transpose": 12.0}
SLOW_RAMP = [(0.0, 0.0), (0.25, 0.0), (0.3, 1.0), (1.0, 1.0)]


def hz(key: float) -> float:
    return float(440 * 2 ** ((key - 69) / 12))


def warped(kind: int, amount: float) -> dict[str, float]:
    return {"osc_1_distortion_type": kind, "osc_1_distortion_amount": amount}


def synced(ratio: float) -> dict[str, float]:
    return warped(SYNC, 0.5 + np.log2(ratio) / 8)


def driven(kind: int) -> dict[str, float]:
    """At this level, Vital's folded sine has the same harmonics as ours, to 1 dB."""
    drive = {"distortion_on": 1.0, "distortion_drive": 18.0, "osc_1_level": 1.0}
    return drive | {"distortion_type": kind}


STILL = [
    ("Saw", "", Vital()),
    ("Sync at 2.37", "osc1_sync=2.37", Vital(synced(2.37))),
]
SHAPED = [
    (
        "Sine folded at 18 dB",
        "osc1_shape=sine osc1_shaper=fold osc1_drive=18",
        Vital(driven(FOLD), [SINE]),
    ),
    (
        "Sine clipped at 18 dB",
        "osc1_shape=sine osc1_shaper=clip osc1_drive=18",
        Vital(driven(HARD_CLIP), [SINE]),
    ),
    (
        "Saw soft-clipped at 18 dB",
        "osc1_shaper=soft osc1_drive=18",
        Vital(driven(SOFT_CLIP)),
    ),
    ("Saw, Bend", "osc1_warp_mode=bend osc1_warp=60", Vital(warped(BEND, 0.8))),
    (
        "Saw, Squeeze",
        "osc1_warp_mode=squeeze osc1_warp=60",
        Vital(warped(SQUEEZE, 0.8)),
    ),
    (
        "Saw, Mirror (Vital: Bend)",
        "osc1_warp_mode=mirror osc1_warp=60",
        Vital(warped(BEND, 0.8)),
    ),
    (
        "Saw, Skew (Vital: Bend)",
        "osc1_warp_mode=skew osc1_warp=60",
        Vital(warped(BEND, 0.8)),
    ),
    (
        "FM of a saw by a sine",
        "fm=50 osc2_shape=sine osc2_octave=1",
        Vital(warped(FM, 0.25) | SILENT_OSC_2, [None, SINE]),
    ),
    (
        "Ring of two saws",
        "ring=100 osc2_octave=1",
        Vital(warped(RING, 1) | SILENT_OSC_2),
    ),
]
# A still fold is summed as harmonics where that is cheaper, so a moving one is timed as well.
MOVING_FOLD = (
    "Sine folded at 18 ± 3 dB, at 6 Hz",
    (
        "osc1_shape=sine osc1_shaper=fold osc1_drive=18 lfo1_rate=6 "
        "mod7_source=lfo1 mod7_target=osc1_drive mod7_amount=10"
    ),
    Vital(driven(FOLD) | SIX_HZ, [SINE], [("lfo_1", "distortion_drive", 0.1, True)]),
)


def still_db(synth: Ours | Vital, key: int) -> float:
    samples = synth.play(key, 2.5)[0][RATE_HZ // 2 : 2 * RATE_HZ]
    assert samples.std() > 1e-3, f"{synth} is silent"
    return aliasing(samples, hz(key))[0]


def moving_db(
    synth: Ours | Vital,
    key: int,
    plan: Callable[[Samples], Samples] | None = None,
    span_s: tuple[float, float] = (0.4, 1.6),
    guard_hz: float = 200,
) -> float:
    """`plan` gives the rough pitch at each time, in semitones from the key, if the pitch moves."""
    samples = synth.play(key, 2.1)[0][: 2 * RATE_HZ]
    times = np.arange(len(samples)) / RATE_HZ
    cycles = hz(key) * times
    if plan:
        cycles = tracked_cycles(samples, hz(key) * 2 ** (plan(times) / 12))
        # A routing that does not reach the pitch must not pass for a clean one.
        reached = np.ptp(np.log2(np.diff(cycles)[RATE_HZ // 2 : -RATE_HZ // 2])) * 12
        assert abs(reached - max(np.ptp(plan(times)), 1)) < 0.2, f"{synth}: {reached}"
    return side_tones(samples, cycles, span_s, guard_hz)


def motion_rows() -> list[
    tuple[str, Ours, list[Vital], Callable[[Ours | Vital], float]]
]:
    def lfo(target: str, amount: float) -> str:
        return f"lfo1_rate=6 mod1_source=lfo1 mod1_target={target} mod1_amount={amount}"

    def swung(settings: dict[str, float], destination: str, amount: float) -> Vital:
        return Vital(SIX_HZ | settings, routes=[("lfo_1", destination, amount, True)])

    def ramped(destination: str, amount: float) -> Vital:
        slow = {"lfo_1_sync": 0.0, "lfo_1_frequency": -2.0}
        return Vital(
            slow, routes=[("lfo_1", destination, amount, False)], lfo=SLOW_RAMP
        )

    two_saws = {
        "osc_2_on": 1.0,
        "osc_2_destination": 0.0,
        "osc_1_random_phase": 0.0,
        "osc_2_random_phase": 0.0,
        "osc_1_phase": 0.0,
    }
    pluck = {
        "filter_1_on": 1.0,
        "filter_1_style": 1.0,
        "filter_1_cutoff": 90.2,
        "filter_1_resonance": 0.0,
        "env_2_attack": 0.18,
        "env_2_decay": 0.74,
        "env_2_sustain": 0.0,
    }
    on_c7 = partial(moving_db, key=C7)
    return [
        (
            "Vibrato of ±50 cents",
            ours(lfo("pitch", 10.206)),
            [
                swung({}, "osc_1_tune", 0.5),
                swung({}, "voice_tune", 0.5),
                swung({}, "osc_1_transpose", 1 / 96),
            ],
            partial(on_c7, plan=lambda times: 0 * times),
        ),
        (
            "Glide of an octave in 0.2 s",
            ours("voice_mode=legato glide=0.2", 12),
            [
                ramped("osc_1_transpose", 12 / 96),
                ramped("voice_transpose", 12 / 96),
            ],
            partial(
                moving_db,
                key=93,
                plan=lambda times: 12 * np.clip((times - 1) / 0.2, 0, 1),
                span_s=(1.02, 1.18),
            ),
        ),
        (
            "Pulse width, ±35%",
            ours(lfo("width", 35) + " osc1_shape=pulse"),
            [
                replace(swung(two_saws, "osc_2_phase", 0.7), waves=[None, FALLING_SAW]),
                replace(
                    swung(warped(PULSE, 0.5), "osc_1_distortion_amount", 0.7),
                    waves=[SQUARE],
                ),
            ],
            on_c7,
        ),
        (
            "Sync, 2.5 ± 0.4",
            ours(lfo("osc1_sync", 0.4 / 0.15) + " osc1_sync=2.5"),
            [swung(synced(2.5), "osc_1_distortion_amount", np.log2(2.9 / 2.1) / 8)],
            on_c7,
        ),
        (
            "Filter pluck",
            ours(
                "filter_mode=lp24 cutoff=1500 filter_env=3.5 mod_attack=0.001 mod_decay=0.3"
            ),
            [
                Vital(
                    pluck | {"filter_1_model": model, "osc_1_level": level},
                    routes=[("env_2", "filter_1_cutoff", 42 / 128, False)],
                )
                for model in (0.0, 2.0, 3.0)
                for level in (0.7, 0.1)
            ],
            partial(on_c7, span_s=(0, 0.16), guard_hz=400),
        ),
    ]


def ns_a_frame(pair: tuple[Ours, Vital], key: int) -> Samples:
    """A row for each turn that the two take. Ours includes starting up and writing a file."""
    own, vital = pair
    turns = [(own.play(key, 20)[1] / 20, vital.play(key, 2)[1] / 2) for _ in range(7)]
    return np.asarray(np.divide(turns, RATE_HZ / 1e9), dtype=float)


def print_row(*cells: str) -> None:
    print("| " + " | ".join(cells).replace(" -", " −") + " |", flush=True)


def print_heading(*cells: str) -> None:
    print()
    print_row(*cells)
    print("|---" * len(cells) + "|")


def print_cleanness() -> None:
    for rows, name, high in [(STILL, "C8", C8), (SHAPED, "C7", C7)]:
        print_heading(f"Aliasing at A4 / {name}, in dB", "Piecewise", "Vital")
        for label, settings, vital in rows:
            synths: list[Ours | Vital] = [ours(settings), vital]
            print_row(
                label,
                *(f"{still_db(s, A4):.0f} / {still_db(s, high):.0f}" for s in synths),
            )

    print_heading("Side tones of a saw, in dB", "Piecewise", "Vital")
    for label, own, vitals, measure in motion_rows():
        print_row(label, f"{measure(own):.0f}", f"{min(map(measure, vitals)):.0f}")


def print_times() -> None:
    """A machine's speed drifts, so each ratio is between neighbouring turns, and the median counts."""
    print_heading(
        "Our time for one note against Vital's, at A4 / C7",
        "1 copy",
        "7 copies",
        "Vital's fastest turn, in ns a frame",
    )
    for label, settings, vital in [*STILL, *SHAPED, MOVING_FOLD]:
        cells, fastest = [], np.inf
        for copies in (1, 7):
            unison = {f"osc_{n}_unison_voices": float(copies) for n in (1, 2)}
            pair = (
                ours(f"{settings} unison={copies}"),
                replace(vital, settings=vital.settings | unison),
            )
            runs = [ns_a_frame(pair, key).T for key in (A4, C7)]
            ratios = [np.median(own / rival) for own, rival in runs]
            cells.append(" / ".join(f"{ratio:.2f}×" for ratio in ratios))
            fastest = min(fastest, *(rival.min() for _, rival in runs))
        print_row(label, *cells, f"{fastest:.0f}")


def draw_glide(
    title: str, settings: str, vital: Vital, file_name: str, octaves: int = 3
) -> None:
    """Spectrograms of the two, as a note rises to C7."""
    leap = 12 * octaves
    rise = [(0.0, 0.0), (0.25, 0.0), (0.75, 1.0), (1.0, 1.0)]
    slow = {"lfo_1_sync": 0.0, "lfo_1_frequency": -2.0}
    synths: dict[str, Ours | Vital] = {
        "Vital, oversampled twice": Vital(
            vital.settings | slow,
            vital.waves,
            [("lfo_1", "osc_1_transpose", leap / 96, False)],
            rise,
        ),
        "Piecewise": ours(f"{settings} voice_mode=legato glide=2", leap),
    }
    figure, row = plt.subplots(
        1, 2, figsize=(10, 3.6), sharey=True, layout="constrained"
    )
    for axes, (name, synth) in zip(row, synths.items(), strict=True):
        samples = synth.play(C7 - leap, 3.4)[0][
            round(0.7 * RATE_HZ) : round(3.3 * RATE_HZ)
        ]
        bins, times, power = spectrogram(
            samples, RATE_HZ, WINDOW, 4096, 3840, detrend=False
        )
        levels = 10 * np.log10(power / power.max() + 1e-30)
        extent = (times[0], times[-1], 0, bins[-1] / 1e3)
        image = axes.imshow(
            levels,
            "magma",
            origin="lower",
            aspect="auto",
            extent=extent,
            vmin=-130,
            vmax=0,
        )
        axes.set(title=name, xlabel="seconds", ylim=(0, 20))
    row[0].set_ylabel("kHz")
    figure.colorbar(image, ax=row, label="dB")
    figure.suptitle(title)
    path = Path(__file__).parents[2] / "docs/images" / file_name
    figure.savefig(path, dpi=100, metadata={"Software": None})
    print(f"\nWrote {path}")


if __name__ == "__main__":
    print_cleanness()
    print_times()
    draw_glide(
        "A sine folded at 18 dB glides from C4 to C7", *SHAPED[0][1:], "compare.png"
    )
