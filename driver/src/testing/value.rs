//! Printed values, read into a form in which the order and the nesting of merges do not show.

use std::collections::BTreeMap;

use cpc_front::syntax::{self, ast::ExprKind};
use cpc_front::types::Component;

/// Deeper values are compared as text.
const MAX_DEPTH: usize = 500;

/// A merge. Records distribute over merges, so all fields of one label are one field.
#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Value {
    /// Sorted, and without repeats where the text shows that two parts are the same.
    parts: Vec<Part>,
    /// None of them is top-like. The components of a tuple are among them, and never are.
    fields: BTreeMap<String, Value>,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Unit,
    Bool(bool),
    Int(i64),
    /// The bits, so that `-0.0` is not `0.0` and `NaN` is itself.
    Double(u64),
    String(String),
    Array(Vec<Value>),
    Tag(String, Vec<Value>),
    /// `<function>` and the like.
    Opaque(String),
}

impl Value {
    /// Reads one whole value.
    pub fn parse(text: &str) -> Option<Value> {
        let mut parser = Parser { rest: text };
        parser.merge(0).filter(|_| parser.rest.trim().is_empty())
    }

    /// Reads an expected value, which a comment may follow.
    pub fn parse_expected(text: &str) -> Option<Value> {
        let mut parser = Parser { rest: text };
        parser.merge(0).filter(|_| parser.eat("--") || parser.rest.is_empty())
    }

    /// The output for the two values that a program does not print in this notation.
    pub fn bare_output(&self) -> Option<String> {
        match self.parts.as_slice() {
            [Part::Unit] if self.fields.is_empty() => Some(String::new()),
            [Part::String(text)] if self.fields.is_empty() => Some(format!("{text}\n")),
            _ => None,
        }
    }

    fn of(part: Part) -> Value {
        Value { parts: vec![part], fields: BTreeMap::new() }
    }

    fn tuple(components: Vec<Value>) -> Value {
        let labels = Component::all(components.len()).map(|place| place.label().to_string());
        Value { parts: Vec::new(), fields: labels.zip(components).collect() }
    }

    fn absorb(&mut self, other: Value) {
        self.parts.extend(other.parts);
        self.parts.sort();
        self.parts.dedup_by(|a, b| a == b && !matches!(a, Part::Opaque(_)));
        for (label, value) in other.fields {
            self.fields.entry(label).or_default().absorb(value);
        }
    }

    fn absorb_field(&mut self, label: String, value: Value) {
        if value != Value::default() {
            self.fields.entry(label).or_default().absorb(value);
        }
    }
}

/// The text of a string literal with the escapes of CP, or else those of JSON.
pub fn string_literal(literal: &str) -> Option<String> {
    let inside = literal.strip_prefix('"')?.strip_suffix('"')?;
    if !inside.contains(['\\', '"']) {
        return Some(inside.to_owned());
    }
    let parsed = syntax::parse(literal);
    match parsed.module.main.map(|expr| expr.kind) {
        Some(ExprKind::String(text)) if parsed.errors.is_empty() => Some(text),
        _ => serde_json::from_str(literal).ok(),
    }
}

struct Parser<'a> {
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn take_while(&mut self, mut belongs: impl FnMut(char) -> bool) -> &'a str {
        let text = self.rest.trim_start();
        let (taken, rest) = text.split_at(text.find(|c| !belongs(c)).unwrap_or(text.len()));
        self.rest = rest;
        taken
    }

    /// merge = operand {("," | ",,") operand}
    fn merge(&mut self, depth: usize) -> Option<Value> {
        let mut value = self.operand(depth)?;
        while self.eat(",,") || self.eat(",") {
            value.absorb(self.operand(depth)?);
        }
        Some(value)
    }

    /// operand = tag {atom} | atom
    fn operand(&mut self, depth: usize) -> Option<Value> {
        let is_bare = !self.rest.trim_start().starts_with('(');
        let mut value = self.atom(depth)?;
        if let (true, [Part::Tag(_, fields)]) = (is_bare, &mut value.parts[..]) {
            while !self.at_operand_end() {
                fields.push(self.atom(depth)?);
            }
        }
        Some(value)
    }

    fn at_operand_end(&self) -> bool {
        let rest = self.rest.trim_start();
        rest.is_empty() || rest.starts_with([',', ';', ')', ']', '}']) || rest.starts_with("--")
    }

    /// atom = "(" merges ")" | "[" merges "]" | "{" fields "}" | "<" word ">" | string | scalar
    fn atom(&mut self, depth: usize) -> Option<Value> {
        let depth = (depth < MAX_DEPTH).then_some(depth + 1)?;
        if self.eat("(") {
            let mut components = self.list(")", |parser| parser.merge(depth))?;
            Some(match components.len() {
                0 => Value::of(Part::Unit),
                1 => components.remove(0),
                _ => Value::tuple(components),
            })
        } else if self.eat("[") {
            Some(Value::of(Part::Array(self.list("]", |parser| parser.merge(depth))?)))
        } else if self.eat("{") {
            let mut record = Value::default();
            for (label, value) in self.list("}", |parser| parser.field(depth))? {
                record.absorb_field(label, value);
            }
            Some(record)
        } else if self.eat("<") {
            let word = self.take_while(char::is_alphabetic).to_owned();
            self.eat(">").then(|| Value::of(Part::Opaque(word)))
        } else if self.rest.starts_with('"') {
            self.string().map(Value::of)
        } else {
            self.scalar().map(Value::of)
        }
    }

    /// list = [item {";" item} [";"]] close
    fn list<T>(&mut self, close: &str, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.eat(";") {
                return self.eat(close).then_some(items);
            }
        }
        Some(items)
    }

    /// field = label "=" merge
    fn field(&mut self, depth: usize) -> Option<(String, Value)> {
        let label = self.take_while(|c| !c.is_whitespace() && !"=;,{}".contains(c));
        (!label.is_empty() && self.eat("=")).then_some(())?;
        Some((label.to_owned(), self.merge(depth)?))
    }

    fn string(&mut self) -> Option<Part> {
        let mut characters = self.rest.char_indices().skip(1);
        let end = loop {
            match characters.next()? {
                (at, '"') => break at + 1,
                (_, '\\') => _ = characters.next(),
                _ => {}
            }
        };
        let (literal, rest) = self.rest.split_at(end);
        self.rest = rest;
        string_literal(literal).map(Part::String)
    }

    /// A number, a `Bool`, or a tag without its fields.
    fn scalar(&mut self) -> Option<Part> {
        let word = self.take_while(|c| c.is_alphanumeric() || "+-._'".contains(c));
        let digits = word.strip_prefix('-').unwrap_or(word);
        let is_number = matches!(word, "Infinity" | "NaN") && self.at_operand_end();
        if word.starts_with(char::is_uppercase) && syntax::is_identifier(word) && !is_number {
            Some(Part::Tag(word.to_owned(), Vec::new()))
        } else if digits.bytes().all(|byte| byte.is_ascii_digit()) {
            word.parse().ok().map(Part::Int)
        } else if digits.starts_with(|c: char| c.is_ascii_digit())
            || word == "-Infinity"
            || is_number
        {
            word.parse().ok().map(|number: f64| Part::Double(number.to_bits()))
        } else {
            word.parse().ok().map(Part::Bool)
        }
    }
}
