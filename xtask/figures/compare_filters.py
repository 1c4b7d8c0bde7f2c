"""Measures the driven ladder beside Vital's. `cargo xtask compare` runs it."""

import numpy as np
from compare import A4, C7, ours, print_heading, print_row, still_db
from measures import RATE_HZ
from synths import Ours, Vital

CUTOFF_HZ = 4_700
# 20 dB is the most drive that Vital has.
LADDER = f"filter_model=ladder filter_mode=lp24 cutoff={CUTOFF_HZ} resonance=80 filter_drive=20"
VITALS_LADDER = {
    "filter_1_on": 1.0,
    "filter_1_model": 2.0,
    "filter_1_style": 1.0,
    "filter_1_cutoff": float(69 + 12 * np.log2(CUTOFF_HZ / 440)),
    "filter_1_resonance": 0.8,
    "filter_1_drive": 20.0,
}
# Our drive works out a mono sound once, and a stereo one twice. Vital's filter costs the same for both.
SOUNDS = {
    "One saw": ("", {}),
    "Seven saws, in stereo": ("unison=7", {"osc_1_unison_voices": 7.0}),
}
TURNS, OUR_SECONDS, VITALS_SECONDS = 7, 30, 3


def frame_ns(synth: Ours | Vital, key: int) -> float:
    seconds = OUR_SECONDS if isinstance(synth, Ours) else VITALS_SECONDS
    return synth.play(key, seconds)[1] * 1e9 / (seconds * RATE_HZ)


def print_aliasing() -> None:
    title = "Aliasing of a saw through the driven ladder at A4 / C7, in dB"
    print_heading(title, "Piecewise", "Vital")
    synths: list[Ours | Vital] = [ours(LADDER), Vital(VITALS_LADDER)]
    cells = (f"{still_db(s, A4):.0f} / {still_db(s, C7):.0f}" for s in synths)
    print_row("Ladder", *cells)


def print_times() -> None:
    print_heading(
        "In ns a frame",
        "Our whole note",
        "Vital's",
        "Ours against Vital's",
        "What our filter adds",
        "What Vital's adds",
    )
    for label, (settings, vitals) in SOUNDS.items():
        synths: list[Ours | Vital] = [
            ours(f"{settings} {LADDER}"),
            Vital(vitals | VITALS_LADDER),
            ours(settings),
            Vital(vitals),
        ]
        for name, key in (("A4", A4), ("C7", C7)):
            turns = [[frame_ns(synth, key) for synth in synths] for _ in range(TURNS)]
            own, vital, own_dry, vital_dry = np.median(turns, axis=0)
            print_row(
                f"{label}, {name}",
                f"{own:.0f}",
                f"{vital:.0f}",
                f"{own / vital:.2f}×",
                f"{own - own_dry:.0f}",
                f"{vital - vital_dry:.0f}",
            )


if __name__ == "__main__":
    print_aliasing()
    print_times()
