//! Takes values out of a TOML document, and keeps each mistake with its place.

use std::ops::Range;

use cpc_front::{Span, spelling};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::error::{Fault, Mistake};

/// A string of the document.
#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    pub value: String,
    pub span: Span,
}

pub struct Table<'a> {
    entries: &'a DeTable<'a>,
    pub span: Span,
}

impl Table<'_> {
    /// The keys, in the order written.
    pub fn keys(&self) -> Vec<Text> {
        let keys = self.entries.keys();
        let mut keys: Vec<Text> = keys
            .map(|key| Text { value: key.get_ref().to_string(), span: span(key.span()) })
            .collect();
        keys.sort_by_key(|key| key.span);
        keys
    }

    pub fn has(&self, key: &str) -> bool {
        self.entries.contains_key(key)
    }

    pub fn holds_string(&self, key: &str) -> bool {
        self.entries.get(key).is_some_and(|value| value.get_ref().is_str())
    }
}

/// Every getter gives nothing for a key that is absent, and also reports one of the wrong type.
pub struct Reader {
    fault: Fault,
    mistakes: Vec<Mistake>,
}

impl Reader {
    /// Parses `text` and hands its top table to `read`, which fails only after it has reported why.
    pub fn read<T>(
        text: &str,
        fault: Fault,
        read: impl FnOnce(&mut Reader, Table) -> Option<T>,
    ) -> Result<T, Vec<Mistake>> {
        let text = with_toml_line_ends(text);
        let document =
            DeTable::parse(&text).map_err(|error| vec![syntax_mistake(&text, fault, &error)])?;
        let mut reader = Reader { fault, mistakes: Vec::new() };
        match read(&mut reader, Table { entries: document.get_ref(), span: Span::default() }) {
            Some(value) if reader.mistakes.is_empty() => Ok(value),
            _ => {
                reader.mistakes.sort_by_key(|mistake| mistake.span);
                Err(reader.mistakes)
            }
        }
    }

    pub fn report(&mut self, span: Span, message: String, hint: &str) {
        self.mistakes.push(Mistake::new(self.fault, message).at(span).hint(hint));
    }

    pub fn reject<T>(&mut self, span: Span, message: String, hint: &str) -> Option<T> {
        self.report(span, message, hint);
        None
    }

    pub fn allow_only(&mut self, table: &Table, known: &[&str]) {
        for key in table.keys().iter().filter(|key| !known.contains(&key.value.as_str())) {
            let hint = match spelling::nearest(&key.value, known.iter().copied()) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => format!("the keys here are `{}`", known.join("`, `")),
            };
            self.report(key.span, format!("unknown key `{}`", key.value), &hint);
        }
    }

    /// A key that is only misspelt is left to [`Reader::allow_only`].
    pub fn require(&mut self, table: &Table, key: &str, hint: &str) {
        if table.keys().iter().all(|written| spelling::typo_distance(&written.value, key).is_none())
        {
            self.report(table.span, format!("`{key}` is missing"), hint);
        }
    }

    pub fn table<'a>(&mut self, table: &Table<'a>, key: &str) -> Option<Table<'a>> {
        self.as_table(key, table.entries.get(key)?)
    }

    pub fn tables<'a>(&mut self, table: &Table<'a>, key: &str) -> Vec<Table<'a>> {
        let items = self.array(table, key, "a list of tables");
        items.iter().filter_map(|item| self.as_table(key, item)).collect()
    }

    pub fn string(&mut self, table: &Table, key: &str) -> Option<Text> {
        self.as_string(key, table.entries.get(key)?)
    }

    pub fn strings(&mut self, table: &Table, key: &str) -> Vec<Text> {
        let items = self.array(table, key, "a list of strings in square brackets");
        items.iter().filter_map(|item| self.as_string(key, item)).collect()
    }

    pub fn integer(&mut self, table: &Table, key: &str) -> Option<(u64, Span)> {
        let value = table.entries.get(key)?;
        let digits = value.get_ref().as_integer();
        match digits.and_then(|n| u64::from_str_radix(n.as_str(), n.radix()).ok()) {
            Some(number) => Some((number, span(value.span()))),
            None => self.wrong_type(key, value, "a whole number"),
        }
    }

    pub fn boolean(&mut self, table: &Table, key: &str) -> Option<(bool, Span)> {
        let value = table.entries.get(key)?;
        match value.get_ref().as_bool() {
            Some(truth) => Some((truth, span(value.span()))),
            None => self.wrong_type(key, value, "`true` or `false`, without quotes"),
        }
    }

    /// The one of several keys, which exclude each other, that has a string.
    pub fn at_most_one<'k>(&mut self, table: &Table, keys: &[&'k str]) -> Option<(&'k str, Text)> {
        let found = keys.iter().filter_map(|&key| Some((key, self.string(table, key)?)));
        let mut found: Vec<_> = found.collect();
        found.sort_by_key(|(_, text)| text.span);
        match found.as_slice() {
            [(first, _), (second, text), ..] => {
                let message = format!("`{first}` and `{second}` cannot be used together");
                self.reject(text.span, message, "keep one of them")
            }
            [(key, text)] if text.value.trim().is_empty() => {
                self.reject(text.span, format!("`{key}` is empty"), "fill it in")
            }
            _ => found.pop(),
        }
    }

    fn array<'a>(&mut self, table: &Table<'a>, key: &str, wanted: &str) -> &'a [Value<'a>] {
        let Some(value) = table.entries.get(key) else { return &[] };
        match value.get_ref().as_array() {
            Some(items) => items,
            None => self.wrong_type(key, value, wanted).unwrap_or(&[]),
        }
    }

    fn as_table<'a>(&mut self, key: &str, value: &'a Value<'a>) -> Option<Table<'a>> {
        match value.get_ref().as_table() {
            Some(entries) => Some(Table { entries, span: span(value.span()) }),
            None => self.wrong_type(key, value, "a table"),
        }
    }

    fn as_string(&mut self, key: &str, value: &Value) -> Option<Text> {
        match value.get_ref().as_str() {
            Some(text) => Some(Text { value: text.to_owned(), span: span(value.span()) }),
            None => self.wrong_type(key, value, "a string in quotes"),
        }
    }

    fn wrong_type<T>(&mut self, key: &str, value: &Value, wanted: &str) -> Option<T> {
        let message = format!("`{key}` cannot hold this {}", value.get_ref().type_str());
        self.reject(span(value.span()), message, &format!("write {wanted}"))
    }
}

