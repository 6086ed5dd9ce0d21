//! Gives one function to many thunks whose code differs only in constants, which each keeps beside
//! its `cp_info`. A long document or table is thousands of such thunks, and the C compiler takes far
//! longer over a function than over a row of data.

use std::collections::BTreeMap;

use cpc_elab::fco::Site;

use super::{Item, Key};
use crate::ir::{FunctionId, Module};
use crate::names::literal;

/// Stands on both sides of each constant in the text of a function. No C literal holds it.
const MARK: char = '\u{1}';
/// Fewer thunks than this keep their own functions, and so their names and lines in a debugger.
const FEWEST_SHARING: usize = 32;

pub fn marked(constant: &str) -> String {
    format!("{MARK}{constant}{MARK}")
}

pub fn site_literal(site: Site) -> String {
    marked(&literal(&format!("{}:{}:{}", site.file, site.line, site.column)))
}

/// The text of a function as code and constants in turn, without its name and positions.
fn pieces(item: &Item) -> Vec<String> {
    let code = item.definition.lines().filter(|line| !line.starts_with("#line"));
    let text = code.collect::<Vec<_>>().join("\n").replacen(&item.name, "", 1);
    text.split(MARK).map(str::to_owned).collect()
}

pub fn share_thunks(module: &Module, items: &mut BTreeMap<Key, Item>) {
    let mut shapes: BTreeMap<Vec<String>, Vec<(FunctionId, Vec<String>)>> = BTreeMap::new();
    for (key, item) in items.iter() {
        if let Key::Function(id) = *key
            && module.functions[id.0].is_thunk()
        {
            let pieces = pieces(item);
            shapes
                .entry(pieces.iter().step_by(2).cloned().collect())
                .or_default()
                .push((id, pieces));
        }
    }
    for members in shapes.into_values().filter(|members| members.len() >= FEWEST_SHARING) {
        share(module, items, &members);
    }
    items.values_mut().for_each(|item| item.definition.retain(|c| c != MARK));
}

fn share(module: &Module, items: &mut BTreeMap<Key, Item>, members: &[(FunctionId, Vec<String>)]) {
    let (first, mut code) = members[0].clone();
    let varies = |&at: &usize| members.iter().any(|(_, pieces)| pieces[at] != code[at]);
    let varying: Vec<usize> = (1..code.len()).step_by(2).filter(varies).collect();
    for (index, &at) in varying.iter().enumerate() {
        let cast = if code[at].starts_with('"') { "(const char *)" } else { "" };
        code[at] = format!("{cast}constants[{index}]");
    }
    let name = &module.functions[first.0].name;
    let mut template = None;
    for (id, pieces) in members {
        let function = items.remove(&Key::Function(*id)).expect("each member was printed");
        let info = items.get_mut(&Key::Info(*id)).expect("a thunk's code is reached by its info");
        let (arity, size) = module.functions[id.0].info.unwrap_or_default();
        let constants: String =
            varying.iter().map(|&at| format!("(cp_value){}, ", pieces[at])).collect();
        let head = format!("const cp_shared_info {}", info.name);
        info.definition = format!(
            "{head} = {{{{(cp_code){name}, {arity}, {size}}}, (const cp_value[]){{{constants}0}}}};\n"
        );
        info.declaration = head + ";";
        info.references = [&function.references[..], &[Key::Function(first)]].concat();
        template.get_or_insert(function);
    }
    if let Some(mut template) = template {
        let position = template.definition.lines().next().unwrap_or_default().to_owned();
        let text = code.concat().replacen("(CP_UNUSED", &format!("{name}(CP_UNUSED"), 1);
        let text = text.replacen(
            "{\n",
            "{\n  CP_UNUSED const cp_value *constants = CP_CONSTANTS(v0);\n",
            1,
        );
        template.definition = format!("{position}\n{text}\n");
        items.insert(Key::Function(first), template);
    }
}
