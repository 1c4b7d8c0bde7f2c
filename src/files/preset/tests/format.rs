//! Presets are read and written, and what is wrong with one is named.

use crate::files::preset::*;
use crate::synth::params::{Filter, Main, OSCILLATORS, Osc, Route, Shape, Slot, Target};
use crate::synth::waves::drawing::{Drawing, Join};
use crate::synth::waves::wavetable::Wavetable;
use proptest::prelude::*;

const FIXTURE: &str = include_str!("../../../../tests/fixtures/preset-1.toml");

fn message(text: &str) -> String {
    parse(text).unwrap_err().to_string()
}

#[test]
fn a_preset_of_format_1_opens_whole() {
    let preset = parse(FIXTURE).unwrap();
    assert_eq!(
        (&*preset.name, &*preset.category),
        ("Format 1 \"Fixture\"", "Lead")
    );
    let patch = &preset.patch;
    assert_eq!(
        patch.values.choice::<Shape>(Osc::Shape.of(0)),
        Shape::Custom
    );
    assert_eq!(Route::at(&patch.values, 1).target, Target::Morph);
    assert_eq!(
        [
            Filter::Cutoff.of(0),
            Main::Unison.into(),
            Main::AaOrder.into()
        ]
        .map(|param| patch.values.get(param)),
        [1_234.5, 3.0, 12.0]
    );
    let joins: Vec<_> = patch.drawings[1][1]
        .points()
        .iter()
        .map(|point| (point.x, point.y, point.join))
        .collect();
    assert_eq!(
        joins,
        [
            (0.0, 1.0, Join::Step),
            (0.25, -0.5, Join::Line),
            (0.5, 0.25, Join::Curve([0.5, -1.5]))
        ]
    );
    // Whatever else it stores comes out again as it went in.
    let written = write(&preset);
    assert!(
        FIXTURE
            .lines()
            .filter(|line| !line.starts_with("format"))
            .all(|line| written.lines().any(|other| other == line))
    );
}

#[test]
fn a_preset_of_format_2_opens_whole() {
    let fixture = include_str!("../../../../tests/fixtures/preset-2.toml");
    let preset = parse(fixture).unwrap();
    assert_eq!(
        preset.macro_names,
        ["Brightness", "Fold", "Movement speed", ""]
    );
    let Patch {
        values, drawings, ..
    } = &preset.patch;
    assert_eq!(Route::at(values, 7).target, Osc::Drive.of(0).into());
    assert_eq!(
        [values.get(Osc::Warp.of(0)), values.get(Main::Fm)],
        [25.0, 20.0]
    );
    let peaks: Vec<f32> = drawings[0]
        .frames()
        .map(|frame| frame.points()[1].x)
        .collect();
    assert_eq!(peaks, [0.2, 0.3, 0.4, 0.5, 0.6, 0.7]);
    let written = write(&preset);
    let mut stored = fixture.lines().filter(|line| !line.starts_with("format"));
    assert!(stored.all(|line| written.lines().any(|other| other == line)));
}

#[test]
fn a_preset_of_format_3_opens_whole() {
    let fixture = include_str!("../../../../tests/fixtures/preset-3.toml");
    let preset = parse(fixture).unwrap();
    let table = &preset.patch.drawings[0];
    let counts = Vec::from_iter(table.frames().map(|frame| frame.points().len()));
    assert_eq!(counts, [vec![4; 255], vec![256]].concat());
    for (index, frame) in (0_u16..255).zip(table.frames()) {
        let point = frame.points()[1];
        assert_eq!(
            (point.x, point.join),
            (f32::from(index) / 512.0, Join::Curve([0.5, -0.25]))
        );
    }
    let written = write(&preset);
    let mut stored = fixture.lines().filter(|line| !line.starts_with("format"));
    assert!(stored.all(|line| written.lines().any(|other| other == line)));
}

