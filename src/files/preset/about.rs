//! What a preset says of itself for the browser: a line of description, and its tags.

const MAX_DESCRIPTION_CHARS: usize = 300;
const MAX_TAGS: usize = 32;
const MAX_TAG_CHARS: usize = 40;
/// The browser opens on the presets that have this tag.
pub const FEATURED: &str = "featured";

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum AboutError {
    #[error("a description has at most {MAX_DESCRIPTION_CHARS} characters")]
    Description,
    #[error("a preset has at most {MAX_TAGS} tags")]
    Tags,
    #[error("a tag has at most {MAX_TAG_CHARS} characters")]
    Tag,
}

pub(super) fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ").trim().into()
}

pub fn description(text: &str) -> Result<String, AboutError> {
    let line = one_line(text);
    (line.chars().count() <= MAX_DESCRIPTION_CHARS)
        .then_some(line)
        .ok_or(AboutError::Description)
}

/// Reads tags with commas between them, such as `Warm, wide`. Each is kept once, in lower case.
pub fn tags(text: &str) -> Result<Vec<String>, AboutError> {
    let mut tags = Vec::new();
    for tag in text
        .split([',', ';'])
        .map(|tag| one_line(tag).to_lowercase())
    {
        if tag.chars().count() > MAX_TAG_CHARS {
            return Err(AboutError::Tag);
        } else if !tag.is_empty() && !tags.contains(&tag) {
            tags.push(tag);
        }
        if tags.len() > MAX_TAGS {
            return Err(AboutError::Tags);
        }
    }
    Ok(tags)
}
