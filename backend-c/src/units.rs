//! Groups printed items into translation units.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};

use cpc_elab::Profile;

use crate::print::{Key, Printed, Scope};

/// The bytes of C below which a unit is not worth a run of the compiler, and above which it is
/// closed whatever comes next.
const SMALLEST_UNIT: usize = 44_000;
const LARGEST_UNIT: usize = 140_000;

/// What a program may well contain, and a C compiler would take for a slip.
pub const PRAGMAS: &str = "\
#pragma GCC diagnostic ignored \"-Wpragmas\"
#pragma GCC diagnostic ignored \"-Winfinite-recursion\"
#pragma GCC diagnostic ignored \"-Wtautological-compare\"
#pragma GCC diagnostic ignored \"-Warray-bounds\"
#pragma GCC diagnostic ignored \"-Wunused-parameter\"
#pragma GCC diagnostic ignored \"-Wunused-variable\"
#pragma GCC diagnostic ignored \"-Wunused-const-variable\"
#pragma GCC diagnostic ignored \"-Wunused-but-set-variable\"
#pragma GCC diagnostic ignored \"-Wunused-but-set-parameter\"
";

/// The bytes of C in a program that is too large to be given all of gcc's optimiser.
const LARGE_PROGRAM: usize = 70_000;

/// The passes that take half of gcc's time find little in code that has been optimised already. It
/// must come before the headers, or their functions would not be inlined.
const FEWER_PASSES: &str = "\
#if defined(__OPTIMIZE__) && !defined(__clang__) && __GNUC__ >= 12
#pragma GCC optimize(\"O1\", \"optimize-sibling-calls\", \"inline-small-functions\", \"ipa-ra\")
#pragma GCC optimize(\"no-tree-dominator-opts\", \"no-tree-pta\", \"no-tree-dse\", \"no-dse\")
#pragma GCC optimize(\"no-ipa-modref\", \"no-tree-sra\", \"reorder-blocks-algorithm=stc\")
#pragma GCC optimize(\"no-tree-ccp\", \"no-tree-copy-prop\", \"no-tree-fre\", \"no-tree-ch\", \"no-dce\")
#pragma GCC optimize(\"no-tree-sink\", \"no-tree-reassoc\", \"no-tree-slsr\", \"no-if-conversion2\")
#pragma GCC optimize(\"no-ipa-pure-const\")
#endif
";

/// The same for `-Og`, on code that mostly calls the runtime.
const FEWER_DEBUG_PASSES: &str = "\
#if defined(__OPTIMIZE__) && !defined(__clang__) && __GNUC__ >= 12
#pragma GCC optimize(\"no-tree-ccp\", \"no-tree-copy-prop\", \"no-tree-fre\", \"no-tree-dce\", \"no-dce\")
#pragma GCC optimize(\"no-forward-propagate\", \"no-cprop-registers\")
#endif
";

/// What each unit starts with.
pub fn preamble(printed: &Printed, profile: Profile) -> &'static str {
    match profile {
        _ if code_size(printed) <= LARGE_PROGRAM => "",
        Profile::Release => FEWER_PASSES,
        Profile::Debug => FEWER_DEBUG_PASSES,
    }
}

fn code_size(printed: &Printed) -> usize {
    let functions = printed.items.values().filter(|item| item.file.is_some());
    functions.map(|item| item.definition.len()).sum()
}

/// The unit of each item that has a definition. Unit 0 also holds what runs the actions.
pub type Partition = BTreeMap<Key, usize>;

fn defined(printed: &Printed) -> impl Iterator<Item = Key> {
    let has_home = |scope: Scope| matches!(scope, Scope::Program | Scope::Exported);
    printed.items.iter().filter(move |(_, item)| has_home(item.scope)).map(|(key, _)| *key)
}

pub fn whole(printed: &Printed) -> Partition {
    defined(printed).map(|key| (key, 0)).collect()
}