#[test]
fn a_preset_leaves_the_tuning_the_drone_and_the_dither_alone() {
    let mut patch = Patch::default();
    let setup = [
        (Main::Reference, 415.0),
        (Main::Temperament, 3.0),
        (Main::Dither, 1.0),
        (Main::Drone, 1.0),
    ];
    setup
        .into_iter()
        .chain([(Main::Unison, 9.0)])
        .for_each(|(param, value)| patch.values.set(param, value));
    parse("format = 1\nname = 'x'\n[parameters]\nreference = 430\ncutoff = '1,2k'")
        .unwrap()
        .apply(&mut patch);
    assert!(
        setup
            .into_iter()
            .all(|(param, value)| patch.values.get(param) == value)
    );
    assert_eq!(
        (
            patch.values.get(Main::Unison),
            patch.values.get(Filter::Cutoff.of(0))
        ),
        (1.0, 1_200.0)
    );
}

#[test]
fn an_amount_may_be_given_in_its_targets_unit() {
    let text =
        "format = 2\nname = 'x'\n[parameters]\nmod9_amount = '2 oct'\nmod9_target = 'cutoff'";
    assert_eq!(
        parse(text).unwrap().patch.values.get(Slot::Amount.of(8)),
        25.0
    );
}

#[test]
fn each_fault_is_named() {
    let with = |body: &str| message(&format!("format = 1\nname = 'x'\n{body}"));
    assert_eq!(
        with("[parameters]\nunison = 40"),
        "line 4: Unison takes 1 to 16, not '40'"
    );
    assert_eq!(
        with("[parameters]\nvolume = nan"),
        "line 4: Volume takes -60 dB to 12 dB, not 'nan'"
    );
    assert_eq!(
        with("[parameters]\nwobble = 1"),
        "line 4: there is no parameter 'wobble'"
    );
    assert!(
        with("[waves]\nosc1_a = [{ x = 2, y = 0 }]").starts_with("line 4: point 1 is out of range")
    );
    assert!(message("format = 4\n[future]").contains("from a newer Piecewise"));
    assert!(message("[package]").contains("not a Piecewise preset"));
    assert_eq!(
        message("name = 'x'\nformat = '2'"),
        "line 2: the format is a whole number from 1 to 3, without quotes"
    );
    assert!(message("```toml\nformat = 2\nname = 'x'\n```").starts_with("line 1: ``` only fences"));
}

#[test]
fn each_fault_of_a_table_or_a_macro_is_named_with_its_line() {
    let with = |body: &str| message(&format!("format = 2\nname = 'x'\n{body}"));
    let frame = "[{ x = 0, y = 0 }],\n";
    let oscillators = Vec::from_iter((1..=OSCILLATORS).map(|n| format!("osc{n}")));
    for (body, expected) in [
        (
            format!("[tables]\nosc1 = [{frame}]"),
            "line 4: a wavetable has 2 to 256 frames, not 1",
        ),
        (
            format!("[tables]\nosc1 = [{}]", frame.repeat(257)),
            "line 4: a wavetable has 2 to 256 frames, not 257",
        ),
        (
            format!("[tables]\nosc1 = [{frame}{frame}[]]"),
            "line 6: a wave has 1 to 256 points, not 0",
        ),
        (
            format!("[tables]\nosc1 = [{frame}[\n{{ x = 0, y = 0 }},\n{{ x = 1, z = 0 }}]]"),
            "line 7: unknown field `z`, expected one of `x`, `y`, `join`",
        ),
        (
            format!("[tables]\nosc1 = [{frame}[\n{{ x = 0, y = −1 }}]]"),
            "line 6: column 14 holds a typographic dash (U+2212); type a plain -",
        ),
        (
            format!("[tables]\nosc1 = {}", frame.replace("],", "]")),
            "line 4: a table is a list of waves, each in brackets of its own",
        ),
        (
            format!("[tables]\nosc1 = [{frame}'AQAAAAAAAIC/']"),
            "line 5: this packed wave is damaged: some of its characters were changed, added or lost",
        ),
        (
            format!("[tables]\nosc0 = [{frame}{frame}]"),
            &format!(
                "line 4: there is no table 'osc0', only {}",
                oscillators.join(", ")
            ),
        ),
        (
            format!("waves.osc2_b = [{{ x = 0, y = 0 }}]\ntables.osc2 = [{frame}{frame}]"),
            "line 3: 'osc2_b' is given, but so is the table 'osc2'",
        ),
        (
            format!("[macros]\nmacro1 = '{}'", "x".repeat(25)),
            "line 4: a macro's name has at most 24 characters",
        ),
    ] {
        assert_eq!(with(&body), expected);
    }
}

