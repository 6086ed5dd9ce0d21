//! What could follow the text before the cursor.

use cpc_front::Name;
use cpc_front::syntax::{self, RESERVED_WORDS};
use cpc_front::types::{Component, TypeKind};

use super::entry::COMMANDS;
use super::session::Session;
use crate::analysis::Neighbours;
use crate::files::Disk;
use crate::report::SourceFile;

/// Where the word to replace starts, and its replacements, in order.
pub fn candidates(session: &mut Session, text: &str) -> (usize, Vec<String>) {
    let before = text.trim_end_matches(|c: char| c.is_alphanumeric() || "_'.".contains(c));
    let path = &text[before.len()..];
    let item = before.rsplit(';').next().unwrap_or(before).trim();
    let (word, mut all) = match path.rsplit_once('.') {
        _ if before.trim_start() == ":" => {
            (path, COMMANDS.iter().map(|it| it.0.to_owned()).collect())
        }
        _ if matches!(item, "import" | "open") => {
            let place = session.project.place_in_root(session.place.clone());
            (path, Neighbours::of(&session.project, &place, &Disk).names())
        }
        Some((subject, word)) => (word, texts(members(session, subject))),
        None => (path, in_scope(session)),
    };
    all.retain(|candidate| candidate.starts_with(word));
    all.sort();
    all.dedup();
    (text.len() - word.len(), all)
}

fn texts(names: impl IntoIterator<Item = Name>) -> Vec<String> {
    names.into_iter().map(|name| name.to_string()).collect()
}

fn in_scope(session: &mut Session) -> Vec<String> {
    let visible = session.scope.visible();
    let own = visible.plain.into_keys().chain(visible.constructors.into_keys());
    let own = own.chain(visible.qualifiers.into_keys());
    let mut all = texts(own.chain(session.prelude_names()));
    all.extend(
        RESERVED_WORDS.iter().chain(&["import", "match", "strict"]).map(|word| word.to_string()),
    );
    all
}

/// The names of a module, or the labels of a value.
fn members(session: &mut Session, subject: &str) -> Vec<Name> {
    if let Some(&module) = session.scope.visible().qualifiers.get(&Name::new(subject)) {
        return session.units.get(module).exports.iter().map(|(name, _)| *name).collect();
    }
    let file = SourceFile::new("<completion>", format!("{subject}\n"));
    let Ok((entry, _)) = session.check(&file, syntax::parse(subject).module) else {
        return Vec::new();
    };
    let mut types = entry.core.types;
    let mut labels = Vec::new();
    for &part in entry.core.main.map(|main| types.parts(main.ty)).unwrap_or_default().iter() {
        let unfolded = types.unfold(part).unwrap_or(part);
        labels.extend(types.parts(unfolded).iter().filter_map(|&field| match types.kind(field) {
            TypeKind::Record(label, _) if Component::of_label(*label).is_none() => Some(*label),
            _ => None,
        }));
    }
    labels
}
