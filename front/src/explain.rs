//! The page for each error and warning code, with an example and its cure.

/// A Markdown page whose first line is `# CODE: title`.
#[derive(Clone, Copy, Debug)]
pub struct Page {
    pub code: &'static str,
    pub text: &'static str,
}

/// In the order of their codes.
pub const PAGES: &[Page] = include!(concat!(env!("OUT_DIR"), "/pages.rs"));

impl Page {
    /// The page for a code such as `E0301`, which may also be written `e0301`, `0301` or `301`.
    pub fn find(code: &str) -> Option<Page> {
        let code = code.to_ascii_uppercase();
        let (letter, digits) = match code.strip_prefix('W') {
            Some(digits) => ('W', digits),
            None => ('E', code.strip_prefix('E').unwrap_or(&code)),
        };
        let code = format!("{letter}{digits:0>4}");
        PAGES.iter().copied().find(|page| page.code == code)
    }

    pub fn title(self) -> &'static str {
        let heading = self.text.lines().next().unwrap_or_default();
        heading.split_once(": ").map_or(heading, |parts| parts.1)
    }
}
