//! What must hold for any bytes given to a parser. The fuzzers and the property tests call
//! these, and each panics where a promise is broken.

use super::{audio, cycle, scala, text, wav};
use std::io::{Cursor, Write};

fn assert_one_line(error: &impl ToString) {
    let message = error.to_string();
    assert!(
        !message.is_empty() && !message.contains('\n'),
        "{message:?}"
    );
}

/// A scale, and after a form feed a keyboard map: whatever loads gives usable frequencies.
pub fn scala(bytes: &[u8]) {
    let text = text::decode(bytes);
    let (scl, kbm) = text.split_once('\u{c}').unwrap_or((&text, ""));
    let keyboard = scala::parse_keyboard(kbm).inspect_err(assert_one_line).ok();
    let Ok((_, scale, own_map)) = scala::parse_any(scl).inspect_err(assert_one_line) else {
        return;
    };
    assert!(scale.cents.iter().all(|cents| cents.is_finite()));
    let keys = scale.key_map(keyboard.or(own_map).as_ref());
    let mut frequencies = (0..128).filter_map(|key| keys.hz(key, 440.0));
    assert!(frequencies.all(|hz| hz.is_finite() && hz > 0.0));
}

/// A recording that loads is whole. If it takes a pitch, it keeps its audio and its loop, and
/// gains no flaw.
pub fn wav(bytes: &[u8]) {
    let mut source = Cursor::new(bytes);
    let Ok(before) = audio::decode(&mut source).inspect_err(assert_one_line) else {
        return;
    };
    for channel in &before.channels {
        assert!(channel.len() == before.frames() && channel.iter().all(|x| x.is_finite()));
    }
    let Ok(edits) = wav::edits(&mut source, [69, 0]).inspect_err(assert_one_line) else {
        return;
    };
    let mut written = Vec::new();
    wav::splice(&mut source, &edits, &mut written).expect("memory takes any write");
    let after = audio::decode(&mut Cursor::new(written)).expect("a written file loads");
    assert_eq!(after.stored_hz, Some(440.0));
    assert!(before.flaw.is_some() || after.flaw.is_none());
    assert_eq!(after.channels, before.channels);
    assert!(after.looped == before.looped || before.chunk(b"INST").is_some());
}

/// A wavetable that is read can be fitted, and its frames are finite.
pub fn table(bytes: &[u8]) {
    let mut file = tempfile::NamedTempFile::new().expect("a temporary file can be made");
    file.write_all(bytes).expect("and written");
    let Ok(source) = cycle::Source::read(file.path(), None).inspect_err(assert_one_line) else {
        return;
    };
    let fit = source.fit(|| ());
    assert_eq!(fit.frames.len(), source.frame_count());
    assert!(!fit.report.contains(" NaN dB") && !fit.report.contains(" inf dB"));
    assert!(fit.frames.iter().all(|f| f.level_at(0.5).is_finite()));
}

/// A preset that loads holds only legal values, and is saved as it loaded.
#[cfg(feature = "internals")]
pub fn preset(bytes: &[u8]) {
    use {super::preset, crate::synth::params::Param};
    let read = preset::decode(bytes).and_then(|text| preset::parse(&text));
    let Ok(preset) = read.inspect_err(assert_one_line) else {
        return;
    };
    assert_eq!(preset::parse(&preset::write(&preset)).as_ref(), Ok(&preset));
    for param in Param::all() {
        let (spec, value) = (param.spec(), preset.patch.values.get(param));
        assert!((spec.min..=spec.max).contains(&value), "{}", spec.id);
    }
    for drawing in preset
        .patch
        .drawings
        .iter()
        .flat_map(|table| table.frames())
    {
        assert!(drawing.level_at(0.5).is_finite());
    }
}
