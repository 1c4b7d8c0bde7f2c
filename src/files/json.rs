//! JSON that may be damaged, or built to use up memory.
//!
//! A parser gives all of a text or nothing. These functions split a list or an object at its commas
//! without parsing it, so that each part can be read, or refused, by itself.

use serde::de::DeserializeOwned;
use serde_json::Value;

/// The most [`weight`] that is parsed at once. It takes up to 100 MB, and is five times what the
/// pitches of 10,000 recordings need.
const MAX_WEIGHT: usize = 600_000;

/// The offsets of a text's brackets, braces, commas and colons, but for those in strings.
fn signs(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    text.bytes().enumerate().filter(move |(_, byte)| {
        is_quoted ^= *byte == b'"' && !is_escaped;
        is_escaped = is_quoted && *byte == b'\\' && !is_escaped;
        !is_quoted && matches!(byte, b'[' | b']' | b'{' | b'}' | b',' | b':')
    })
}

/// What lies between the commas of a list or an object. One that is cut short gives what it has.
fn parts(text: &str, opening: char) -> Option<impl Iterator<Item = &str>> {
    let inside = text.trim_start().strip_prefix(opening)?;
    let (mut signs, mut depth, mut start) = (signs(inside), 0, Some(0));
    let parts = std::iter::from_fn(move || {
        let from = start.take()?;
        let end = signs.find(|(_, sign)| {
            depth +=
                i64::from(matches!(sign, b'[' | b'{')) - i64::from(matches!(sign, b']' | b'}'));
            depth < 0 || (depth == 0 && *sign == b',')
        });
        start = end.filter(|_| depth == 0).map(|(comma, _)| comma + 1);
        let part = inside[from..end.map_or(inside.len(), |(offset, _)| offset)].trim();
        (start.is_some() || !part.is_empty()).then_some(part)
    });
    Some(parts)
}

/// The text of each item of a list.
pub fn items(text: &str) -> Option<impl Iterator<Item = &str>> {
    parts(text, '[')
}

/// The name and the text of each member of an object. One whose name is damaged has an empty one.
pub fn members(text: &str) -> Option<impl Iterator<Item = (String, &str)>> {
    fn member(part: &str) -> Option<(String, &str)> {
        let (colon, _) = signs(part).next()?;
        Some((
            serde_json::from_str(&part[..colon]).ok()?,
            &part[colon + 1..],
        ))
    }
    Some(parts(text, '{')?.map(|part| member(part).unwrap_or_default()))
}

/// About how many values a text holds. An object takes the memory of several.
fn weight(text: &str) -> usize {
    let weights = signs(text).map(|(_, sign)| match sign {
        b'{' => 4,
        b'[' | b',' => 1,
        _ => 0,
    });
    weights.sum()
}

/// Parses a text, unless that would take far more memory than any of ours needs.
pub fn parse<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    if weight(text) > MAX_WEIGHT {
        return Err("it holds too many values".into());
    }
    serde_json::from_str(text).map_err(|error| error.to_string())
}

/// What can be parsed of a damaged object, and of the objects in it, this many deep.
pub fn salvage(text: &str, depth: usize) -> Option<Value> {
    fn value(text: &str, depth: usize) -> Option<Value> {
        serde_json::from_str(text).ok().or_else(|| {
            let depth = depth.checked_sub(1)?;
            let sound = members(text)?.filter_map(|(name, text)| Some((name, value(text, depth)?)));
            Some(Value::Object(sound.collect()))
        })
    }
    (weight(text) <= MAX_WEIGHT).then(|| value(text, depth))?
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn a_list_is_split_at_its_own_commas_however_its_items_are_damaged() {
        for (text, expected) in [
            (" [ ] ", &[][..]),
            (
                r#"[1, [2, oops], "],\"\\", {"a": 3}] 4"#,
                &["1", "[2, oops]", r#""],\"\\""#, r#"{"a": 3}"#],
            ),
            ("[1,, [2, 3", &["1", "", "[2, 3"]),
        ] {
            assert_eq!(Vec::from_iter(items(text).unwrap()), expected);
        }
        assert!(items("{}").is_none());
    }

    #[test]
    fn a_damaged_object_keeps_its_other_members() {
        let text = r#"{"a:": 1, "b": {"c": tru, "d": [2]}, e: 3, "f": 4, "g": "cu"#;
        assert_eq!(
            salvage(text, 2),
            Some(json!({"a:": 1, "b": {"d": [2]}, "f": 4}))
        );
    }
}
