"""The built VST3 in dawdreamer, which hosts it through JUCE."""

import dawdreamer
import numpy as np
import pytest
from rig import VST3, assert_clean_a4, measure

RATE = 48_000
BLOCK = 256


@pytest.fixture(autouse=True)
def no_display(monkeypatch):
    """JUCE makes a window to load a state, and fails on a screen with no window manager."""
    monkeypatch.setenv("DISPLAY", "none")


class Track:
    def __init__(self, rate=RATE):
        self.engine = dawdreamer.RenderEngine(rate, BLOCK)
        self.synth = self.engine.make_plugin_processor("synth", str(VST3))
        self.engine.load_graph([(self.synth, [])])
        self.index = {
            p["name"]: p["index"] for p in self.synth.get_parameters_description()
        }

    def render(self, seconds, notes):
        for key, start_s, length_s in notes:
            self.synth.add_midi_note(key, 110, start_s, length_s)
        self.engine.render(seconds)
        self.synth.clear_midi()
        return self.engine.get_audio()


@pytest.mark.parametrize("rate", [44_100, 48_000, 96_000])
def test_a4_is_440_hz_and_clean(rate):
    left, right = Track(rate).render(3, [(69, 0, 2)])
    assert_clean_a4(left[rate // 4 : 2 * rate], rate)
    assert not left[-rate // 4 :].any() and not right[-rate // 4 :].any()


def test_a_song_follows_its_automation():
    track = Track()
    # The knob's ends are a semitone either way, and the AA order's 2 and 16.
    track.synth.set_automation(
        track.index["Osc 1 Fine"], np.repeat([0.5, 1, 0, 0.5], RATE)
    )
    track.synth.set_automation(track.index["AA Order"], np.repeat([1.0, 1, 1, 0], RATE))
    left, _ = track.render(4, [(69, 0, 2), (81, 2, 2)])
    bars = left.reshape(4, RATE)[:, RATE // 4 : -RATE // 20]
    cents, alias_db = np.transpose(
        [measure(b, RATE, hz) for b, hz in zip(bars, [440, 440, 880, 880])]
    )
    assert cents == pytest.approx([0, 100, -100, 0], abs=0.001)
    assert alias_db[:3].max() <= -115
    assert alias_db[3] > -80


@pytest.mark.parametrize("null", ["", "00b0657f 00b0647f"])
def test_a_songs_bend_range_is_obeyed_with_or_without_the_rpn_null(tmp_path, null):
    range_and_bend = f"00b06500 00b06400 00b0060c 00b02600 {null} 00e00000"
    events = bytes.fromhex(f"{range_and_bend} 00905164 04805100 00ff2f00")
    header = bytes.fromhex("4d546864 00000006 0000 0001 0001 4d54726b")
    song = tmp_path / "song.mid"
    song.write_bytes(header + len(events).to_bytes(4, "big") + events)
    track = Track()
    track.synth.load_midi(str(song), all_events=True)
    left, _ = track.render(2, [])
    assert_clean_a4(left[RATE // 4 : -RATE // 4], RATE)


def test_a_state_gives_the_same_audio_in_another_instance(tmp_path):
    song = [(48, 0, 1), (55, 0.25, 1), (64, 0.5, 0.3)]
    first, second = Track(), Track()
    for name, position in [
        ("Unison", 0.4),
        ("Filter Mode", 0.5),
        ("Osc 1 Shape", 1),
        ("Osc 1 Morph", 0.3),
    ]:
        first.synth.set_parameter(first.index[name], position)
    expected = first.render(2, song)
    first.synth.save_state(str(tmp_path / "state"))
    assert abs(second.render(2, song) - expected).max() > 0.01
    second.synth.load_state(str(tmp_path / "state"))
    assert np.array_equal(second.render(2, song), expected)


def test_an_arpeggio_lies_on_the_grid_through_a_change_of_tempo():
    track = Track()
    clicks = {"Arp": 1, "Arp Gate": 0.1, "Amp Release": 0, "Dither": 0}
    for name, position in clicks.items():
        track.synth.set_parameter(track.index[name], position)
    track.engine.set_bpm(np.repeat([124.0, 93.0], 8), ppqn=1)
    # The host changes its tempo with the first block after beat 8.
    change = np.ceil(8 * 60 / 124 * RATE / BLOCK) * BLOCK
    left, _ = track.render(8, [(60, 0.02, 7.5), (64, 0.02, 7.5)])
    heard = np.flatnonzero(left)
    onsets = heard[np.diff(heard, prepend=-RATE) > 1000]
    grid = np.arange(len(onsets)) / 4 * 60 / 124 * RATE
    grid = np.minimum(grid, change) + np.maximum(grid - change, 0) * 124 / 93
    # The keys come 20 ms late, and still catch the first step.
    grid[0] = 0.02 * RATE
    assert len(onsets) == 55
    assert abs(onsets - grid).max() <= 0.5
