"""The app and the plugin's window, read and played through AT-SPI."""

import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from rig import (
    BUNDLES,
    JACK_RATE,
    PATIENCE_S,
    app_window,
    memory_file,
    running,
    running_app,
    screenshot,
    wait_for,
)

if sys.platform != "linux":
    pytest.skip("AT-SPI is Linux's", allow_module_level=True)

from atspi import reader_on_a_new_bus, settled


@pytest.fixture
def reader(tmp_path):
    with reader_on_a_new_bus(tmp_path) as reader:
        yield reader


@pytest.fixture
def window(reader):
    reader.switch(True)
    with running_app("-b", "dummy"):
        subprocess.check_call(["xdotool", "windowfocus", app_window()])
        yield reader.window()


def press(key, focus_goes_to=None):
    subprocess.check_call(["xdotool", "key", key])
    if focus_goes_to:
        wait_for(lambda: focus_goes_to.is_("focused"))


def stored(parameter):
    """What the app has written down for its next run."""
    if memory_file().exists():
        params = json.loads(memory_file().read_text())["sound"]["params"]
        [value] = params[parameter].values()
        return value


def test_a_reader_finds_the_controls_and_changes_them(window, reader):
    for name, role, section, text in [
        ("Cutoff", "spin button", "Filters", "4 kHz"),
        ("AA Order", "spin button", "Anti-alias", "16"),
        ("Volume", "spin button", "Playing", "-17 dB"),
        ("Osc 1 Fine", "spin button", "Osc 1", "0 cents"),
        ("Filter Mode", "combo box", "Filters", "Off"),
    ]:
        node = window.find(name)
        assert (node.role, node.parent.name, node.text) == (role, section, text)

    drone = window.find("Drone", "check box")
    assert drone.parent.name == "Header" and not drone.is_("checked")
    drone.click()
    wait_for(lambda: drone.is_("checked"))

    cutoff, volume = window.find("Cutoff"), window.find("Volume")
    cutoff.number = 440.0
    volume.text = "-20 dB"
    wait_for(lambda: (cutoff.text, volume.number) == ("440 Hz", pytest.approx(-20)))
    wait_for(lambda: stored("cutoff") == pytest.approx(440))

    window.find("Voice Mode").focus()
    press("Down")
    reader.hears("Mono")

    volume.focus()
    for _ in range(2):
        volume.text = "loud"
        assert "not 'loud'" in reader.hears("Volume takes")


def test_a_route_is_made_by_the_keys_and_a_preset_is_loaded(window, reader):
    cutoff = window.find("Cutoff")
    cutoff.focus()
    press("shift+Return")
    submenu = window.find("Modulate with", "menu item")
    wait_for(lambda: submenu.is_("focused"))
    press("Right")
    source = window.find("LFO 2", "menu item")
    wait_for(lambda: any(item.is_("focused") for item in source.parent.children))
    source.focus()
    press("Return", focus_goes_to=cutoff)
    reader.hears("LFO 2 moves Cutoff")
    press("ctrl+Up")
    amount = reader.hears("LFO 2: ").removeprefix("LFO 2: ")
    window.find("Tab Routes").click()
    ends = [window.find(f"Mod 1 {end}").text for end in ["Source", "Target", "Amount"]]
    assert ends == ["LFO 2", "Cutoff", amount]

    window.find("Browse presets").click()
    search = window.find("Search", "entry")
    search.focus()
    search.text = "vowel drift"
    window.find("Vowel Drift").click()
    reader.hears("Vowel Drift")
    window.find("Close browser").click()
    window.find("Tab Voice").click()
    assert window.find("Osc 1 Shape Custom").is_("checked")


def unreadable(window):
    """The controls that lack a role, a section, a value, or a name of their own in that section."""
    seen, faults = set(), []
    for node in window.walk():
        if node.is_("focusable"):
            name, role, section = node.name, node.role, node.parent
            has_value = role not in ["spin button", "combo box"] or node.text
            is_whole = (
                name and role != "unknown" and section.role == "panel" and has_value
            )
            if not is_whole or (section.name, name) in seen:
                faults.append((section.name, name, role))
            seen.add((section.name, name))
    assert len(seen) > 10
    return faults


def test_every_control_of_every_page_and_tab_can_be_read(window):
    def visit(first):
        row = window.find(first).parent.children
        views = [node for node in row if node.role == "radio button"]
        assert len(views) > 1
        for view in views:
            view.click()
            wait_for(lambda view=view: view.is_("checked"))
            assert settled(lambda: [unreadable(window)]) == [[]], view.name

    visit("Tab Voice")
    visit("Page Synth")
    window.find("Browse presets").click()
    window.find("Search")
    assert settled(lambda: [unreadable(window)]) == [[]]


def test_the_tuner_is_spoken_at_a_pace_that_speech_can_follow(studio, reader):
    reader.switch(True)
    with running_app("--listen", "--input-device", "studio:output"):
        subprocess.check_call(["xdotool", "windowfocus", app_window()])
        reader.window().find("Play a note.").focus()
        # 437 Hz is 11.8 cents under A4.
        studio.send(0.1 * np.sin(2 * np.pi * 437 * np.arange(JACK_RATE) / JACK_RATE))
        reader.hears("A4, 12 cents low")

        # A sweep that never rests, through 60 cents and back in 8 seconds.
        cents = 30 * np.sin(2 * np.pi * np.arange(8 * JACK_RATE) / (8 * JACK_RATE))
        cycles = np.cumsum(440 * 2 ** (cents / 1200)) / JACK_RATE
        start_s, sentences = time.monotonic(), []
        studio.send(0.1 * np.sin(2 * np.pi * cycles))
        wait_for(lambda: sentences.extend(reader.news()) or len(sentences) >= 3)
        assert time.monotonic() - start_s > 2 * (len(sentences) - 1)


def test_the_window_is_on_the_bus_only_while_a_reader_runs(reader):
    with running_app("-b", "dummy"):
        window = app_window()
        wait_for(lambda: screenshot(window).any())
        assert reader.windows() == []
        for _ in range(2):
            reader.switch(True)
            reader.window().find("Volume")
            reader.switch(False)
            settled(lambda: not reader.desktop.children)


def test_the_plugins_window_is_read_and_its_library_outlives_the_host_letting_go(
    reader,
):
    reader.switch(True)
    plugin = BUNDLES / "Piecewise.clap"
    command = [sys.executable, Path(__file__).with_name("clap_window.py"), plugin]
    with running(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as host:
        volume = reader.window().find("Volume")
        # No click has given the window the keyboard, and the mouse is elsewhere.
        subprocess.check_call(["xdotool", "mousemove", "1900", "1060"])
        volume.focus()
        press("Home")
        wait_for(lambda: volume.text == "-60 dB")
        press("ctrl+Tab", focus_goes_to=reader.window().find("Source Macro 1"))

        host.stdin.write(b"\n")
        host.stdin.flush()
        assert host.stdout.readline() == b"unloaded\n"
        assert plugin.resolve().name in Path(f"/proc/{host.pid}/maps").read_text()
        # AccessKit's thread has to run for each of these.
        settled(lambda: not reader.windows())
        reader.switch(False)
        settled(lambda: not reader.desktop.children)
        host.stdin.close()
        assert host.wait(PATIENCE_S) == 0