#[test]
fn the_fullest_preset_comes_back_whole_and_three_such_tables_would_take_under_5_mb() {
    let mut preset = parse(FIXTURE).unwrap();
    preset.patch.drawings = std::array::from_fn(|osc| Wavetable::fullest(osc as f32));
    preset.macro_names[2] = "Größe \"2\"".into();
    let text = write(&preset);
    assert!(3 * text.len() / OSCILLATORS < 5_000_000, "{}", text.len());
    assert!(2 * text.len() < MAX_BYTES as usize, "as UTF-16");
    assert!(parse(&text) == Ok(preset));
}

#[test]
fn a_full_table_may_be_written_out_as_points() {
    let table = Wavetable::fullest(0.0);
    let frames = table
        .frames()
        .map(|frame| toml::Value::try_from(frame.points()).unwrap());
    let frames = toml::Value::Array(frames.collect());
    let preset = parse(&format!("format = 3\nname = 'x'\ntables.osc2 = {frames}")).unwrap();
    assert!(preset.patch.drawings[1] == table);
}

#[test]
fn points_may_be_an_array_of_tables() {
    let points = "[[waves.osc2_a]]\nx = 0\ny = -1\n[[waves.osc2_a]]\nx = 1\ny = 1";
    let preset = parse(&format!("format = 1\nname = 'x'\n{points}")).unwrap();
    assert_eq!(preset.patch.drawings[1][0], Drawing::saw());
}

#[test]
fn text_that_would_take_much_memory_is_refused_in_a_short_line() {
    let many = |text: &str| text.repeat(400_000 / text.len());
    for (body, cause) in [
        (
            format!("waves.osc1_a = [{}]", many("{x=0,y=0},")),
            "points, not 40000",
        ),
        (
            format!("tables.osc1 = [{}]", many("[{x=0,y=0}],")),
            "words and signs",
        ),
        (
            format!("waves.osc1_a = [{{ x = [{}] }}]", many("0,")),
            "words and signs",
        ),
        (
            format!("waves.osc1_a = [{}", many("{},")),
            "words and signs",
        ),
        (format!("a = {}", many("[")), "words and signs"),
        (format!("{}a = 1", many("a.")), "words and signs"),
        (
            format!("parameters.{} = 1", many("a")),
            "there is no parameter",
        ),
        (format!("waves.osc1_a = '{}'", many("A")), "is damaged"),
    ] {
        let message = message(&format!("format = 3\nname = 'x'\n{body}"));
        let is_named = message.starts_with("line 3") && message.contains(cause);
        assert!(is_named && message.len() < 1000, "{message}");
    }
}

#[test]
fn a_character_that_only_looks_right_is_named() {
    for (line, cause) in [
        (
            "cutoff\u{a0}= 300",
            "column 7 holds a non-breaking space (U+00A0); type a plain space",
        ),
        (
            "\u{a0}\u{a0}cutoff = 300",
            "column 1 holds a non-breaking space",
        ),
        (
            "cutoff = 300\u{202f}",
            "column 13 holds a non-breaking space",
        ),
        ("cutoff =\u{3000}300", "column 9 holds a special space"),
        (
            "cut\u{200b}off = 300",
            "column 4 holds an invisible character",
        ),
        ("osc1_shape = “sine”", "column 14 holds a curly quote"),
        ("volume = −6", "column 10 holds a typographic dash"),
        ("volume = -6,5 # dB", "-6,5 has a decimal comma; write -6.5"),
    ] {
        let message = message(&format!("format = 1\nname = 'x'\n[parameters]\n{line}\n"));
        assert!(
            message.starts_with(&format!("line 4: {cause}")),
            "{message}"
        );
    }
    let quoted = "format = 1\nname = 'a\u{a0}b'\nparameters.cutoff = '300\u{a0}Hz' # −";
    assert_eq!(
        parse(quoted)
            .unwrap()
            .patch
            .values
            .get(Filter::Cutoff.of(0)),
        300.0
    );
}

