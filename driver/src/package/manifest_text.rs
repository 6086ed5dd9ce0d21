//! Adding a dependency to the text of a manifest, or removing one. All else stays as it is written.

use similar::{Algorithm, DiffOp};
use toml_edit::{DocumentMut, InlineTable, Item, Table, TableLike, Value};

use super::manifest::{DEPENDENCY_KEYS, identifier};

const TABLE: &str = "dependencies";

/// A manifest whose lines all end in `\n`.
pub(super) struct ManifestText {
    original: String,
    document: DocumentMut,
}

impl ManifestText {
    /// There is none unless the text is TOML, and its dependencies are a table.
    pub fn parse(original: String) -> Option<ManifestText> {
        let document: DocumentMut = original.parse().ok()?;
        document
            .get(TABLE)
            .is_none_or(Item::is_table_like)
            .then_some(ManifestText { original, document })
    }

    pub fn names(&self) -> Vec<&str> {
        let table = self.document.get(TABLE).and_then(Item::as_table_like);
        table.iter().flat_map(|table| table.iter()).map(|(name, _)| name).collect()
    }

    /// The key of the dependency that is imported by the same name as this one.
    pub fn find(&self, name: &str) -> Option<String> {
        self.names().into_iter().find(|key| identifier(key) == identifier(name)).map(str::to_owned)
    }

    /// The name of the package behind a dependency.
    pub fn package_of(&self, name: &str) -> Option<String> {
        let key = self.find(name)?;
        let package = self.document[TABLE][&key].get("package").and_then(Item::as_str);
        Some(package.map_or(key.clone(), str::to_owned))
    }

    /// A dependency that is there already keeps its place, its form and its comments.
    pub fn set(&mut self, name: &str, fields: InlineTable) {
        let key = self.find(name).unwrap_or_else(|| name.to_owned());
        if !self.document.contains_key(TABLE) {
            // Comments at the end of the file belong to the table above them.
            let gap = if self.original.ends_with("\n\n") { "" } else { "\n" };
            let text = format!("{}{gap}[{TABLE}]\n", self.document);
            self.document = text.parse().expect("the table is new");
        }
        let dependencies = &mut self.document[TABLE];
        let has_sections =
            dependencies.as_table().is_some_and(|it| it.is_implicit() && !it.is_dotted());
        let table = dependencies.as_table_like_mut().expect("parsing saw a table");
        match table.get_mut(&key) {
            Some(Item::Table(old)) => replace_fields(old, fields),
            Some(Item::Value(Value::InlineTable(old))) if old.is_dotted() => {
                replace_fields(old, fields)
            }
            Some(Item::Value(old)) => replace_value(old, fields.into()),
            _ if has_sections => _ = table.insert(&key, Table::from_iter(fields).into()),
            _ => _ = table.insert(&key, Item::Value(fields.into())),
        }
    }

    pub fn remove(&mut self, key: &str) {
        self.document[TABLE].as_table_like_mut().and_then(|table| table.remove(key));
    }

    /// `toml_edit` drops the comments and blank lines above an entry with it. They are put back,
    /// since they may be about the entries that follow.
    pub fn finish(self) -> String {
        let edited = self.document.to_string();
        let (old, new) = (Vec::from_iter(self.original.lines()), Vec::from_iter(edited.lines()));
        let is_blank = |line: &str| line.trim().is_empty();
        let mut lines: Vec<&str> = Vec::new();
        for step in similar::capture_diff_slices(Algorithm::Myers, &old, &new) {
            if !matches!(step, DiffOp::Equal { .. }) {
                let start = lines.len();
                for &line in &old[step.old_range()] {
                    let parts_lines =
                        is_blank(line) && lines.last().is_some_and(|last| !is_blank(last));
                    if parts_lines || line.trim_start().starts_with('#') {
                        lines.push(line);
                    }
                }
                if lines.len() > start
                    && new.get(step.new_range().start).is_none_or(|it| is_blank(it))
                {
                    lines.pop_if(|last| is_blank(last));
                }
            }
            lines.extend(&new[step.new_range()]);
        }
        lines.into_iter().flat_map(|line| [line, "\n"]).collect()
    }
}

fn replace_fields(old: &mut dyn TableLike, fields: InlineTable) {
    for key in DEPENDENCY_KEYS.into_iter().filter(|key| !fields.contains_key(key)) {
        old.remove(key);
    }
    for (key, value) in fields {
        match old.get_mut(&key).and_then(Item::as_value_mut) {
            Some(old) => replace_value(old, value),
            None => _ = old.insert(&key, Item::Value(value)),
        }
    }
}

fn replace_value(old: &mut Value, mut new: Value) {
    *new.decor_mut() = old.decor().clone();
    *old = new;
}
