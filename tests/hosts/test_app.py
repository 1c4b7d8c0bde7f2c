"""The standalone app, on JACK and on ALSA."""

import contextlib
import json
import signal
import subprocess
import sys

import numpy as np
import pytest
from card import sound_card
from rig import (
    APP,
    JACK_RATE,
    PATIENCE_S,
    app_window,
    assert_clean_a4,
    measure,
    memory_file,
    remember,
    running_app,
    says_no_sound,
    screenshot,
    studio_on_a_new_server,
    wait_for,
)

A4_ON = [0x90, 69, 127]
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these need Xvfb")


def refusal(*flags):
    result = subprocess.run(
        [APP, *flags], capture_output=True, text=True, timeout=PATIENCE_S, check=False
    )
    assert result.returncode == 1
    [line] = result.stderr.splitlines()
    return line


def inputs_of(studio, client):
    return studio.client.get_ports(f"^{client}:", is_audio=True, is_input=True)


@pytest.mark.parametrize("flags", [[], ["-b", "jack", "-r", "96000", "-p", "64"]])
def test_the_app_takes_jacks_rate_finds_the_keyboard_and_obeys_ctrl_c(studio, flags):
    with running_app(*flags) as app:
        wait_for(lambda: studio.keyboard.number_of_connections)
        studio.listen_to("^piecewise:")
        assert not inputs_of(studio, "piecewise"), "nobody asked it to listen"
        assert not studio.play().any()
        assert_clean_a4(studio.play(A4_ON), JACK_RATE)
        app.send_signal(signal.SIGINT)
        assert app.wait(PATIENCE_S) == 130


def test_a_synced_lfo_follows_the_tempo_flag(studio):
    remember(lfo1_sync="1/16", mod1_source="lfo1", mod1_target="pan", mod1_amount=100)
    with running_app("--tempo", "150"):
        wait_for(lambda: studio.keyboard.number_of_connections)
        studio.listen_to("^piecewise:")
        # One second has bins of 1 Hz, and a sixteenth lasts a tenth of it.
        swings = abs(np.fft.rfft(studio.play(A4_ON) ** 2))[1:100]
        assert 1 + np.argmax(swings) == 10


def test_a_held_letter_is_let_go_when_another_window_takes_the_focus(studio):
    with running_app():
        window = app_window()
        wait_for(lambda: screenshot(window).any())
        studio.listen_to("^piecewise:")
        root = subprocess.check_output(
            ["xdotool", "search", "--maxdepth", "0", ""]
        ).strip()
        try:
            subprocess.check_call(
                ["xdotool", "windowfocus", "--sync", window, "keydown", "h"]
            )
            wait_for(lambda: studio.play()[-100:].any())
            # Under the pointer, the window would still get the keys of a focused root.
            subprocess.check_call(
                ["xdotool", "mousemove", "1900", "1060", "windowfocus", root]
            )
            wait_for(lambda: not studio.play().any())
        finally:
            subprocess.check_call(["xdotool", "keyup", "h"])


def test_with_no_display_the_app_says_so_and_exits(monkeypatch):
    monkeypatch.delenv("DISPLAY")
    assert "no display" in refusal("-b", "dummy")
    monkeypatch.setenv("DISPLAY", "not a display")
    assert "could not be opened" in refusal("-b", "dummy")


def test_a_flag_that_cannot_be_met_is_an_error():
    assert "no JACK server" in refusal("-b", "jack")
    assert "could not be opened" in refusal("-b", "alsa")
    for flag in ["--output-device", "--input-device", "--midi-input"]:
        assert "named 'Nonesuch'" in refusal(flag, "Nonesuch")


def test_a_second_app_plays_too_and_follows_a_longer_period(studio):
    with running_app(), running_app():
        wait_for(lambda: studio.keyboard.number_of_connections == 2)
        studio.listen_to("^piecewise-01:")
        assert_clean_a4(studio.play(A4_ON), JACK_RATE)
        studio.client.blocksize = 4096
        assert_clean_a4(studio.play(), JACK_RATE)


def test_the_window_says_when_the_server_stops_and_the_app_finds_the_next_one():
    remember(drone=1)
    with contextlib.ExitStack() as first_server:
        first_server.enter_context(studio_on_a_new_server(48_000))
        with running_app("--listen"):
            window = app_window()
            wait_for(lambda: screenshot(window).any())
            assert not says_no_sound(window)
            first_server.close()
            wait_for(lambda: says_no_sound(window))
            with studio_on_a_new_server() as studio:
                studio.listen_to("^piecewise:")
                wait_for(lambda: not says_no_sound(window))
                wait_for(lambda: studio.keyboard.number_of_connections)
                wait_for(lambda: inputs_of(studio, "piecewise"))
                assert abs(measure(studio.play(), JACK_RATE, 440)[0]) < 0.01


def test_a_keyboard_is_found_when_plugged_in_and_leaves_no_note_when_pulled_out(studio):
    with running_app():
        wait_for(lambda: studio.keyboard.number_of_connections)
        studio.listen_to("^piecewise:")
        first, ports = studio.keyboard, studio.client.midi_outports
        sequencer = ports.register("sequencer")
        late = studio.keyboard = ports.register("late", is_physical=True)
        wait_for(lambda: late.number_of_connections)
        assert not sequencer.number_of_connections, "only hardware is taken unasked"
        assert studio.play([0xB0, 64, 127], A4_ON).any()
        studio.keyboard = first
        late.disconnect()
        wait_for(lambda: not studio.play().any())
        assert not late.number_of_connections, "a patchbay has the last word"


def test_the_input_never_reaches_the_output_and_one_midi_input_can_be_named(studio):
    sequencer = studio.client.midi_outports.register("sequencer")
    studio.send(0.5 * np.sin(2 * np.pi * np.arange(100) / 100))
    flags = ["--listen", "--input-device", "studio:output"]
    with running_app(*flags, "--midi-input", "studio:sequencer"):
        wait_for(lambda: studio.output.number_of_connections)
        assert studio.output.is_connected_to("piecewise:input")
        assert sequencer.number_of_connections
        assert not studio.keyboard.number_of_connections
        studio.listen_to("^piecewise:")
        assert not studio.play().any()


def test_the_app_comes_back_as_it_was_killed():
    remember(reference=415)
    with running_app("-b", "dummy") as app:
        window = app_window()
        wait_for(lambda: screenshot(window).any())
        subprocess.check_call(["xdotool", "windowsize", window, "1000", "600"])
        wait_for(lambda: "window" in json.loads(memory_file().read_text()))
        wait_for(lambda: json.loads(memory_file().read_text())["window"] == [1000, 600])
        app.kill()
    with studio_on_a_new_server() as studio, running_app():
        wait_for(lambda: studio.keyboard.number_of_connections)
        studio.listen_to("^piecewise:")
        assert abs(measure(studio.play(A4_ON), JACK_RATE, 415)[0]) < 0.001
        assert screenshot(app_window()).shape == (600, 1000, 3)


@pytest.mark.parametrize(
    ("flags", "rate"), [([], 48_000), (["-r", "44100", "-p", "100"], 44_100)]
)
def test_with_no_sound_card_the_window_says_so_until_there_is_one(
    tmp_path, flags, rate
):
    remember(drone=1)
    with sound_card(tmp_path) as card, running_app(*flags):
        window = app_window()
        wait_for(lambda: says_no_sound(window))
        card.plug_in()
        wait_for(lambda: not says_no_sound(window))
        wait_for(lambda: len(card.left()) > 3 * rate)
        assert abs(measure(card.left()[-rate:], rate, 440)[0]) < 0.01
