"""One note from Piecewise's program, or from Vital, with the time that it took."""

import base64
import json
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import mido  # type: ignore[import-not-found, import-untyped, unused-ignore]
import numpy as np
import vita  # type: ignore[import-not-found, import-untyped, unused-ignore]
from measures import RATE_HZ, Samples
from scipy.io import wavfile  # type: ignore[import-untyped]

TICKS_A_SECOND = 960


@dataclass(frozen=True)
class Ours:
    """Settings as `id=value`, and a second key to play in legato after one second."""

    program: str
    settings: str
    leap: int = 0
    # More keys to hold, in semitones above the first.
    chord: Sequence[int] = ()

    def play(self, key: int, seconds: float) -> tuple[Samples, float]:
        song = mido.MidiFile(ticks_per_beat=TICKS_A_SECOND // 2)
        track, left = song.add_track(), round(seconds * TICKS_A_SECOND)
        for interval in (0, *self.chord):
            track.append(mido.Message("note_on", note=key + interval, velocity=127))
        if self.leap:
            left -= TICKS_A_SECOND
            note = key + self.leap
            track.append(mido.Message("note_on", note=note, time=TICKS_A_SECOND))
        # All Sound Off, so that no tail is timed.
        track.append(mido.Message("control_change", control=120, time=left))
        flags = [part for one in self.settings.split() for part in ("--set", one)]
        with tempfile.TemporaryDirectory() as folder:
            mid, wav = Path(folder, "note.mid"), Path(folder, "note.wav")
            song.save(mid)
            command = [self.program, "render", str(mid), *flags]
            command += ["--bits", "float", "-o", str(wav)]
            before = time.perf_counter()
            subprocess.run(command, check=True, capture_output=True)
            taken = time.perf_counter() - before
            return wavfile.read(wav)[1][:, 0].astype(float), taken


@dataclass(frozen=True)
class Vital:
    """Changes to Vital's initial patch, which plays a saw at twice the sample rate."""

    settings: dict[str, float] = field(default_factory=dict)
    # A cycle of 2,048 samples for each oscillator from the first on, or None for the saw.
    waves: Sequence[Samples | None] = ()
    # Source, destination, the amount as a share of the destination's range, and whether it is bipolar.
    routes: Sequence[tuple[str, str, float, bool]] = ()
    # Points (time, level) for LFO 1, or none for a sine.
    lfo: Sequence[tuple[float, float]] = ()

    def play(self, key: int, seconds: float) -> tuple[Samples, float]:
        synth = vita.Synth()  # type: ignore[attr-defined, unused-ignore]
        synth.set_sample_rate(RATE_HZ)
        patch = json.loads(synth.to_json())
        settings = patch["settings"]
        assert settings["oversampling"] == 1 and self.settings.keys() <= settings.keys()
        settings |= self.settings
        for table, wave in zip(settings["wavetables"], self.waves, strict=False):
            if wave is not None:
                frame = table["groups"][0]["components"][0]["keyframes"][0]
                frame["wave_data"] = base64.b64encode(
                    wave.astype("<f4").tobytes()
                ).decode()
        for slot, (source, destination, amount, is_bipolar) in enumerate(self.routes):
            settings["modulations"][slot] = {
                "source": source,
                "destination": destination,
            }
            settings[f"modulation_{slot + 1}_amount"] = amount
            settings[f"modulation_{slot + 1}_bipolar"] = float(is_bipolar)
        points = self.lfo or [(0, 0), (0.5, 1), (1, 0)]
        settings["lfos"][0] |= {
            "num_points": len(points),
            "points": [value for x, level in points for value in (x, 1 - level)],
            "powers": [0] * len(points),
            "smooth": not self.lfo,
        }
        assert synth.load_json(json.dumps(patch))
        synth.render(key, 1.0, 0.01, 0.3)
        before = time.thread_time()
        audio = synth.render(key, 1.0, seconds, seconds)
        return np.asarray(audio[0], dtype=float), time.thread_time() - before
