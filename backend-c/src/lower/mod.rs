//! From F_co to closed functions and static data.

mod attempt;
mod blame;
mod body;
mod call;
mod cells;
mod closures;
mod entry;
mod erase;
mod expr;
mod form;
mod joins;
mod pushes;
mod reach;
mod results;
mod reuse;
mod share;
mod speculation;
mod variants;

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use cpc_elab::Profile;
use cpc_elab::fco::{
    Atom, Block, Expr, Origin, Primitive, Program, Stmt, Thunk, Type, TypeKind, Var,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{
    self, Content, Function, FunctionId, Header, Object, Operand, Rep, Static, StaticId,
};
use crate::names::{Names, export_symbol};
use closures::Closures;
use erase::Aliases;

pub fn lower(program: &Program, profile: Profile) -> ir::Module {
    let mut program = program.clone();
    let mut body = program.body.clone();
    let exported = export_thunks(&mut program, &mut body);
    let tags = variants::tag_tuples(&mut program, &mut body);
    let aliases = erase::erase(&mut program, &mut body);
    let uses = aliases.count_uses(&body);
    let closures = Closures::analyse(&program, &body, &aliases, &uses);
    // A debugger would find neither where the source has them.
    let (cells, results) = match profile {
        Profile::Release => (
            cells::find_cells(&program, &body, &aliases, &closures),
            results::find_results(&program, &body, &aliases, &closures),
        ),
        Profile::Debug => Default::default(),
    };
    let has_raw_doubles = profile == Profile::Release && cells::holds_raw_doubles(&program, &body);
    let mut lowering = Lowering {
        profile,
        program: &program,
        aliases: &aliases,
        tags,
        closures,
        cells,
        has_raw_doubles,
        results,
        scalars: find_scalars(&program, &body),
        uses,
        names: Names::default(),
        functions: Vec::new(),
        statics: Vec::new(),
        globals: FxHashMap::default(),
        constants: FxHashMap::default(),
        signatures: FxHashMap::default(),
        entries: FxHashMap::default(),
        resumptions: FxHashMap::default(),
        queue: VecDeque::new(),
    };
    for (symbol, var) in &program.imports {
        let id = lowering.add_static(export_symbol(*symbol), true, Content::Imported);
        lowering.globals.insert(*var, id);
    }
    let site = cpc_elab::fco::Site::start_of(program.module.0);
    let origin = Origin::new(cpc_front::Name::new("data"), site);
    body.stmts.iter().for_each(|stmt| lowering.define_statics(stmt, origin));
    for (symbol, var) in program.exports.iter().zip(exported) {
        let export = &mut lowering.statics[lowering.globals[&var].0];
        (export.name, export.is_exported) = (export_symbol(*symbol), true);
    }
    let actions = program.roots()[..2].iter().filter_map(|&root| lowering.constant(root)).collect();
    while let Some(job) = lowering.queue.pop_front() {
        lowering.run(job);
    }
    let mut functions: Vec<Function> = lowering.functions.into_iter().flatten().collect();
    functions.iter_mut().for_each(pushes::push_in_place);
    functions.iter_mut().for_each(reuse::reuse_locals);
    let mut module = ir::Module {
        profile,
        functions,
        statics: lowering.statics,
        foreigns: program.foreigns.clone(),
        actions,
    };
    share::share_functions(&mut module);
    blame::pass_callers(&mut module);
    speculation::mark_speculated(&mut module);
    form::choose_forms(&mut module);
    // In debug every call leaves a mark, for the trace.
    if profile == Profile::Release {
        reach::find_reach(&mut module);
    }
    module
}

/// Every export is a thunk, so that an importer needs to know nothing of its definition.
fn export_thunks(program: &mut Program, body: &mut Block) -> Vec<Var> {
    let is_thunk =
        |(var, expr): (Option<Var>, &Expr)| var.filter(|_| matches!(expr, Expr::Delay(_)));
    let mut unclaimed: FxHashSet<Var> = body.exprs().filter_map(is_thunk).collect();
    let mut exported = Vec::new();
    for (symbol, root) in program.exports.clone().into_iter().zip(program.roots()[2..].to_vec()) {
        exported.push(root.var().filter(|var| unclaimed.remove(var)).unwrap_or_else(|| {
            let var = erase::new_var(program, program.type_of(root), true);
            let site = cpc_elab::fco::Site::start_of(program.module.0);
            let origin = Origin::new(symbol.name, site);
            let thunk = Thunk { origin, body: Block::of(Expr::Force(root)) };
            body.stmts.push(Stmt::Let(var, Expr::Delay(Arc::new(thunk))));
            var
        }));
    }
    exported
}

fn find_scalars(program: &Program, body: &Block) -> FxHashSet<Var> {
    let (mut loaded, mut scalars) = (FxHashSet::default(), FxHashSet::default());
    body.walk(&mut |var, expr| match expr {
        Expr::Primitive(Primitive::Evaluated, atoms, ..) => {
            let is_scalar = matches!(program.type_of(atoms[0]), Type::INT | Type::BOOL);
            scalars.extend(atoms[0].var().filter(|var| is_scalar && loaded.contains(var)));
        }
        Expr::Slot(..)
        | Expr::Primitive(Primitive::Index | Primitive::Intrinsic(_), ..)
        | Expr::Primitive(Primitive::ReadRef | Primitive::ReadField(_), ..) => loaded.extend(var),
        _ => {}
    });
    scalars
}

struct Lowering<'a> {
    profile: Profile,
    program: &'a Program,
    aliases: &'a Aliases,
    /// The tag of each tuple that is a variant.
    tags: FxHashMap<Var, u64>,
    closures: Closures<'a>,
    /// The cells that are C variables, with the representations of their contents.
    cells: FxHashMap<Var, Rep>,
    /// The other cells of doubles hold them unboxed.
    has_raw_doubles: bool,
    results: results::Results,
    /// The numbers and booleans that are read from the heap, and are known to be no thunks.
    scalars: FxHashSet<Var>,
    /// How many times each variable is an operand.
    uses: FxHashMap<Var, usize>,
    names: Names,
    /// Each is filled in when its job is run.
    functions: Vec<Option<Function>>,
    statics: Vec<Static>,
    globals: FxHashMap<Var, StaticId>,
    constants: FxHashMap<Atom, StaticId>,
    signatures: FxHashMap<Var, entry::Signature>,
    /// The code of each closure and thunk.
    entries: FxHashMap<Var, FunctionId>,
    /// For a function whose tail calls may be deferred: its arguments, and the closure that calls it.
    resumptions: FxHashMap<Var, (StaticId, StaticId)>,
    queue: VecDeque<entry::Job<'a>>,
}

