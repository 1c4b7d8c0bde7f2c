//! Splits a preset's text into parts that are each cheap to parse.
//!
//! The TOML parser takes up to 500 bytes of memory for each byte of text. So each list of points
//! is left out of the first parse and read by itself, and no part may have more tokens than a
//! real one needs.

use std::collections::BTreeMap;
use toml_parser::Source;
use toml_parser::lexer::TokenKind;

/// Words, signs, spaces and line ends. A full preset has 4,000 beside its points, and a full wave 10,000.
pub const MAX_TOKENS: usize = 100_000;

/// A list of points, in its brackets.
pub struct List<'a> {
    pub text: &'a str,
    pub points: usize,
    pub tokens: usize,
}

pub struct Outline<'a> {
    /// The text with each list emptied. Everything else keeps its offset.
    pub rest: String,
    /// By the offset of the opening bracket.
    pub lists: BTreeMap<usize, List<'a>>,
}

/// The list that is being passed over.
struct Open {
    start: usize,
    brackets: usize,
    braces: isize,
    points: usize,
    tokens: usize,
}

impl<'a> Outline<'a> {
    /// The error is the offset at which the tokens outside the lists become too many.
    pub fn of(text: &'a str) -> Result<Self, usize> {
        let (mut rest, mut lists) = (String::with_capacity(text.len()), BTreeMap::new());
        let (mut tokens, mut bracket, mut open) = (0, None, None::<Open>);
        for token in Source::new(text).lex() {
            let (kind, offset) = (token.kind(), token.span().start());
            if let Some(list) = &mut open {
                if list.take(kind) {
                    rest += &text[rest.len()..=list.start];
                    rest += &" ".repeat(offset - rest.len());
                    let (text, points, tokens) =
                        (&text[list.start..=offset], list.points, list.tokens);
                    lists.insert(
                        list.start,
                        List {
                            text,
                            points,
                            tokens,
                        },
                    );
                    open = None;
                }
                continue;
            }
            tokens += 1;
            if tokens > MAX_TOKENS {
                return Err(offset);
            }
            match kind {
                TokenKind::LeftSquareBracket => bracket = Some(offset),
                TokenKind::LeftCurlyBracket => open = bracket.take().map(Open::at),
                TokenKind::Whitespace | TokenKind::Newline | TokenKind::Comment => {}
                _ => bracket = None,
            }
        }
        // A list that never ends stays in the text, where the parser finds its fault.
        if let Some(list) = open.filter(|list| list.tokens > MAX_TOKENS) {
            return Err(list.start);
        }
        rest += &text[rest.len()..];
        Ok(Self { rest, lists })
    }
}

impl Open {
    /// Just after the brace of its first point.
    fn at(start: usize) -> Self {
        Self {
            start,
            brackets: 1,
            points: 0,
            tokens: 0,
            braces: 1,
        }
    }

    /// Counts a token. Returns whether it closes the list.
    fn take(&mut self, kind: TokenKind) -> bool {
        self.tokens += 1;
        match kind {
            TokenKind::LeftSquareBracket => self.brackets += 1,
            TokenKind::RightSquareBracket => self.brackets -= 1,
            TokenKind::LeftCurlyBracket => self.braces += 1,
            TokenKind::RightCurlyBracket => {
                self.braces -= 1;
                self.points += usize::from(self.braces == 0);
            }
            _ => {}
        }
        self.brackets == 0
    }
}
