use super::*;
use crate::files::{fuzzing, wav::tests::seeded};
use proptest::prelude::*;

const MIDDLE_C_HZ: f64 = 261.625_565_300_6;

fn degree(line: &str) -> Result<f64, String> {
    let parsed = parse_scale(&format!("! a.scl\n\n 1\n!\n{line}\n"));
    parsed
        .map(|(_, scale)| scale.cents[0])
        .map_err(|error| error.to_string())
}

/// The lines of each file are given with `|` between them.
fn loaded(scl: &str, kbm: Option<&str>) -> Result<LoadedScale, ScalaError> {
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, lines: &str| {
        let path = folder.path().join(name);
        std::fs::write(&path, lines.replace('|', "\r\n")).unwrap();
        path
    };
    load(
        &save("A.SCL", scl),
        kbm.map(|kbm| save("a.kbm", kbm)).as_deref(),
    )
}

#[track_caller]
fn assert_keys(scl: &str, kbm: Option<&str>, expected: &[(u8, Option<f64>)]) {
    let keys = loaded(scl, kbm).unwrap().key_map();
    let rounded = |hz: Option<f64>| hz.map(|hz| format!("{hz:.6}"));
    for (key, hz) in expected {
        assert_eq!(rounded(keys.hz(*key, 440.0)), rounded(*hz), "key {key}");
    }
}

#[test]
fn degrees_are_read_as_people_write_them() {
    let huge = format!("3{0}/2{0}", "0".repeat(400));
    for (line, cents) in [
        ("555/524 ! c# 138.75 Hz", 99.505),
        ("408.", 408.0),
        (".5", 0.5),
        ("-5.0", -5.0),
        ("−5.0", -5.0),
        ("1.2e3", 1200.0),
        ("386.314E", 386.314),
        ("10/20", -1200.0),
        ("9 / 8", 203.910),
        ("\t100.0 cents", 100.0),
        ("3/2!fifth", 701.955),
        ("3/2, the fifth", 701.955),
        ("3 1.5", 1901.955),
        (&huge, 701.955),
    ] {
        assert!((degree(line).unwrap() - cents).abs() < 1e-3, "{line}");
    }
}

