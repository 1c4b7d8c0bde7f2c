"""Measures the effects beside Vital's, and draws one spectrogram. `cargo xtask compare` runs it."""

from dataclasses import replace

import numpy as np
from compare import (
    A4,
    C7,
    FOLD,
    HARD_CLIP,
    SOFT_CLIP,
    draw_glide,
    driven,
    ours,
    print_heading,
    print_row,
    still_db,
)
from measures import RATE_HZ
from synths import Ours, Vital

# Vital's full note reaches its shaper at full scale, and ours 12 dB lower. So our 30 dB is its 18.
AS_HARD = "dist=on dist_drive=30"
SHAPERS = {"soft": SOFT_CLIP, "clip": HARD_CLIP, "fold": FOLD}

# Every band is at work, and our counts of voices and stages are Vital's.
EFFECTS = {
    "Distortion, soft at 18 dB": (
        "dist=on dist_shaper=soft dist_drive=18",
        {"distortion_on": 1.0, "distortion_drive": 18.0},
    ),
    "EQ": (
        "eq=on eq_low_cut=60 eq_low_gain=3 eq_bell1_gain=-3 eq_bell2_gain=3 eq_high_gain=-3",
        {"eq_on": 1.0, "eq_low_gain": 3.0, "eq_band_gain": -3.0, "eq_high_gain": 3.0},
    ),
    "Compressor, three bands": ("comp=on comp_mode=three-band", {"compressor_on": 1.0}),
    "Chorus": ("chorus=on chorus_voices=4 chorus_feedback=40", {"chorus_on": 1.0}),
    "Phaser": ("phaser=on phaser_stages=12", {"phaser_on": 1.0}),
    "Delay": ("delay=on", {"delay_on": 1.0}),
    "Reverb": ("reverb=on", {"reverb_on": 1.0}),
}
# The distortion's cost follows its input, so ours gets a hard one: four saws that differ left and
# right. The cost of Vital's effects does not, and `vita` plays only one note.
CHORD, STEREO = (4, 7, 12), "unison=2 spread=100"
TURNS, OUR_SECONDS, VITALS_SECONDS = 7, 30, 3


def print_distortion() -> None:
    print_heading("Aliasing of a distorted saw at A4 / C7, in dB", "Piecewise", "Vital")
    for shaper, kind in SHAPERS.items():
        synths: list[Ours | Vital] = [
            ours(f"{AS_HARD} dist_shaper={shaper}"),
            Vital(driven(kind)),
        ]
        cells = (f"{still_db(s, A4):.0f} / {still_db(s, C7):.0f}" for s in synths)
        print_row(shaper.capitalize(), *cells)


def added_ns(dry: Ours | Vital, wet: Ours | Vital, seconds: float) -> float:
    """The time for each frame that the effects add."""
    (before, dry_s), (after, wet_s) = dry.play(A4, seconds), wet.play(A4, seconds)
    assert not np.allclose(before[:RATE_HZ], after[:RATE_HZ]), f"{wet} has no effect"
    return (wet_s - dry_s) * 1e9 / (seconds * RATE_HZ)


def print_times() -> None:
    print_heading(
        "The time that it adds, in ns a frame",
        "Piecewise",
        "Vital",
        "Ours against Vital's",
        "Our share of a core",
    )
    every_one = (
        " ".join(settings for settings, _ in EFFECTS.values()),
        {name: x for _, vitals in EFFECTS.values() for name, x in vitals.items()},
    )
    own_dry = ours(STEREO, chord=CHORD)
    vital_dry = Vital({"osc_1_random_phase": 0.0})
    for label, (settings, vitals) in (EFFECTS | {"All seven": every_one}).items():
        own = replace(own_dry, settings=f"{STEREO} {settings}")
        vital = Vital(vital_dry.settings | vitals)
        turns = [
            (
                added_ns(own_dry, own, OUR_SECONDS),
                added_ns(vital_dry, vital, VITALS_SECONDS),
            )
            for _ in range(TURNS)
        ]
        own_ns, vital_ns = np.median(turns, axis=0)
        ratio, share = f"{own_ns / vital_ns:.2f}×", f"{own_ns * RATE_HZ / 1e7:.2f}%"
        print_row(label, f"{own_ns:.0f}", f"{vital_ns:.0f}", ratio, share)


if __name__ == "__main__":
    print_distortion()
    print_times()
    draw_glide(
        "A saw, driven 18 dB into soft clipping, glides from C5 to C7",
        f"{AS_HARD} dist_shaper=soft",
        Vital(driven(SOFT_CLIP)),
        "distortion.png",
        octaves=2,
    )
