//! The HTML reference of a checked project: static pages that work from a folder, with no server.

mod catalogue;
mod html;
mod item;
mod markdown;
mod members;
mod pages;
mod signature;

use std::collections::BTreeMap;

use catalogue::Catalogue;

use crate::analysis::Snapshot;
use crate::project::Project;

pub const FRONT_PAGE: &str = "index.html";

/// Whether a text is one of the pages that [`site`] makes.
pub fn is_page(text: &str) -> bool {
    text.contains("<meta name=\"generator\" content=\"cpc doc\">")
}

/// What the front page says about the root package.
pub struct About {
    pub name: String,
    pub version: Option<String>,
    pub description: Option<String>,
}

/// The text of each file, by its name. The modules of other packages that the root's import have
/// pages too, so that every link stays inside the folder.
pub fn site(project: &Project, snapshot: &Snapshot, about: &About) -> BTreeMap<String, String> {
    let catalogue = Catalogue::new(project, snapshot);
    let mut files = BTreeMap::new();
    let mut index = Vec::new();
    for page in catalogue.pages() {
        let items = item::all_in(&catalogue, page);
        index.extend(pages::search_entries(page, &items));
        files.insert(page.file(), pages::module(&catalogue, about, page, &items));
        files.insert(page.source_file(), pages::source(about, page));
    }
    let index = serde_json::to_string(&index).expect("entries are plain data");
    files.insert("search-index.js".into(), format!("globalThis.cpSearchIndex = {index};\n"));
    files.insert("search.js".into(), include_str!("assets/search.js").into());
    files.insert("style.css".into(), include_str!("assets/style.css").into());
    files.insert(FRONT_PAGE.into(), pages::front(&catalogue, about));
    files
}
