//! A preset's description and tags.

use crate::files::preset::{parse, write};

fn with(lines: &str) -> String {
    format!("format = 3\nname = \"A\"\n{lines}\n")
}

#[test]
fn tags_are_a_list_or_one_text_and_come_back_from_a_saved_file() {
    for tags in [
        "[\"Warm\", \" lo-fi \", \"warm\", \"\"]",
        "\"Warm, lo-fi,warm,\"",
    ] {
        let text = with(&format!(
            "description = \"Play it \\\"softly\\\".\"\ntags = {tags}"
        ));
        let preset = parse(&text).unwrap();
        assert_eq!(preset.tags, ["warm", "lo-fi"]);
        assert_eq!(preset.description, "Play it \"softly\".");
        assert_eq!(parse(&write(&preset)).unwrap(), preset);
    }
}

#[test]
fn what_is_too_long_or_no_text_is_refused_with_its_line() {
    let many = String::from_iter((0..33).map(|n| format!("t{n},")));
    for (line, cause) in [
        (
            format!("description = \"{}\"", "é".repeat(301)),
            "at most 300 characters",
        ),
        (format!("tags = \"{many}\""), "at most 32 tags"),
        (
            format!("tags = [\"{}\"]", "x".repeat(41)),
            "at most 40 characters",
        ),
        ("tags = [\"warm\", 3]".into(), "words in quotes"),
        ("tags = true".into(), "words in quotes"),
    ] {
        let error = parse(&with(&line)).unwrap_err().to_string();
        assert!(
            error.starts_with("line 3: ") && error.contains(cause),
            "{error}"
        );
    }
}
