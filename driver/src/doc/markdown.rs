//! Doc comments as HTML. They are Markdown, in which HTML is only text and no link runs a script.

use pulldown_cmark::{CowStr, Event, HeadingLevel, Options, Parser, Tag, TagEnd};

use super::html::escape;

/// `address` is asked about each piece of inline code, and makes a link of one that names an item.
pub fn to_html(markdown: &str, address: impl Fn(&str) -> Option<String>) -> String {
    let mut open_links = Vec::new();
    let events = parser(markdown).filter_map(|event| {
        Some(match event {
            Event::Html(text) | Event::InlineHtml(text) => Event::Text(text),
            Event::Start(Tag::HtmlBlock) => Event::Start(Tag::Paragraph),
            Event::End(TagEnd::HtmlBlock) => Event::End(TagEnd::Paragraph),
            Event::Start(Tag::Heading { level, .. }) => html(format!("<{}>", below_items(level))),
            Event::End(TagEnd::Heading(level)) => html(format!("</{}>", below_items(level))),
            // A page loads nothing from elsewhere, so an image is a link to it.
            Event::Start(
                Tag::Link { dest_url, link_type, .. } | Tag::Image { dest_url, link_type, .. },
            ) => {
                let is_email = link_type == pulldown_cmark::LinkType::Email;
                let written =
                    if is_email { format!("mailto:{dest_url}") } else { dest_url.to_string() };
                let target = address(&written).or(is_on_the_web(&written).then_some(written));
                let target = target.filter(|_| !open_links.contains(&true));
                open_links.push(target.is_some());
                html(format!("<a href=\"{}\">", escape(&target?)))
            }
            Event::End(TagEnd::Link | TagEnd::Image) => {
                open_links.pop()?.then(|| html("</a>".into()))?
            }
            Event::Code(code) => match address(&code).filter(|_| open_links.is_empty()) {
                Some(target) => html(format!(
                    "<a href=\"{}\"><code>{}</code></a>",
                    escape(&target),
                    escape(&code)
                )),
                None => Event::Code(code),
            },
            other => other,
        })
    });
    let mut text = String::new();
    pulldown_cmark::html::push_html(&mut text, events);
    text
}

/// The first sentence, as plain text in which code is between backticks.
pub fn summary(markdown: &str) -> String {
    let mut text = String::new();
    for event in parser(markdown) {
        match event {
            Event::Code(code) => text.extend(["`", &code, "`"]),
            Event::Text(words) | Event::Html(words) | Event::InlineHtml(words) => {
                text.push_str(&words)
            }
            Event::SoftBreak | Event::HardBreak => text.push(' '),
            Event::Start(Tag::CodeBlock(_) | Tag::Table(_)) => break,
            Event::End(
                TagEnd::Paragraph | TagEnd::Heading(_) | TagEnd::Item | TagEnd::HtmlBlock,
            ) => break,
            _ => {}
        }
    }
    let mut ends = text.match_indices(". ").map(|(at, _)| at + 1);
    let end = ends.find(|&end| text[end + 1..].starts_with(|c: char| c.is_uppercase() || c == '`'));
    text[..end.unwrap_or(text.len())].trim().to_owned()
}

/// A [`summary`] as HTML.
pub fn summary_html(summary: &str) -> String {
    let piece = |(at, text): (usize, &str)| match at % 2 {
        0 => escape(text),
        _ => format!("<code>{}</code>", escape(text)),
    };
    summary.split('`').enumerate().map(piece).collect()
}

fn parser(markdown: &str) -> Parser<'_> {
    Parser::new_ext(markdown, Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH)
}

fn html(text: String) -> Event<'static> {
    Event::InlineHtml(CowStr::from(text))
}

/// The page's own headings take the first three levels.
fn below_items(level: HeadingLevel) -> HeadingLevel {
    HeadingLevel::try_from(level as usize + 3).unwrap_or(HeadingLevel::H6)
}

fn is_on_the_web(address: &str) -> bool {
    ["https://", "http://", "mailto:"].iter().any(|scheme| address.starts_with(scheme))
}
