//! The commands that ask about types, and run nothing.

use std::sync::Arc;

use cpc_front::syntax::ast::{self, Definition, Expr, ExprKind, Ident, Item, ItemKind};
use cpc_front::types::{Relation, Type, Types};
use cpc_front::{Name, syntax};

use super::session::Session;
use crate::error::{Error, Result};
use crate::report::{Located, SourceFile};

/// How many bytes of a type are shown.
pub const LONGEST_TYPE: usize = 4000;

pub fn located(file: &Arc<SourceFile>, errors: Vec<cpc_front::diagnostic::Diagnostic>) -> Error {
    Error::Located(
        errors.into_iter().map(|diagnostic| Located { file: file.clone(), diagnostic }).collect(),
    )
}

/// `expression` is the text of `file` with the command blanked.
pub fn type_of(session: &mut Session, file: &Arc<SourceFile>, expression: &str) -> Result<String> {
    let parsed = syntax::parse(expression);
    if !parsed.errors.is_empty() {
        return Err(located(file, parsed.errors));
    }
    let mut core = session.check(file, parsed.module)?.0.core;
    let main = core
        .main
        .ok_or_else(|| Error::failed("`:type` needs an expression", "try `:type 1 , true`"))?;
    let shown = core.types.display_within(main.ty, LONGEST_TYPE);
    let expanded = definition(&mut core.types, main.ty);
    Ok(if shown == expanded { shown } else { format!("{shown}\n  = {expanded}") })
}

/// What the type's own alias stands for. A variant type is shown as it is declared.
fn definition(types: &mut Types, ty: Type) -> String {
    let unfolding = types.unfold(ty).unwrap_or(ty);
    if types.alias(ty).is_none() || types.tags(unfolding).is_none() {
        return types.display_expanded(ty, LONGEST_TYPE);
    }
    format!("| {}", types.display_expanded(unfolding, LONGEST_TYPE))
}

/// Two types in a row can be read in several ways, as `Option Int Int` can; the first that has no
/// error is taken.
pub fn relate(
    session: &mut Session,
    relation: Relation,
    file: &Arc<SourceFile>,
    both: &str,
) -> Result<String> {
    let mut first_error = None;
    for (a, b) in readings(both, relation) {
        match resolve(session, file, [a, b]) {
            Ok((mut types, [a, b])) => return Ok(types.answer_with_reasons(relation, a, b)),
            Err(error) => _ = first_error.get_or_insert(error),
        }
    }
    let cure = "write them with a space between, as in `{a: Int; b: Bool} {a: Int}`";
    Err(first_error.unwrap_or_else(|| Error::failed("this command needs two types", cure)))
}

/// The ways to cut a text into two types, between which the relation's own sign may stand.
fn readings(text: &str, relation: Relation) -> impl Iterator<Item = (ast::Type, ast::Type)> {
    let sign = match relation {
        Relation::Subtype => "<:",
        Relation::Disjoint => "*",
        Relation::Difference => "\\",
    };
    let cuts = text.match_indices(char::is_whitespace).chain(text.rmatch_indices(sign));
    cuts.filter_map(|(at, between)| {
        let a = syntax::parse_type(&text[..at]).ok()?;
        let rest = at + between.len();
        Some((a, syntax::parse_type(&(" ".repeat(rest) + &text[rest..])).ok()?))
    })
}

/// Checks the types as the declared types of two definitions.
fn resolve(
    session: &mut Session,
    file: &Arc<SourceFile>,
    written: [ast::Type; 2],
) -> Result<(Types, [Type; 2])> {
    let names = [Name::new(" first"), Name::new(" second")];
    let declare = |(ty, name): (ast::Type, Name)| {
        let span = ty.span;
        let definition = Definition {
            name: Ident { name, span },
            type_params: Vec::new(),
            params: Vec::new(),
            result: Some(ty),
            body: Expr { kind: ExprKind::Undefined, span },
        };
        Item { kind: ItemKind::Term { pure: false, definition }, private: false, span }
    };
    let items = written.into_iter().zip(names).map(declare).collect();
    let interface = session.check(file, ast::Module { items, main: None })?.0.interface;
    let mut types = Types::default();
    let both = names.map(|name| interface.type_of(name, &mut types).unwrap_or(Type::ERROR));
    Ok((types, both))
}
