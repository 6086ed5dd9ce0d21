//! The modules that a file could import, searched for hints once something is wrong.

use cpc_front::spelling;
use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use cpc_front::{Name, source, syntax};

use crate::files::Files;
use crate::project::{Origin, Place, Project, STD};

/// Nearest first.
#[derive(Default)]
pub(crate) struct Neighbours<'a>(Vec<Neighbour<'a>>);

struct Neighbour<'a> {
    /// As an import would spell it.
    name: String,
    path: PathBuf,
    files: &'a dyn Files,
    text: OnceCell<String>,
}

impl<'a> Neighbours<'a> {
    pub fn of(project: &Project, from: &Place, files: &'a dyn Files) -> Neighbours<'a> {
        let own = &project.packages()[from.package];
        let mut all = Vec::new();
        let mut add = |files: &'a dyn Files,
                       folder: &Path,
                       depth,
                       spell: &dyn Fn(String) -> String| {
            for path in files.modules(folder, depth).into_iter().filter(|path| *path != from.path) {
                if let Some(name) = dotted(folder, &path).map(spell) {
                    all.push(Neighbour { name, path, files, text: OnceCell::new() });
                }
            }
        };
        let beside = from.path.parent().unwrap_or(&from.path);
        // The tree under a lone file may be a whole home folder, so only its own level is listed.
        if own.origin == Origin::Lone || beside != own.sources {
            add(own.files(files), beside, 1, &|name| name);
        }
        if own.origin != Origin::Lone {
            add(own.files(files), &own.sources, usize::MAX, &|name| name);
        }
        let others = own.dependencies.iter().map(|(prefix, &index)| (prefix.as_str(), index));
        for (prefix, index) in others.chain([(STD, 0)]) {
            let package = &project.packages()[index];
            add(package.files(files), &package.sources, usize::MAX, &|name| {
                if name == package.identifier {
                    prefix.to_owned()
                } else {
                    format!("{prefix}.{name}")
                }
            });
        }
        Neighbours(all)
    }

    pub fn names(self) -> Vec<String> {
        self.0.into_iter().map(|neighbour| neighbour.name).collect()
    }

    /// A module with this last segment.
    pub fn named(&self, name: Name) -> Option<String> {
        let mut names = self.0.iter().map(|neighbour| &neighbour.name);
        names.find(|path| path.rsplit('.').next() == Some(name.as_str())).cloned()
    }

    pub fn defining(&self, name: Name) -> Option<String> {
        self.0.iter().find(|neighbour| neighbour.defines(name)).map(|it| it.name.clone())
    }

    /// The path that differs by a slip of the keys, or by a folder or a package that was left out.
    pub fn nearest(&self, written: &str) -> Option<&str> {
        let (folders, last_word) = written.rsplit_once('.').unwrap_or(("", written));
        let distance = |name: &str| {
            let tails = name.match_indices('.').map(|(at, _)| (&name[at + 1..], true));
            let forms = tails.chain([(name, false)]).filter_map(|(form, is_shortened)| {
                Some((spelling::typo_distance(written, form)?, is_shortened))
            });
            forms.min()
        };
        // Right folders do not excuse more mistakes in the last word.
        let is_near = |name: &&str| match name.rsplit_once('.') {
            Some((own, last)) if own == folders => {
                spelling::typo_distance(last_word, last).is_some()
            }
            _ => true,
        };
        let names = self.0.iter().map(|it| it.name.as_str()).filter(|name| *name != written);
        let near = names.filter(is_near).filter_map(|name| Some((distance(name)?, name)));
        near.min_by_key(|it| it.0).map(|it| it.1)
    }
}

impl Neighbour<'_> {
    fn defines(&self, name: Name) -> bool {
        let text = self.text.get_or_init(|| {
            let bytes = self.files.read(&self.path).unwrap_or_default();
            source::decode(&bytes).unwrap_or_default()
        });
        // Most files are ruled out unparsed, for having the name at the head of no line.
        let heads_a_line = |line: &str| {
            let mut words = line.split(|c| !is_in_word(c));
            let is_keyword = |word: &&str| matches!(*word, "pure" | "type" | "interface");
            words.find(|word| !is_keyword(word)) == Some(name.as_str())
                || (line.contains("foreign") && line.contains(name.as_str()))
        };
        text.contains(name.as_str())
            && text.lines().any(heads_a_line)
            && syntax::parse(text).module.items.iter().any(|item| {
                !item.private && item.name().is_some_and(|defined| defined.name == name)
            })
    }
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

fn dotted(folder: &Path, path: &Path) -> Option<String> {
    let stem = path.strip_prefix(folder).ok()?.with_extension("");
    let words = stem.iter().map(|word| word.to_str().filter(|word| word.chars().all(is_in_word)));
    Some(words.collect::<Option<Vec<_>>>()?.join("."))
}