/// The object that an allocation of data makes, from its own address and its operands.
fn data(expr: &Expr, tag: Option<u64>, itself: Operand, mut slots: Vec<Operand>) -> Object {
    let header = match expr {
        Expr::Inject(_, tag, _) => Header::Sum(*tag),
        Expr::Array(..) => {
            slots.splice(0..0, [Operand::Int(slots.len() as i64), itself, Operand::Int(3)]);
            Header::Array
        }
        _ => tag.map_or(Header::Tuple, Header::Variant),
    };
    Object { header, slots }
}

impl<'a> Lowering<'a> {
    /// How an evaluated value of a type is held.
    fn rep_of(&self, ty: Type) -> Rep {
        match self.program.types.kind(ty) {
            TypeKind::Int | TypeKind::Bool | TypeKind::Unit | TypeKind::Top | TypeKind::Bot => {
                Rep::Scalar
            }
            TypeKind::Variant(tags)
                if tags.iter().all(|tag| self.program.types.slots(tag.ty).is_empty()) =>
            {
                Rep::Scalar
            }
            TypeKind::Double => Rep::Double,
            _ => Rep::Value,
        }
    }

    fn rep(&self, var: Var) -> Rep {
        let info = self.program.vars[var.index()];
        match info.lazy {
            true if self.scalars.contains(&var) => Rep::Scalar,
            true => Rep::Value,
            false if self.cells.contains_key(&var) => Rep::Scalar,
            false => self.rep_of(info.ty),
        }
    }

