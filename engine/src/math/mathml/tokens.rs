//! TeX's tokens.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// Without its backslash.
    Command(&'a str),
    Char(char),
}

#[derive(Debug, Clone)]
pub(super) struct Tokens<'a> {
    pub(super) rest: &'a str,
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let first = self.rest.chars().next()?;
        self.rest = &self.rest[first.len_utf8()..];
        if first != '\\' {
            return Some(Token::Char(first));
        }
        let word = self.read_while(|c| c.is_ascii_alphabetic());
        if !word.is_empty() {
            return Some(Token::Command(word));
        }
        let (symbol, rest) = self.rest.split_at(self.rest.chars().next().map_or(0, char::len_utf8));
        self.rest = rest;
        Some(Token::Command(symbol))
    }
}

impl<'a> Tokens<'a> {
    pub(super) fn read_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    pub(super) fn skip_spaces(&mut self) {
        self.rest = self.rest.trim_start();
    }

    /// Skips spaces, then `wanted` if it comes next.
    pub(super) fn eat(&mut self, wanted: char) -> bool {
        self.skip_spaces();
        self.rest.strip_prefix(wanted).map(|rest| self.rest = rest).is_some()
    }

    /// The text between the braces that come next, or nothing if none do.
    pub(super) fn argument(&mut self) -> &'a str {
        if !self.eat('{') {
            return "";
        }
        let mut depth = 1;
        let end = self.rest.find(|c| {
            depth += i32::from(c == '{') - i32::from(c == '}');
            depth == 0
        });
        let argument = &self.rest[..end.unwrap_or(self.rest.len())];
        self.rest = end.map_or("", |end| &self.rest[end + 1..]);
        argument
    }

    /// The text between the square brackets that come next, if some do.
    pub(super) fn option(&mut self) -> Option<&'a str> {
        let (option, rest) = self.rest.trim_start().strip_prefix('[')?.split_once(']')?;
        self.rest = rest;
        Some(option)
    }

    /// Skips a length such as `-1.5 cm`, and tells whether it was positive.
    pub(super) fn skip_length(&mut self) -> bool {
        self.skip_spaces();
        let number = self.read_while(|c| c.is_ascii_digit() || ".-+ ".contains(c));
        let units = ["pt", "cm", "mm", "em", "ex", "in", "px", "mu"];
        self.rest = units.iter().find_map(|unit| self.rest.strip_prefix(unit)).unwrap_or(self.rest);
        !number.starts_with('-')
    }
}