/// Functions are taken by file and name, and units end at names that a hash picks, so an edit
/// changes few units. Data goes with the first function that reaches it.
pub fn split(printed: &Printed) -> Partition {
    if code_size(printed) <= LARGE_PROGRAM {
        return whole(printed);
    }
    let mut functions: Vec<Key> =
        defined(printed).filter(|key| printed.items[key].file.is_some()).collect();
    functions.sort_by_key(|key| (printed.items[key].file, &printed.items[key].name));
    let (mut partition, mut unit, mut size) = (Partition::new(), 0, 0);
    for &key in &functions {
        let (item, mut hasher) = (&printed.items[&key], DefaultHasher::new());
        item.name.hash(&mut hasher);
        if size > LARGEST_UNIT || (size > SMALLEST_UNIT && hasher.finish() % 4 == 0) {
            (unit, size) = (unit + 1, 0);
        }
        size += item.definition.len();
        partition.insert(key, unit);
        if let Key::Function(id) = key
            && printed.items.contains_key(&Key::Info(id))
        {
            partition.insert(Key::Info(id), unit);
        }
    }
    // Sites change with nearly every edit, and compile in no time.
    let tables = defined(printed).filter(|key| matches!(key, Key::Sites(_)));
    partition.extend(tables.map(|key| (key, unit + usize::from(unit > 0))));
    let owners = functions.iter().map(|key| (&printed.items[key].references, partition[key]));
    for (references, unit) in
        [(&printed.action_references, 0)].into_iter().chain(owners.collect::<Vec<_>>())
    {
        let mut pending = references.clone();
        while let Some(key) = pending.pop() {
            if printed.items[&key].scope == Scope::Program && !partition.contains_key(&key) {
                partition.insert(key, unit);
                pending.extend(&printed.items[&key].references);
            }
        }
    }
    partition
}

/// The text of each unit, without its includes. `runner` ends the first.
pub fn assemble(printed: &Printed, partition: &Partition, runner: &str) -> Vec<String> {
    let count = partition.values().max().map_or(1, |last| last + 1);
    let (mut needs, mut owns) = (vec![BTreeSet::new(); count], vec![Vec::new(); count]);
    needs[0].extend(&printed.action_references);
    for (&key, &unit) in partition {
        owns[unit].push(key);
        needs[unit].extend(printed.items[&key].references.iter().copied().chain([key]));
    }
    let used_elsewhere = |(unit, keys): (usize, &BTreeSet<Key>)| {
        keys.iter().copied().filter(|key| partition.get(key) != Some(&unit)).collect::<Vec<_>>()
    };
    let shared: BTreeSet<Key> = needs.iter().enumerate().flat_map(used_elsewhere).collect();
    let is_static = |key: &Key| printed.items[key].scope == Scope::Program && !shared.contains(key);
    let unit = |(unit, (needs, owns)): (usize, (&BTreeSet<Key>, &mut Vec<Key>))| {
        let mut text = String::from(PRAGMAS);
        let declarations: BTreeMap<&str, Key> =
            needs.iter().map(|key| (printed.items[key].name.as_str(), *key)).collect();
        for key in declarations.values() {
            let item = &printed.items[key];
            let linkage = match item.scope {
                Scope::Copied => "",
                Scope::Program if is_static(key) && item.is_tight => "static inline ",
                Scope::Program if is_static(key) => "static ",
                Scope::Program => "extern __attribute__((visibility(\"hidden\"))) ",
                Scope::Exported | Scope::Elsewhere => "extern ",
            };
            _ = writeln!(text, "{linkage}{}", item.declaration);
        }
        owns.sort_by_key(|key| (printed.items[key].file, &printed.items[key].name));
        let (data, code): (Vec<Key>, Vec<Key>) =
            owns.iter().partition(|key| printed.items[key].file.is_none());
        for key in data {
            _ = write!(
                text,
                "{}{}",
                if is_static(&key) { "static " } else { "" },
                printed.items[&key].definition
            );
        }
        text += if unit == 0 { runner } else { "" };
        code.iter().for_each(|key| _ = write!(text, "\n{}", printed.items[key].definition));
        text
    };
    needs.iter().zip(&mut owns).enumerate().map(unit).collect()
}
