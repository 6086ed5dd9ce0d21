//! Whole pages, and the entries of the search index.

use serde::Serialize;

use super::catalogue::{Catalogue, Page};
use super::html::{escape, link};
use super::item::{self, Item, Kind};
use super::{About, FRONT_PAGE, markdown};

const GROUPS: [(Kind, &str); 3] =
    [(Kind::Type, "Types"), (Kind::Trait, "Traits"), (Kind::Value, "Functions and values")];

pub fn front(catalogue: &Catalogue, about: &About) -> String {
    let mut body = format!("<h1>{}</h1>\n", escape(&about.name));
    body.extend(about.description.iter().map(|text| format!("<p>{}</p>\n", escape(text))));
    let mut outline = String::new();
    for pages in catalogue.pages().chunk_by(|a, b| a.package == b.package) {
        let heading = match pages[0].is_own {
            true => "Modules".to_owned(),
            false => format!("Used from {}", escape(pages[0].package)),
        };
        body += &format!("<h2>{heading}</h2>\n<table class=\"listing\">\n");
        for page in pages {
            let (name, summary) =
                (link(&page.file(), &page.title), markdown::summary_html(&summary(page)));
            body += &format!("<tr><td><code>{name}</code></td><td>{summary}</td></tr>\n");
        }
        body += "</table>\n";
        outline += &menu(&heading, pages.iter().map(|page| link(&page.file(), &page.title)));
    }
    layout(about, &about.name, &outline, &body)
}

pub fn module(catalogue: &Catalogue, about: &About, page: &Page, items: &[Item]) -> String {
    let source = link(&page.source_file(), "source");
    let mut body = format!("<header><h1>{}</h1>{source}</header>\n", escape(&page.title));
    if let Some(comment) = page.parsed.module_doc(page.text()) {
        body += &item::prose(catalogue, page, &comment, |_| false);
    }
    let opened = page.module.interface().opens.iter().map(|&id| catalogue.page(id));
    let opened: Vec<String> =
        opened.map(|it| format!("<code>{}</code>", link(&it.file(), &it.title))).collect();
    if !opened.is_empty() {
        body += &format!("<p>It also passes on everything in {}.</p>\n", opened.join(", "));
    } else if items.is_empty() {
        body += "<p class=\"remark\">It has no public definitions.</p>\n";
    }
    let mut outline = String::new();
    for (kind, heading) in GROUPS {
        let mut group: Vec<&Item> = items.iter().filter(|item| item.kind == kind).collect();
        if !group.is_empty() {
            body += &format!("<h2>{heading}</h2>\n");
            body.extend(group.iter().map(|item| item.html.as_str()));
            group.sort_by_key(|item| item.name);
            let links =
                group.iter().map(|item| link(&format!("#{}", item.name), item.name.as_str()));
            outline += &menu(heading, links);
        }
    }
    layout(about, &page.title, &outline, &body)
}

pub fn source(about: &About, page: &Page) -> String {
    let back = link(&page.file(), &page.title);
    let mut body = format!("<h1>{}</h1>\n<pre class=\"source\"><code>", escape(&page.path));
    let text = page.text().replace("\r\n", "\n").replace('\r', "\n");
    for (line, number) in text.lines().zip(1..) {
        body += &format!("<span id=\"line-{number}\">{}\n</span>", escape(line));
    }
    layout(about, &page.path, &menu("Module", [back].into_iter()), &(body + "</code></pre>\n"))
}

fn summary(page: &Page) -> String {
    markdown::summary(&page.parsed.module_doc(page.text()).unwrap_or_default())
}

fn menu(heading: &str, links: impl Iterator<Item = String>) -> String {
    let rows: String = links.map(|link| format!("<li>{link}</li>\n")).collect();
    format!("<h2>{heading}</h2>\n<ul>\n{rows}</ul>\n")
}

fn layout(about: &About, title: &str, outline: &str, body: &str) -> String {
    format!(
        include_str!("assets/page.html"),
        title = escape(title),
        home = link(FRONT_PAGE, &about.name),
        version = escape(about.version.as_deref().unwrap_or("")),
        outline = outline,
        body = body,
    )
}

#[derive(Serialize)]
pub struct SearchEntry {
    name: String,
    /// The module or the definition that holds it.
    within: String,
    kind: &'static str,
    address: String,
    summary: String,
}

pub fn search_entries(page: &Page, items: &[Item]) -> Vec<SearchEntry> {
    let (within, name) = page.title.rsplit_once('.').unwrap_or(("", &page.title));
    let entry = |name: &str, within: &str, kind, address, summary| SearchEntry {
        name: name.to_owned(),
        within: within.to_owned(),
        kind,
        address,
        summary,
    };
    let mut entries = vec![entry(name, within, "module", page.file(), summary(page))];
    for item in items {
        let kind = match item.kind {
            Kind::Type => "type",
            Kind::Trait => "trait",
            Kind::Value => "value",
        };
        let address = || page.address_of(item.name);
        entries.push(entry(item.name.as_str(), &page.title, kind, address(), item.summary.clone()));
        let owner = format!("{}.{}", page.title, item.name);
        let member = |label: &cpc_front::Name| {
            entry(label.as_str(), &owner, "member", address(), String::new())
        };
        entries.extend(item.members.iter().map(member));
    }
    entries
}
