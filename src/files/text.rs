//! Text files, however they were saved, and file names as text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

/// Reads and decodes a text file. A larger one than `max_bytes` is refused.
pub fn read(path: &Path, max_bytes: u64) -> io::Result<String> {
    Ok(decode(&read_bytes(path, max_bytes)?))
}

/// Reads a file whole. A larger one than `max_bytes` is refused.
pub fn read_bytes(path: &Path, max_bytes: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    open(path)?.take(max_bytes + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > max_bytes {
        let message = match max_bytes / 1024 {
            kib @ ..=1024 => format!("the file is over the limit of {kib} KiB"),
            kib => format!("the file is over the limit of {} MiB", kib / 1024),
        };
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
    }
    Ok(bytes)
}

/// Opens a file, and words the commonest mistake alike on every system.
fn open(path: &Path) -> io::Result<File> {
    if fs::metadata(path)?.is_dir() {
        let message = "this is a folder, not a file";
        return Err(io::Error::new(io::ErrorKind::IsADirectory, message));
    }
    File::open(path)
}

/// The last part of a path, for display.
pub fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str());
    name.to_string_lossy().into()
}

/// A message on one line. It may quote a file at any length, so a long one loses its middle.
pub fn brief(message: &str) -> String {
    const END_BYTES: usize = 400;
    let message = message.trim();
    let head = message.floor_char_boundary(END_BYTES);
    let tail = message.ceil_char_boundary(message.len().saturating_sub(END_BYTES));
    let line = if head < tail {
        format!("{}…{}", &message[..head], &message[tail..])
    } else {
        message.into()
    };
    line.replace(char::is_control, " ")
}

/// Decodes UTF-8, UTF-16 or Latin-1, ends every line with LF, and drops a final Ctrl-Z.
pub fn decode(bytes: &[u8]) -> String {
    // A byte-order mark overrides the guess.
    let (text, ..) = guess_encoding(bytes).decode(bytes);
    text.trim_end_matches(['\u{1a}', '\0', '\r', '\n'])
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        + "\n"
}

/// Whether the bytes are whole in a Unicode encoding. If not, [`decode`] has taken them for
/// Latin-1, which any other code page also passes for, or has marked stray bytes with U+FFFD.
pub fn is_unicode(bytes: &[u8]) -> bool {
    let encoding = Encoding::for_bom(bytes).map_or_else(|| guess_encoding(bytes), |bom| bom.0);
    encoding != WINDOWS_1252 && !encoding.decode(bytes).2
}

/// One stray byte must not turn every accent in the file to nonsense.
fn is_mostly_utf_8(bytes: &[u8]) -> bool {
    let (mut accents, mut strays) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        accents += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        strays += chunk.invalid().len();
    }
    accents >= 2 * strays
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    // Our formats are mostly ASCII, which in UTF-16 has a zero in every other byte.
    let zeros = |from| bytes.iter().skip(from).step_by(2).filter(|b| **b == 0);
    let (even, odd) = (zeros(0).count(), zeros(1).count());
    if even.abs_diff(odd) > bytes.len() / 4 {
        if odd > even { UTF_16LE } else { UTF_16BE }
    } else if is_mostly_utf_8(bytes) {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// A number with its sign, but none on zero.
pub fn signed(value: f64, places: usize) -> String {
    let size = format!("{:.places$}", value.abs());
    match size.parse() {
        Ok(0.0) => size,
        _ if value < 0.0 => format!("−{size}"),
        _ => format!("+{size}"),
    }
}

/// `1 file`, `2 files`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `R0/036-C.wav`.
pub fn with_folder(path: &Path) -> String {
    let folder = file_name(path.parent().unwrap_or(path));
    format!("{folder}/{}", file_name(path))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        for end in ["\n", "\r\n", "\r"] {
            let text = format!("Bureå{end}{end}3/2{end}\u{1a}");
            let marked = format!("\u{feff}{text}");
            let mut files = vec![text.chars().map(|c| c as u8).collect::<Vec<u8>>()];
            for text in [text, marked] {
                files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
                files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
                files.push(text.into_bytes());
            }
            for bytes in files {
                assert_eq!(decode(&bytes), "Bureå\n\n3/2\n", "{bytes:?}");
            }
        }
    }

    #[test]
    fn a_stray_byte_spoils_only_itself() {
        let bytes = ["Gîtä".as_bytes(), b" \xe9"].concat();
        assert_eq!(decode(&bytes), "Gîtä \u{fffd}\n");
        assert!(!is_unicode(&bytes) && is_unicode("\u{fffd}".as_bytes()));
    }

    #[test]
    fn folders_and_large_files_are_refused_in_words() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("large");
        fs::write(&path, [b'1'; 2049]).unwrap();
        let message = |path| read(path, 2048).unwrap_err().to_string();
        assert_eq!(message(&path), "the file is over the limit of 2 KiB");
        assert_eq!(message(folder.path()), "this is a folder, not a file");
        assert!(read(&path, 2049).is_ok());
    }
}
