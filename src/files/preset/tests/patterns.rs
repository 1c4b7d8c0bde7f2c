//! The LFOs' drawings and the lane.

use crate::files::preset::{Preset, parse, write};
use crate::synth::patch::Patterns;
use crate::synth::waves::wavetable::Wavetable;

#[test]
fn drawings_and_a_lane_come_back_whole() {
    let (mut preset, table) = (Preset::default(), Wavetable::fullest(0.0));
    preset.name = "Patterns".into();
    preset.patch.patterns = Patterns {
        lfos: std::array::from_fn(|index| table[index]),
        lane: "60% +12, rest, tie | 30%".parse().unwrap(),
    };
    assert!(parse(&write(&preset)) == Ok(preset));
}

#[test]
fn a_damaged_drawing_or_lane_is_refused_with_its_line_and_the_cause() {
    for (body, expected) in [
        (
            "[lfos]\nlfo2 = [{ x = 0.5, y = 0 }, { x = 0.2, y = 0 }]",
            "line 4: point 2 lies left of the point before it",
        ),
        (
            "[lfos]\nlfo1 = [{ x = 0, y = nan }]",
            "line 4: point 1 is out of range",
        ),
        (
            "[lfos]\nlfo1 = [\n{ x = 0, y = 0 },\n{ x = 1, y = 0, join = 'stop' },\n]",
            "line 6: unknown variant `stop`",
        ),
        ("[lfos]\nlfo1 = []", "line 4: a wave has 1 to 256 points"),
        (
            "[lfos]\nlfo1 = 'AQAA'",
            "line 4: this packed wave is damaged",
        ),
        (
            "[lfos]\nlfo9 = [{ x = 0, y = 0 }]",
            "line 4: there is no LFO 'lfo9', only lfo1, lfo2",
        ),
        ("[arp]\nlane = 'tie, 101%'", "line 4: step 2 of the lane"),
        (
            "[arp]\nlane = [100]",
            "line 4: the lane is one text in quotes",
        ),
        ("[arp]\nlanes = 'tie'", "line 4: unknown field `lanes`"),
    ] {
        let error = parse(&format!("format = 3\nname = 'x'\n{body}")).unwrap_err();
        assert!(error.to_string().starts_with(expected), "{error}");
    }
}
