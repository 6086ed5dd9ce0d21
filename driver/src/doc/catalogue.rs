//! The modules that have pages, and the page on which a name in one of them is defined.

use std::collections::VecDeque;

use cpc_front::syntax::ast::ItemKind;
use cpc_front::syntax::{self, Parsed};
use cpc_front::{ModuleId, Name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::html::file_stem;
use crate::analysis::{Module, Snapshot};
use crate::project::Project;

pub struct Page<'a> {
    pub module: &'a Module,
    pub parsed: Parsed,
    /// The path by which another package imports it.
    pub title: String,
    pub package: &'a str,
    pub is_own: bool,
    /// The path of its file from its package's root.
    pub path: String,
    stem: String,
    /// Private names too.
    defined: FxHashSet<Name>,
}

impl Page<'_> {
    pub fn text(&self) -> &str {
        &self.module.file.text
    }

    pub fn file(&self) -> String {
        format!("{}.html", self.stem)
    }

    pub fn source_file(&self) -> String {
        format!("{}~source.html", self.stem)
    }

    pub fn address_of(&self, name: Name) -> String {
        format!("{}#{name}", self.file())
    }

    /// Whether the name has a section here. A constructor has none: it is shown with its type.
    fn exports(&self, name: Name) -> bool {
        let interface = self.module.interface();
        match name.as_str().starts_with(char::is_uppercase) {
            true => interface.alias(name).is_some(),
            false => interface.term(name).is_some(),
        }
    }

    /// Each `open` and `import`, with its module.
    fn imports(&self) -> impl Iterator<Item = (&ItemKind, ModuleId)> {
        let items = self.parsed.module.items.iter().filter(|item| item.module_path().is_some());
        items.zip(&self.module.imports).filter_map(|(item, id)| Some((&item.kind, (*id)?)))
    }
}

pub struct Catalogue<'a> {
    /// The root package's first, then by package and title.
    pages: Vec<Page<'a>>,
    positions: FxHashMap<ModuleId, usize>,
}

impl<'a> Catalogue<'a> {
    pub fn new(project: &'a Project, snapshot: &'a Snapshot) -> Catalogue<'a> {
        let page = |module: &'a Module| {
            let package = &project.packages()[module.place.package];
            let id = module.id.to_string();
            let is_main_module = id == format!("{0}.{0}", package.identifier);
            let path = module.place.path.strip_prefix(&package.root).unwrap_or(&module.place.path);
            let parsed = syntax::parse(&module.file.text);
            Page {
                module,
                defined: parsed
                    .module
                    .items
                    .iter()
                    .filter_map(|it| Some(it.name()?.name))
                    .collect(),
                parsed,
                package: &package.name,
                is_own: module.place.package == project.packages().len() - 1,
                path: path.display().to_string(),
                // The names of the pages of no module have no inner dot.
                stem: file_stem(&format!(
                    "{}{id}",
                    if package.name.is_empty() { "_." } else { "" }
                )),
                title: if is_main_module { package.identifier.clone() } else { id },
            }
        };
        let mut pages: Vec<Page> = snapshot.modules().iter().map(page).collect();
        pages.sort_by(|a, b| {
            (!a.is_own, a.package, &a.title).cmp(&(!b.is_own, b.package, &b.title))
        });
        let positions = pages.iter().enumerate().map(|(at, page)| (page.module.id, at)).collect();
        Catalogue { pages, positions }
    }

    pub fn pages(&self) -> &[Page<'a>] {
        &self.pages
    }

    pub fn page(&self, id: ModuleId) -> &Page<'a> {
        &self.pages[self.positions[&id]]
    }

    /// The address of the public definition that a name means where it is written in `page`.
    pub fn address(&self, page: &Page, qualifier: Option<Name>, name: Name) -> Option<String> {
        if qualifier.is_none() && page.defined.contains(&name) {
            return page.exports(name).then(|| page.address_of(name));
        }
        let brings_in = |item: &ItemKind| match (item, qualifier) {
            (ItemKind::Import(import), Some(qualifier)) => import
                .alias
                .or(import.path.segments.last().copied())
                .is_some_and(|it| it.name == qualifier),
            (ItemKind::Import(import), None) => import.names.iter().any(|it| it.name == name),
            (_, qualifier) => qualifier.is_none(),
        };
        let imported = page.imports().filter(|(item, _)| brings_in(item)).map(|(_, id)| id);
        let opens = |page: &Page| page.module.interface().opens.clone();
        self.search(imported.collect(), name, opens).or_else(|| {
            self.search(
                page.module.prelude.filter(|_| qualifier.is_none()).into_iter().collect(),
                name,
                opens,
            )
        })
    }

    /// A comment may name a module, or a definition in one, without importing it: by its whole
    /// path, or by its path in the comment's own package.
    pub fn address_of_path(&self, page: &Page, start: &str, last: Name) -> Option<String> {
        let find = |path: String| Some(&self.pages[*self.positions.get(&ModuleId::new(&path))?]);
        let package = page.module.id.0.as_str().split('.').next()?;
        [start.to_owned(), format!("{package}.{start}")].into_iter().find_map(|start| {
            let module = find(format!("{start}.{last}")).map(Page::file);
            module.or_else(|| Some(find(start).filter(|it| it.exports(last))?.address_of(last)))
        })
    }

    /// An inferred type may show an alias that is not in scope, from any module that is imported.
    pub fn address_of_inferred(&self, page: &Page, name: Name) -> Option<String> {
        let imports = |page: &Page| page.imports().map(|(_, id)| id).collect();
        self.address(page, None, name).or_else(|| {
            self.search(imports(page), name, imports).filter(|_| !page.defined.contains(&name))
        })
    }

    /// Looks through the nearest modules first.
    fn search(
        &self,
        start: Vec<ModuleId>,
        name: Name,
        further: impl Fn(&Page) -> Vec<ModuleId>,
    ) -> Option<String> {
        let mut seen: FxHashSet<ModuleId> = start.iter().copied().collect();
        let mut queue = VecDeque::from(start);
        while let Some(id) = queue.pop_front() {
            let page = self.page(id);
            if page.exports(name) {
                return Some(page.address_of(name));
            }
            queue.extend(further(page).into_iter().filter(|&id| seen.insert(id)));
        }
        None
    }
}
