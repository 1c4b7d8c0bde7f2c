"""The app's tuner, played to through a real JACK server, and read from its window."""

import subprocess
import sys

import numpy as np
import pytest
from rig import JACK_RATE, app_window, remember, running_app, screenshot, wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these need Xvfb")

# At 100%: the row of pixels through the top of the needle, and the columns of -50 and +50 cents.
NEEDLE_ROW = 154
SCALE = (616, 1204)


def needle_cents(window):
    """Where the needle stands, if there is one. It is all that is bright in its row."""
    left, right = SCALE
    columns = np.arange(left - 8, right + 8)
    green = screenshot(window)[NEEDLE_ROW, columns, 1]
    weights = np.maximum(green - 70, 0)
    if green.max() < 160:
        return None
    middle = np.average(columns + 0.5, weights=weights)
    return 100 * (middle - left) / (right - left) - 50


def reads(window, cents):
    shown = needle_cents(window)
    return shown is not None and abs(shown - cents) < 0.3


def reed(hz, level):
    """Two seconds that loop without a seam, at any multiple of half a hertz."""
    phase = 2 * np.pi * hz * np.arange(2 * JACK_RATE) / JACK_RATE
    return level * sum(np.sin(n * phase) / n for n in range(1, 6))


def test_the_needle_follows_a_player_through_the_apps_own_drone(studio):
    remember(reference=442)
    with running_app("--listen", "--input-device", "studio:output"):
        window = app_window()
        wait_for(lambda: studio.output.number_of_connections)
        studio.send(reed(437, 0.1))
        wait_for(lambda: reads(window, 1200 * np.log2(437 / 442)))
        studio.send([0.0])
        wait_for(lambda: needle_cents(window) is None)

        # The room: the app hears its own output.
        studio.listen_to("^piecewise:")
        [speaker] = studio.input.connections
        studio.client.connect(speaker, "piecewise:input")
        subprocess.check_call(["xdotool", "windowfocus", window, "key", "space"])
        wait_for(lambda: studio.play().any())
        drone_rms = studio.play().std()
        assert needle_cents(window) is None

        # Ten cents sharp, and 10 dB louder than the drone.
        player = reed(444.5, 1)
        studio.send(player * drone_rms / player.std() * 10**0.5)
        cents = 1200 * np.log2(444.5 / 442)
        wait_for(lambda: reads(window, cents))
        studio.play()
        assert all(reads(window, cents) for _ in range(3))
