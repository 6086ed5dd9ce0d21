//! The few pieces of HTML that every page is made of. All of the user's text passes through here.

pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            _ => escaped.push(c),
        }
    }
    escaped
}

pub fn link(address: &str, text: &str) -> String {
    format!("<a href=\"{}\">{}</a>", escape(address), escape(text))
}

pub fn span(class: &str, text: &str) -> String {
    format!("<span class=\"{class}\">{}</span>", escape(text))
}

/// A name that means the same in an address and on a disk. Different texts keep different names.
pub fn file_stem(text: &str) -> String {
    let spell = |c: char| match c.is_alphanumeric() || "._-".contains(c) {
        true => c.to_string(),
        false => format!("~{:x}~", c as u32),
    };
    text.chars().map(spell).collect()
}
