//! WavPack 4 and 5, in which many organ sets come, often under the name `.wav`.
//!
//! A file is a run of blocks that each decode on their own, to one or two channels. A block
//! holds numbered sections: the coder's starting state, the coded residuals, and pieces of the
//! original file. [`entropy`] reads the residuals, and [`predict`] turns them into samples.
//!
//! Integers of up to 24 bits are exact. Wider samples and floats keep the 24 bits under their
//! block's peak. A hybrid file is read without its correction file.

mod block;
mod entropy;
mod predict;

use super::chunks::Family;
use super::{Audio, AudioError, Source, bytes_at, damaged, tags};
use block::{Block, HEADER_BYTES};
use std::ops::Range;

pub fn decode(source: &mut impl Source, span: Range<u64>) -> Result<Audio, AudioError> {
    let end = tags::skip_trailing(source, &span)?;
    let (mut audio, mut promised): (Option<Audio>, _) = (None, 0);
    // The original's bytes before and after its audio.
    let mut kept = [Vec::new(), Vec::new()];
    let (mut offset, mut channel) = (span.start, 0);
    while let Some(size) = block::size(&bytes_at(source, offset, HEADER_BYTES as u64)?) {
        let lie = |cause: &str| damaged(offset, cause);
        if offset + size > end {
            return Err(lie("the file is truncated within a block"));
        }
        let bytes = bytes_at(source, offset, size)?;
        let block = Block::parse(&bytes).ok_or_else(|| lie("a block overruns its size"))?;
        if let Some(name) = block.unsupported() {
            return Err(AudioError::Unsupported(name.into()));
        }
        block.keep_original(&mut kept);
        if block.frames > 0 {
            let audio = match &mut audio {
                Some(audio) => audio,
                None => {
                    promised = block.promised_frames();
                    audio.insert(Audio::new(block.rate_hz(), block.file_channels(), offset)?)
                }
            };
            let (count, most) = (audio.channels.len(), audio.max_frames());
            let outputs = audio.channels.get_mut(channel..channel + block.channels());
            let outputs = outputs.ok_or_else(|| lie("a block has a channel too many"))?;
            if outputs[0].len() < most {
                block.decode(outputs).map_err(lie)?;
            }
            channel = (channel + block.channels()) % count;
        }
        offset += size;
    }
    let mut audio = audio.ok_or_else(|| damaged(offset, "no block holds any audio"))?;
    let most = audio.max_frames();
    (audio.channels.iter_mut()).for_each(|channel| channel.truncate(most));
    let frames = audio.frames();
    if frames < promised.min(most) {
        let cause = format!("the file is truncated: it has {frames} of {promised} frames");
        return Err(damaged(offset, cause));
    }
    if audio.channels.iter().any(|channel| channel.len() != frames) {
        return Err(damaged(offset, "the channels differ in length"));
    }
    let family = match kept[0].starts_with(b"FORM") {
        true => Family::Aiff,
        false => Family::Riff,
    };
    audio.chunks = (kept.iter().flat_map(|bytes| family.kept_chunks(bytes))).collect();
    Ok(audio)
}
