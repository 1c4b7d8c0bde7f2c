//! Stores a pitch in a WAV file, and takes it back.

use super::read_format;
use super::sampler::{self, PITCH_BYTES};
use crate::files::atomic;
use crate::files::audio::chunks::{Family, Form, Place};
use crate::files::audio::{AudioError, Container, Source, bytes_at, identify, open};
use std::io::{self, Read, SeekFrom};
use std::ops::Range;
use std::path::Path;

/// Bytes to put in the place of a range of the file.
pub type Edit = (Range<u64>, Vec<u8>);

/// The way back from a write, to the very bytes that the file had.
#[derive(Clone, Debug)]
pub struct Undo {
    /// Each with the bytes that it must find there.
    edits: Vec<(Edit, Vec<u8>)>,
    length: u64,
}

impl Undo {
    /// Edits the file atomically, and returns the way back from that.
    fn write(path: &Path, mut source: impl Source, edits: &[Edit]) -> Result<Self, AudioError> {
        let mut undo = Self {
            edits: Vec::new(),
            length: source.seek(SeekFrom::End(0))?,
        };
        // Only the last edit changes the length, so no offset moves.
        for (range, new) in edits {
            let old = bytes_at(&mut source, range.start, range.end - range.start)?;
            undo.length = undo.length + new.len() as u64 - old.len() as u64;
            let written = range.start..range.start + new.len() as u64;
            undo.edits.push(((written, old), new.clone()));
        }
        // The closure owns the source, and so closes it before the rename, as Windows needs.
        atomic::write(path, move |file| splice(&mut source, edits, file))?;
        Ok(undo)
    }

    /// Refuses a file that has changed since. Returns the way forward again.
    pub fn apply(&self, path: &Path) -> Result<Self, AudioError> {
        let mut source = open(path)?;
        let mut is_same = source.get_ref().metadata()?.len() == self.length;
        for ((range, _), expected) in &self.edits {
            is_same &= bytes_at(&mut source, range.start, range.end - range.start)? == *expected;
        }
        if !is_same {
            return Err(io::Error::other("the file has changed since it was saved").into());
        }
        let edits: Vec<Edit> = self.edits.iter().map(|(edit, _)| edit.clone()).collect();
        Self::write(path, source, &edits)
    }
}

/// Stores the pitch that was recorded, atomically. Returns it as the file now holds it.
pub fn write_pitch(path: &Path, hz: f64) -> Result<(f64, Undo), AudioError> {
    let fields = sampler::pitch_fields(hz)?;
    let mut source = open(path)?;
    let edits = edits(&mut source, fields)?;
    let undo = Undo::write(path, source, &edits)?;
    Ok((sampler::pitch_hz(fields).unwrap_or(hz), undo))
}

/// Finds what would stop a write, as far as that can be known without one.
pub fn check_writable(path: &Path) -> Result<(), AudioError> {
    let mut source = open(path)?;
    edits(&mut source, [69, 0])?;
    Ok(atomic::check_permission(&source.get_ref().metadata()?)?)
}

/// The changes that store a unity note and a pitch fraction, in the file's order.
///
/// They leave the file at least as readable to any program as it was, or else there are none.
pub fn edits(source: &mut impl Source, fields: [u32; 2]) -> Result<Vec<Edit>, AudioError> {
    let (container, span) = identify(source)?;
    if container != Container::Wav {
        return Err(AudioError::ReadOnly(container));
    }
    let (start, length) = (span.start, span.end);
    let form = Form::read(source, span, Family::Riff)?;
    let rate_hz = read_format(source, &form)?.1.rate_hz;
    form.needed(b"data")?;
    let fragile = |cause: &str| AudioError::Fragile(form.flaw.as_deref().unwrap_or(cause).into());

    // Readers differ on which of two chunks counts, so a write sets them all.
    let samplers = form.places.iter().filter(|place| place.id == *b"smpl");
    let overwrite = |Place {
                         body, is_chained, ..
                     }: &Place| {
        let range = body.start + PITCH_BYTES.start..body.start + PITCH_BYTES.end;
        match *is_chained && range.end <= body.end {
            true => Ok((range, sampler::bytes(&fields))),
            false => Err(fragile("the 'smpl' chunk is too short for a pitch")),
        }
    };
    let mut edits = samplers.map(overwrite).collect::<Result<Vec<_>, _>>()?;
    // Where the header leaves the pitch out of the form, most programs would never see it.
    let is_seen = edits.iter().all(|(range, _)| range.end <= form.claimed_end);
    if !edits.is_empty() && is_seen {
        return Ok(edits);
    }

    // Growing the form is safe only if the chunks show where it ends.
    let form_end = match form.is_size_right() {
        true => form.claimed_end.clamp(form.chunks_end, length),
        false => form.chunks_end,
    };
    if form.flaw.is_some() {
        return Err(fragile(""));
    }
    let mut added = Vec::new();
    if edits.is_empty() {
        // Last, so that the audio keeps its offset.
        added.resize(usize::from(form.lacks_last_pad), 0);
        added.extend(sampler::new_chunk(fields, rate_hz));
    }
    let size = form_end - start - 8 + added.len() as u64;
    let size_edit = if form.is_rf64() {
        (start + 20..start + 28, size.to_le_bytes().into())
    } else {
        let size = u32::try_from(size).or(Err(AudioError::Full))?;
        (start + 4..start + 8, size.to_le_bytes().into())
    };
    edits.insert(0, size_edit);
    edits.push((form.chunks_end..form.chunks_end, added));
    Ok(edits)
}

/// Copies a file with edits.
pub fn splice(
    source: &mut impl Source,
    edits: &[Edit],
    output: &mut impl io::Write,
) -> io::Result<()> {
    let mut position = source.seek(SeekFrom::Start(0))?;
    for (range, bytes) in edits {
        io::copy(&mut source.take(range.start - position), output)?;
        output.write_all(bytes)?;
        position = source.seek(SeekFrom::Start(range.end))?;
    }
    io::copy(source, output).map(drop)
}