#[test]
fn a_name_in_another_code_page_is_refused_for_that_and_a_western_one_loads() {
    use encoding_rs::{EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
    let read = |encoding: &'static Encoding, name: &str, comment: &str| {
        let text = format!("format = 1 # {comment}\nname = \"{name}\"\n");
        let preset = decode(&encoding.encode(&text).0).and_then(|text| parse(&text));
        preset.map(|preset| preset.name).map_err(|e| e.to_string())
    };
    for (encoding, name) in [
        (SHIFT_JIS, "ベース"),
        (SHIFT_JIS, "ソロ 2"),
        (SHIFT_JIS, "やさしい"),
        (SHIFT_JIS, "表"),
        (SHIFT_JIS, "鈴"),
        (SHIFT_JIS, "Pad 和音"),
        (GBK, "钢琴"),
        (EUC_KR, "베이스"),
        (WINDOWS_1251, "Бас"),
    ] {
        let message = read(encoding, name, "").unwrap_err();
        assert!(
            message.starts_with("line 2: this text is not UTF-8"),
            "{name}"
        );
        assert_eq!(read(encoding, "Bass", name).as_deref(), Ok("Bass"));
    }
    for name in [
        "Flûte à bec",
        "Canção",
        "Größe – 8’",
        "„Bär“",
        "« Été »",
        "Þórð",
    ] {
        assert_eq!(read(WINDOWS_1252, name, "").as_deref(), Ok(name));
    }
}

#[test]
fn a_saved_preset_that_is_cut_anywhere_is_refused() {
    assert!((0..FIXTURE.trim_end().len()).all(|length| parse(&FIXTURE[..length]).is_err()));
    assert!(message(&FIXTURE[..500]).contains("truncated"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(2), failure_persistence: None, cases: 400, ..ProptestConfig::default() })]
    #[test]
    fn a_damaged_preset_gets_one_line_or_saves_as_it_loaded(edits in prop::collection::vec((0..FIXTURE.len(), any::<u8>()), 1..3)) {
        let mut bytes = FIXTURE.as_bytes().to_vec();
        edits.into_iter().for_each(|(offset, byte)| bytes[offset] = byte);
        match decode(&bytes).and_then(|text| parse(&text)) {
            Ok(preset) => prop_assert_eq!(parse(&write(&preset)), Ok(preset)),
            Err(error) => prop_assert!(!error.to_string().contains('\n')),
        }
    }
}

#[test]
fn any_slot_takes_any_route_and_what_is_too_many_or_unknown_is_refused_with_its_line() {
    let route = |n: usize| {
        format!(
            "mod{n}_source = 'macro2'\nmod{n}_target = 'mod32_amount'\nmod{n}_polarity = 'bipolar'\nmod{n}_bypass = true\n"
        )
    };
    let text = |routes: usize| {
        format!(
            "format = 3\nname = 'x'\n[parameters]\n{}",
            String::from_iter((1..=routes).map(route))
        )
    };
    let full = parse(&text(32)).unwrap();
    let is_whole = |route: &Route| {
        route.is_bypassed && route.is_bipolar() && route.target == Slot::Amount.of(31).into()
    };
    assert_eq!(Route::all(&full.patch.values).filter(is_whole).count(), 32);
    assert_eq!(parse(&write(&full)).unwrap(), full);
    for (text, refusal) in [
        (
            text(33),
            "line 133: there is no parameter 'mod33_target': a patch has at most 32 routes",
        ),
        (text(1).replace("macro2", "lfo9"), "not 'lfo9'"),
        (
            text(1).replace("mod32_amount", "reverb"),
            "line 5: Mod 1 Target takes an id that `piecewise params` lists, not 'reverb'",
        ),
    ] {
        let message = parse(&text).unwrap_err().to_string();
        assert!(
            message.starts_with("line ") && message.ends_with(refusal),
            "{message}"
        );
    }
}