type Value<'a> = Spanned<DeValue<'a>>;

fn span(range: Range<usize>) -> Span {
    Span::new(range.start as u32, range.end as u32)
}

/// TOML does not end a line at a lone CR, as CP source does. Offsets stay as they were.
fn with_toml_line_ends(text: &str) -> String {
    let lines: Vec<String> = text.split("\r\n").map(|line| line.replace('\r', "\n")).collect();
    lines.join("\r\n")
}

fn syntax_mistake(text: &str, fault: Fault, error: &toml::de::Error) -> Mistake {
    let range = error.span().unwrap_or(0..0);
    let range = text.floor_char_boundary(range.start)..text.ceil_char_boundary(range.end);
    let line_start = text[..range.start].rfind('\n').map_or(0, |end| end + 1);
    let line = text[line_start..].lines().next().unwrap_or("");
    let mistake = Mistake::new(fault, format!("this is not valid TOML: {}", error.message()));
    match likely_cause(line) {
        Some(hint) => mistake.at(span(range)).hint(hint),
        None => mistake.at(span(range)),
    }
}

/// What editors, web pages and other languages leave in a line that TOML refuses.
fn likely_cause(line: &str) -> Option<String> {
    let is_invisible = |c: char| {
        (c.is_whitespace() || c.is_control() || matches!(c, '\u{200B}'..='\u{200F}' | '\u{FEFF}'))
            && !matches!(c, ' ' | '\t')
    };
    if let Some(c) = line.chars().find(|&c| is_invisible(c)) {
        let code = c as u32;
        Some(format!("this line holds the invisible character U+{code:04X}: use a plain space"))
    } else if line.contains(['“', '”', '‘', '’', '„']) {
        Some("this line has curly quotes: use straight ones, \"".into())
    } else if ["<<<<<<<", "=======", ">>>>>>>"].iter().any(|mark| line.starts_with(mark)) {
        Some("a merge conflict was left in the file".into())
    } else if ["--", "//"].iter().any(|mark| line.trim_start().starts_with(mark)) {
        Some("a comment starts with `#` here".into())
    } else if line.starts_with("```") {
        Some("remove this line, which marks the example on the page that it came from".into())
    } else if line.contains('\\') {
        Some("separate folders with `/`: in quotes, `\\` starts an escape".into())
    } else {
        None
    }
}