#[test]
fn a_bad_degree_is_told_its_line_and_its_fault() {
    for (line, cause) in [
        ("701,955", "decimal comma"),
        ("1.200,0", "decimal comma"),
        ("0/1", "positive"),
        ("3/0", "positive"),
        ("-3/2", "positive"),
        ("3/-2", "positive"),
        ("697//441", "expected cents"),
        ("3/2.5", "expected cents"),
        ("1.5/1", "expected cents"),
        ("7\\12", "expected cents"),
        ("1.2.3", "expected cents"),
        ("1.0e999", "expected cents"),
        ("fifth", "found 'fifth'"),
    ] {
        let message = degree(line).unwrap_err();
        assert!(
            message.starts_with("line 5: ") && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn a_bad_file_is_named_with_its_fault() {
    for (scl, kbm, cause) in [
        (
            "",
            None,
            "A.SCL: line 1: the file ends before the number of notes",
        ),
        ("name|-1", None, "line 2: expected the number of notes"),
        (
            "name|99999999999|3/2",
            None,
            "ends after 1 of its 99999999999 notes",
        ),
        (
            "|1|2",
            Some("2|0|127|60|61|440|1|0|x"),
            "a.kbm: line 5: the reference key, 61, is unmapped",
        ),
        (
            "|1|2",
            Some("0|0|127|60|69|415,3|0"),
            "line 6: '415,3' has a decimal comma",
        ),
        (
            "|1|2",
            Some("0|0|127|60|69|0|0"),
            "line 6: the reference frequency",
        ),
        (
            "|1|2",
            Some("1|0|127|60|69|440|1|y"),
            "line 8: expected a degree or x",
        ),
    ] {
        let message = loaded(scl, kbm).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn without_a_map_degree_0_is_middle_c_and_the_last_degree_is_the_period() {
    let c = |ratio: f64| Some(MIDDLE_C_HZ * ratio);
    let expected = [
        (60, c(1.0)),
        (61, c(5.0)),
        (62, c(3.0)),
        (63, c(15.0)),
        (59, c(5.0 / 3.0)),
    ];
    assert_keys("unsorted|2|5/1|3/1", None, &expected);
    assert_keys("no degrees|0", None, &[(0, c(1.0)), (127, c(1.0))]);
    assert_keys(
        "absurd|1|9000000.",
        None,
        &[(59, None), (60, c(1.0)), (61, None)],
    );
    let keys = loaded("|1|2", None).unwrap().key_map();
    assert!((keys.hz(60, 415.0).unwrap() - MIDDLE_C_HZ * 415.0 / 440.0).abs() < 1e-9);
}

#[test]
fn a_map_places_repeats_and_silences_degrees() {
    let triad = "|3|5/4|3/2|2/1";
    let linear = [
        (68, Some(300.0)),
        (69, Some(400.0)),
        (70, Some(500.0)),
        (71, None),
        (9, None),
    ];
    assert_keys(triad, Some("0|10|70|60|69|400|0"), &linear);
    // The pattern rises by a fifth, and its last entry is left out.
    let pattern = [
        (60, 100.0),
        (62, 75.0),
        (63, 250.0),
        (65, 150.0),
        (55, 100.0 / 1.5),
    ];
    let kbm = Some("5|0|127|60|60|100.0|2|0|X|-1|4");
    assert_keys(triad, kbm, &pattern.map(|(key, hz)| (key, Some(hz))));
    assert_keys(triad, kbm, &[(61, None), (64, None)]);
    assert_eq!(
        loaded(triad, kbm).unwrap().key_map().hz(60, 415.0),
        Some(100.0)
    );
}

#[test]
fn an_ableton_scale_takes_its_reference_pitch_under_either_naming_of_octaves() {
    let ascl = |pitch: &str| format!("triad|3|5/4|3/2|2/1|! @ABL NOTE_NAMES C E G|{pitch}");
    for pitch in [
        "3 2 375.0",
        "4 2 375",
        "4 0 500",
        "2 1 156.25",
        "-2 0 7.8125",
    ] {
        let scl = ascl(&format!("!@ABL  REFERENCE_PITCH {pitch}"));
        assert_keys(&scl, None, &[(60, Some(250.0)), (62, Some(375.0))]);
        assert_keys(&scl, Some("0|0|127|60|60|100|0"), &[(60, Some(100.0))]);
    }
    let disabled = ascl("!! @ABL REFERENCE_PITCH 3 0 250");
    assert_keys(&disabled, None, &[(60, Some(MIDDLE_C_HZ))]);
    for (pitch, cause) in [
        ("3 3 440", "degree 3"),
        ("3 0", "frequency"),
        ("3 0 0", "above 0 Hz"),
        ("3 0 415,3", "decimal comma"),
    ] {
        let scl = ascl(&format!("! @ABL REFERENCE_PITCH {pitch}"));
        let message = loaded(&scl, None).unwrap_err().to_string();
        assert!(
            message.contains("line 7: ") && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn each_section_of_an_anamark_file_tunes_the_keys() {
    let c = |cents: f64| Some(MIDDLE_C_HZ * crate::tuning::ratio(cents));
    let flat_e = |key: i32| format!("|note {key}={}", 100 * key - 14 * i32::from(key % 12 == 4));
    let rounded = format!(
        "; Flat E|[Tuning]{}",
        (0..128).map(flat_e).collect::<String>()
    );
    assert_keys(
        &rounded,
        None,
        &[(60, c(0.0)), (64, c(386.0)), (4, c(-5614.0))],
    );
    assert_eq!(loaded(&rounded, None).unwrap().cents().len(), 12);
    let one_key = "[ tuning ]|NOTE 127 = 12750 ; sharp|note 128=0";
    assert_keys(
        one_key,
        None,
        &[(0, c(-6000.0)), (126, c(6600.0)), (127, c(6750.0))],
    );
    // A short exact list repeats.
    let exact = format!("{rounded}|[Exact Tuning]|BaseFreq=10|Note 0=0|Note 1=1200|Note 2=2400.0");
    assert_keys(
        &exact,
        None,
        &[(0, Some(10.0)), (3, Some(80.0)), (6, Some(640.0))],
    );
    let functional = "[Scale Begin]|[Info]|Name = \"Fifths\"|[Functional Tuning]|InitEqual = (0, 8)\
        |note 1=\"#=0 *3 /2\"|note 2=\"#>-2 % 1200 ~999\"|note 60=\"! 200\"|note 0=\"#+5 +=0\"\
        |[Mapping]|Keyboard 70=61|[Scale End]|[Tuning]|nonsense";
    let expected = [(0, 5.0), (59, 150.0), (60, 200.0), (62, 400.0), (70, 300.0)];
    assert_keys(functional, None, &expected.map(|(key, hz)| (key, Some(hz))));
    let scale = loaded(functional, None).unwrap();
    let stored = serde_json::to_string(&scale).unwrap();
    assert_eq!(serde_json::from_str::<LoadedScale>(&stored).unwrap(), scale);
    assert_eq!(scale.description(), "Fifths");
}

#[test]
fn a_bad_anamark_file_is_told_its_line_and_its_fault() {
    for (tun, cause) in [
        (
            "[Tuning]",
            "no [Tuning] or [Exact Tuning] section with notes",
        ),
        (
            "[Tuning]|note 0=0|note 1",
            "line 3: expected a line such as",
        ),
        ("[Tuning]|note 0=low", "line 2: expected the note's cents"),
        ("[Tuning]|note 0=0,5", "decimal comma"),
        ("[Tuning]|note 5=1.0e9", "note 5 has no usable frequency"),
        (
            "[Exact Tuning]|BaseFreq=0|note 1=1",
            "line 2: the base frequency",
        ),
        ("[Scale Begin]|[Tuning]|note 0=0", "ends before [Scale End]"),
        (
            "[Functional Tuning]|note 0=\"#>-1\"",
            "line 2: cannot work out",
        ),
    ] {
        let message = loaded(tun, None).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_stored_form_stays_readable_and_is_checked() {
    let stored = r#"{"name":"A.SCL","description":"d","cents":[700.0,1200.0],"keyboard":{"name":"a.kbm",
        "map":{"size":2,"first_key":0,"last_key":127,"middle_key":60,"reference_key":60,
        "reference_hz":250.0,"octave_degree":2,"degrees":[0,null]}}}"#;
    let scale = loaded("d|2|700.|2", Some("2|0|127|60|60|250|2|0|x")).unwrap();
    let read = serde_json::from_str::<LoadedScale>;
    assert_eq!(
        serde_json::to_string(&scale).unwrap(),
        stored.replace([' ', '\n'], "")
    );
    assert_eq!(read(stored).unwrap(), scale);
    let damaged = [
        stored.replace("250.0", "-1"),
        stored.replace("[0,null]", "[]"),
    ];
    assert!(damaged.iter().all(|text| read(text).is_err()));
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn ratios_and_cents_survive_any_dress(
        degrees in prop::collection::vec((1..u64::MAX, 1..u64::MAX, any::<bool>()), 0..20),
        gap in "[ \t]{0,2}",
        remark in "([ !][ -.0-~]{0,10})?",
        end in "\n|\r\n|\r",
    ) {
        let cents = |(above, below, _): &(u64, u64, bool)| 1200.0 * (*above as f64 / *below as f64).log2();
        let mut file = format!("!{end}{end}{gap}{}{remark}{end}", degrees.len());
        for degree @ (above, below, is_ratio) in &degrees {
            file += &match is_ratio {
                true => format!("{gap}{above}{gap}/{gap}{below}{remark}{end}"),
                false => format!("!{end}{gap}{:.9}{remark}{end}", cents(degree)),
            };
        }
        let (_, scale) = parse_scale(&text::decode(file.as_bytes())).unwrap();
        prop_assert_eq!(scale.cents.len(), degrees.len());
        for (found, degree) in scale.cents.iter().zip(&degrees) {
            prop_assert!((found - cents(degree)).abs() < 1e-8);
        }
    }

    #[test]
    fn near_misses_of_the_other_formats_load_or_are_refused_in_one_line(
        tun in "(\\[(Exact |Functional )?Tuning\\]\n(note [0-9]{1,3}=\"?([#*/%+~!]?[=>é]?-?[0-9.]{0,4}){1,3}\"?\n){0,3}){1,2}",
        ascl in "\n2\n-?[0-9]{1,9}\\.\n2\n! @ABL REFERENCE_PITCH( -?[0-9.]{1,3}){2,3}",
    ) {
        fuzzing::scala(tun.as_bytes());
        fuzzing::scala(ascl.as_bytes());
    }

    #[test]
    fn near_misses_load_or_are_refused_in_one_line(
        scl in "\n[0-3]\n([-−]?[0-9]{1,4}[./,e ]?[0-9é]{0,3}\n){0,4}",
        kbm in "[0-3]\n0\n127\n(-?[0-9]{1,9}\n){2,4}((x|-?[0-9]{1,10})\n){0,5}",
    ) {
        fuzzing::scala(format!("{scl}\u{c}{kbm}").as_bytes());
    }
}
