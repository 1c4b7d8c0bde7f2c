//! Text that looks right on the screen and is not: what word processors, web pages and old code
//! pages leave in a preset that was written by hand.

/// The characters of a line before its comment, and whether each stands between quotes.
fn scan(line: &str) -> impl Iterator<Item = (char, bool)> {
    let (mut quote, mut is_escaped) = (None, false);
    line.chars().map_while(move |c| {
        let is_quoted = quote.is_some();
        match (quote, c) {
            (None, '#') => return None,
            (None, '"' | '\'') => quote = Some(c),
            (Some(open), _) if c == open && !is_escaped => quote = None,
            _ => {}
        }
        is_escaped = quote == Some('"') && c == '\\' && !is_escaped;
        Some((c, is_quoted))
    })
}

/// What a character is, and what to do about it.
fn describe(c: char) -> Option<(&'static str, &'static str)> {
    const SPACE: &str = "type a plain space";
    Some(match c {
        '\u{a0}' | '\u{2007}' | '\u{202f}' => ("a non-breaking space", SPACE),
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{feff}' => {
            ("an invisible character", "delete it")
        }
        '‘'..='‟' | '«' | '»' => ("a curly quote", "type a straight one, \""),
        '‐'..='―' | '−' => ("a typographic dash", "type a plain -"),
        '！'..='～' => ("a full-width character", "type the plain one"),
        _ if c.is_ascii() => return None,
        _ if c.is_whitespace() => ("a special space", SPACE),
        _ => ("a character that only quoted text may hold", "add quotes"),
    })
}

/// Why the line that holds `offset` is no TOML, if a fence, a stray character or a decimal comma is the cause.
pub fn explain(text: &str, offset: usize) -> Option<String> {
    let start = text.get(..offset)?.rfind('\n').map_or(0, |end| end + 1);
    let line = text[start..].lines().next()?;
    if line.trim_start().starts_with("```") {
        return Some("``` only fences the text in a message; delete each such line".into());
    }
    let stray = (1..).zip(scan(line)).find_map(|(column, (c, is_quoted))| {
        let (what, remedy) = describe(c).filter(|_| !is_quoted)?;
        let code = u32::from(c);
        Some(format!(
            "column {column} holds {what} (U+{code:04X}); {remedy}"
        ))
    });
    stray.or_else(|| {
        let code: String = scan(line).map(|(c, _)| c).collect();
        let value = code.split_once('=')?.1.trim();
        let number = value.replacen(',', ".", 1);
        (number != value && number.parse::<f64>().is_ok())
            .then(|| format!("{value} has a decimal comma; write {number}"))
    })
}

/// Whether a line that was read as Latin-1 is nonsense in any western language.
///
/// Scripts with no Latin letters come out as whole words of accents and signs. Shift-JIS mixes
/// ASCII in, but begins its characters with signs that western text has little use for.
pub fn is_in_another_code_page(line: &str) -> bool {
    let code: String = scan(line).map(|(c, _)| c).collect();
    let is_rare = |c: char| !c.is_ascii() && (c.is_control() || "ƒ‚ˆ‰‹†‡˜\u{fffd}".contains(c));
    let is_foreign = |run: &str| run.chars().count() > 3;
    let is_foreign_word = |word: &str| {
        let signs = word.chars().filter(|c| !c.is_ascii()).count();
        signs > 1 && !word.contains(|c: char| c.is_ascii_alphanumeric())
    };
    // A backslash is the second byte of many Japanese characters.
    let has_split_character = (code.split('\\').rev().skip(1))
        .any(|before| before.ends_with(|c: char| !c.is_ascii() && !c.is_alphabetic()));
    let is_gap = |c: char| c.is_whitespace() || c == '"' || c == '\'';
    code.contains(is_rare)
        || has_split_character
        || (code.split(|c: char| c.is_ascii() || c.is_whitespace())).any(is_foreign)
        || code.split(is_gap).any(is_foreign_word)
}
