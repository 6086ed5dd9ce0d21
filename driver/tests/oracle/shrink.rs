//! Makes a failing program small, by edits to its recipe that keep it well typed.

use cpc_front::types::Exporter;

use super::generate::{Edit, Focus, Node, Program, Recipe, generate};

/// The smallest variant that was found to fail still.
pub fn shrink(mut recipe: Recipe, mut still_fails: impl FnMut(&Recipe) -> bool) -> Recipe {
    let mut program = generate(&recipe, 0);
    loop {
        let before = length(&program);
        let mut at = 0;
        while at < program.nodes.len() {
            let smaller = variants(&recipe, &program, at).into_iter().find_map(|variant| {
                let smaller = generate(&variant, 0);
                (length(&smaller) < length(&program) && still_fails(&variant))
                    .then_some((variant, smaller))
            });
            match smaller {
                Some(found) => (recipe, program) = found,
                None => at += 1,
            }
        }
        if length(&program) == before {
            return recipe;
        }
    }
}

/// Without digits, so that the renumbering of names is no progress.
fn length(program: &Program) -> usize {
    program.items.concat().chars().filter(|character| !character.is_ascii_digit()).count()
}

/// The recipe without a node, with the node as the whole result, and with each of the nearest
/// expressions of the same type inside the node in its place.
fn variants(recipe: &Recipe, program: &Program, at: usize) -> Vec<Recipe> {
    let node = program.nodes[at];
    let edited = |edit| {
        let mut recipe = recipe.clone();
        recipe.edits.insert(node.seed, edit);
        recipe
    };
    let mut variants = vec![edited(Edit::Prune)];
    let Some((ty, size)) = node.expression else { return variants };
    if size > 0 && !program.types.has_vars(ty) {
        let mut exporter = Exporter::default();
        let ty = exporter.export(&program.types, ty);
        let focus = Focus { seed: node.seed, size, table: exporter.finish(), ty };
        variants.push(Recipe { focus: Some(focus), ..recipe.clone() });
    }
    let inside = program.nodes[at + 1..].iter().take_while(|inner| inner.depth > node.depth);
    let replacement = |inner: &Node| match inner.expression {
        Some((own, size)) if own == ty => Some(edited(Edit::Replace(inner.seed, size))),
        _ => None,
    };
    variants.extend(inside.filter_map(replacement).take(4));
    variants
}
