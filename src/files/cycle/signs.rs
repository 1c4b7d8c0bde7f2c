//! The signs by which an audio file gives the length of its frames.

use super::limits::CYCLE_SAMPLES;
use crate::files::audio::Audio;
use std::path::Path;

/// What u-he's `uhWT` chunk stands for.
const HIVE_FRAME: usize = 2048;
const CUE_BYTES: usize = 24;

/// The length by the first sign that the file has. A name or a marker may be there for another
/// reason, so it counts only if it fits the file.
pub fn frame_length(audio: &Audio, path: &Path) -> Option<usize> {
    let is_possible = |length: &usize| CYCLE_SAMPLES.contains(length) && *length <= audio.frames();
    let fits = |length: &usize| is_possible(length) && audio.frames().is_multiple_of(*length);
    (audio.chunk(b"clm ").and_then(in_text))
        .or_else(|| word(audio.chunk(b"srge")?, 4))
        .or_else(|| in_name(path).filter(is_possible))
        .or_else(|| in_loop(audio).into_iter().flatten().find(fits))
        .or_else(|| in_cues(audio.chunk(b"cue ")?).filter(fits))
        .or_else(|| audio.chunk(b"uhWT").map(|_| HIVE_FRAME).filter(fits))
}

fn word(bytes: &[u8], offset: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(offset..)?.first_chunk()?) as usize)
}

/// Serum and Vital begin their chunk with `<!>2048`.
fn in_text(chunk: &[u8]) -> Option<usize> {
    let digits = chunk.strip_prefix(b"<!>")?;
    let count = digits.iter().take_while(|b| b.is_ascii_digit()).count();
    str::from_utf8(&digits[..count]).ok()?.parse().ok()
}

/// Hive's names end in `-WT512`. A copy's may go on with a space and a number or a word.
fn in_name(path: &Path) -> Option<usize> {
    let stem = path.file_stem()?.to_string_lossy().to_ascii_uppercase();
    stem.rsplit_once("-WT")?.1.split(' ').next()?.parse().ok()
}

/// Surge's older tables loop their first frame. Some programs put a loop's end one sample late.
fn in_loop(audio: &Audio) -> Option<[usize; 2]> {
    let looped = audio.looped.as_ref().filter(|looped| looped.start == 0)?;
    Some([looped.end, looped.end - 1])
}

/// Others have a cue at the start of each frame.
fn in_cues(chunk: &[u8]) -> Option<usize> {
    let cues = chunk.get(4..)?.chunks_exact(CUE_BYTES);
    let mut starts: Vec<usize> = cues.filter_map(|cue| word(cue, CUE_BYTES - 4)).collect();
    starts.retain(|start| *start > 0);
    let length = *starts.first()?;
    let is_even = (1..)
        .zip(&starts)
        .all(|(n, start)| *start == length.saturating_mul(n));
    (is_even && starts.len() > 1).then_some(length)
}
