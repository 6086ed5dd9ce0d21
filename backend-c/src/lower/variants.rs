//! Makes each variant one object: the tuple of its fields, with the tag in its header.
//!
//! ```text
//! let t = <a, b>                 let t = <a, b>, with the header of `Add`
//! let x = inject Add t     →     let x = t
//! let y = inject Zero <>         let y = the number of `Zero`
//! ```
//!
//! Nothing reads a tuple's header, so a `case` gives each arm the variant itself as its tuple.

use cpc_elab::fco::{Atom, Block, Expr, Program, Stmt, Type, TypeKind, Var, tag_number};
use rustc_hash::FxHashMap;

use super::erase::new_var;
use crate::ir::Tag;

/// The tags of a variant type, in order.
pub fn tags_of(program: &Program, ty: Type) -> Option<Vec<Tag>> {
    let TypeKind::Variant(tags) = program.types.kind(ty) else { return None };
    Some((0..tags.len()).filter_map(|position| tag_at(program, ty, position)).collect())
}

fn tag_at(program: &Program, ty: Type, position: usize) -> Option<Tag> {
    let TypeKind::Variant(tags) = program.types.kind(ty) else { return None };
    let fields = program.types.slots(tags[position].ty).len();
    Some(Tag { number: tag_number(tags[position].label?, fields), has_fields: fields > 0 })
}

/// Removes the injections into variants, and gives the tag of each tuple that has one.
pub fn tag_tuples(program: &mut Program, body: &mut Block) -> FxHashMap<Var, u64> {
    let mut tuples = Tuples { program, tags: FxHashMap::default(), made: FxHashMap::default() };
    body.walk(&mut |var, expr| tuples.note(var, expr));
    body.walk_blocks_mut(&mut |block| {
        let mut stmts = Vec::with_capacity(block.stmts.len());
        for mut stmt in std::mem::take(&mut block.stmts) {
            let mut copies = Vec::new();
            stmt.exprs_mut().for_each(|(_, expr)| tuples.inject(expr, &mut stmts, &mut copies));
            match &mut stmt {
                Stmt::Rec(group) => group.extend(copies),
                _ => stmts.extend(copies.into_iter().map(|(var, tuple)| Stmt::Let(var, tuple))),
            }
            stmts.push(stmt);
        }
        let mut copies = Vec::new();
        tuples.inject(&mut block.result, &mut stmts, &mut copies);
        stmts.extend(copies.into_iter().map(|(var, tuple)| Stmt::Let(var, tuple)));
        block.stmts = stmts;
    });
    tuples.tags
}

struct Tuples<'a> {
    program: &'a mut Program,
    tags: FxHashMap<Var, u64>,
    /// The slots of each tuple that a statement makes.
    made: FxHashMap<Var, Vec<Atom>>,
}

impl Tuples<'_> {
    fn note(&mut self, var: Option<Var>, expr: &Expr) {
        if let (Some(var), Expr::Tuple(_, slots)) = (var, expr) {
            self.made.insert(var, slots.clone());
        }
        if let Expr::Case(subject, cases) = expr
            && let Some(tags) = tags_of(self.program, self.program.type_of(*subject))
        {
            self.tags.extend(cases.iter().zip(tags).map(|((var, _), tag)| (*var, tag.number)));
        }
    }

    /// A tuple that has another tag, or was made elsewhere, is copied, after any `loads` of its slots.
    fn inject(&mut self, expr: &mut Expr, loads: &mut Vec<Stmt>, copies: &mut Vec<(Var, Expr)>) {
        let Expr::Inject(ty, position, tuple) = *expr else { return };
        let Some(tag) = tag_at(self.program, ty, position as usize) else { return };
        let made = tuple.var().and_then(|var| Some((var, self.made.get(&var)?)));
        if let Some((var, _)) = made.filter(|_| tag.has_fields) {
            self.tags.entry(var).or_insert(tag.number);
        }
        *expr = Expr::Force(if !tag.has_fields {
            Atom::Int(tag.number as i64)
        } else if tuple.var().and_then(|var| self.tags.get(&var)) == Some(&tag.number) {
            tuple
        } else {
            let ty = self.program.type_of(tuple);
            let slots = made.map(|(_, slots)| slots.clone());
            let slots = slots.unwrap_or_else(|| self.load_slots(tuple, ty, loads));
            let copy = new_var(self.program, ty, false);
            self.tags.insert(copy, tag.number);
            copies.push((copy, Expr::Tuple(ty, slots)));
            Atom::Var(copy)
        });
    }

    fn load_slots(&mut self, tuple: Atom, ty: Type, loads: &mut Vec<Stmt>) -> Vec<Atom> {
        let slots = self.program.types.slots(ty).to_vec();
        let load = |(index, slot): (u32, cpc_elab::fco::Slot)| {
            if tuple.var().is_none() {
                return Atom::Blank(slot.ty);
            }
            let var = new_var(self.program, slot.ty, true);
            loads.push(Stmt::Let(var, Expr::Slot(tuple, index)));
            Atom::Var(var)
        };
        (0..).zip(slots).map(load).collect()
    }
}