    fn add_static(&mut self, name: String, is_thunk: bool, content: Content) -> StaticId {
        self.statics.push(Static { name, is_thunk, is_exported: false, content });
        StaticId(self.statics.len() - 1)
    }

    /// The value of an atom that does not depend on any running function.
    fn constant(&mut self, atom: Atom) -> Option<Operand> {
        let atom = self.aliases.resolve(atom);
        let (name, content) = match atom {
            Atom::Var(var) => return self.globals.get(&var).copied().map(Operand::Static),
            Atom::Int(value) => return Some(Operand::Int(value)),
            Atom::Bool(value) => return Some(Operand::Int(value.into())),
            Atom::Blank(_) => return Some(Operand::Int(0)),
            Atom::Double(bits) if Operand::packed(bits).is_some() => return Operand::packed(bits),
            _ if self.constants.contains_key(&atom) => {
                return Some(Operand::Static(self.constants[&atom]));
            }
            // Named by content, so that an edit elsewhere changes no name.
            Atom::Double(bits) => {
                (format!("double__{bits:x}"), Content::Double(f64::from_bits(bits)))
            }
            Atom::String(text) => {
                let mut hasher = DefaultHasher::new();
                text.as_str().hash(&mut hasher);
                (
                    format!("string__{:x}_{}", hasher.finish(), text.as_str().len()),
                    Content::String(text),
                )
            }
        };
        let id = self.add_static(name, false, content);
        self.constants.insert(atom, id);
        Some(Operand::Static(id))
    }

    /// Lays out the allocations of a statement that are static.
    fn define_statics(&mut self, stmt: &'a Stmt, origin: Origin) {
        let mut defined = Vec::new();
        for (var, expr) in stmt.exprs() {
            let is_new =
                |var: &Var| self.closures.statics.contains(var) && !self.globals.contains_key(var);
            let Some(var) = var.filter(is_new) else { continue };
            let origin = match expr {
                Expr::Lambda(_) if !self.closures.closures[&var].escapes => continue,
                Expr::Lambda(lambda) => lambda.origin,
                Expr::Delay(thunk) => thunk.origin,
                _ => Origin { member: self.program.vars[var.index()].name, ..origin },
            };
            let name = self.names.fresh(origin, "_value");
            let id = self.add_static(name, expr.is_lazy(), Content::Imported);
            self.globals.insert(var, id);
            defined.push((var, id, expr));
        }
        for (var, id, expr) in defined {
            let mut slots = Vec::new();
            let object = match expr {
                Expr::Lambda(_) => Object { header: Header::Closure(self.entry(var)), slots },
                Expr::Delay(thunk) => match thunk.body.result {
                    Expr::Force(value)
                        if thunk.body.stmts.is_empty() && !self.program.is_lazy(value) =>
                    {
                        Object {
                            header: Header::Evaluated,
                            slots: self.constant(value).into_iter().collect(),
                        }
                    }
                    _ => Object {
                        header: Header::Thunk(self.thunk_code(var, thunk)),
                        slots: vec![Operand::Int(0)],
                    },
                },
                _ => {
                    expr.for_each_operand(|atom| {
                        slots.push(self.constant(atom).expect("a static points to statics"))
                    });
                    data(expr, self.tags.get(&var).copied(), Operand::Static(id), slots)
                }
            };
            self.statics[id.0].content = Content::Object(object);
        }
    }
}
