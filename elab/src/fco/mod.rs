//! F_co: System F with products, sums and explicit coercions, in A-normal form.
//!
//! Evaluation is explicit. Statements run in order, and only [`Expr::Delay`] postpones anything.
//! A variable is either *evaluated* or *lazy*, which means that it may hold a thunk. An operand
//! that is inspected must be evaluated; one that is only stored or passed may be lazy. Every block
//! gives an evaluated result. Each variable and each type variable has exactly one binder.

mod blame;
mod builder;
mod check;
mod coercion;
mod conversion;
mod copy;
mod intrinsic;
mod primitive;
mod print;
mod tag;
mod types;
mod views;
mod visit;

use std::sync::Arc;

use cpc_front::{ModuleId, Name};
use serde::{Deserialize, Serialize};

pub(crate) use builder::Build;
pub(crate) use check::check;
pub(crate) use coercion::{Call, Coercion, CoercionKind, Component, Join};
pub use coercion::{CoercionId, Keys, Route, Sharing};
pub(crate) use conversion::Conversions;
pub use intrinsic::Intrinsic;
pub use primitive::{
    Arithmetic, CType, Comparison, Cost, Effect, Failure, Foreign, Primitive, Properties, Stored,
};
pub use tag::tag_number;
pub(crate) use types::Substitution;
pub use types::{Slot, Type, TypeKind, TypeVar, Types};
pub(crate) use views::Views;

/// One module, or several that have been linked.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Program {
    /// The module, or the main one of those that were linked.
    pub module: ModuleId,
    pub types: Types,
    pub vars: Vec<VarInfo>,
    pub(crate) coercions: Vec<Coercion>,
    pub(crate) views: Views,
    pub foreigns: Vec<Foreign>,
    pub imports: Vec<(Symbol, Var)>,
    pub exports: Vec<Symbol>,
    /// Its statements allocate the top-level values. Its result is a tuple of two functions of
    /// `()`, which run the start-up values and the final expression, and then the exports.
    pub body: Block,
}

/// A top-level definition, as other modules name it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Symbol {
    pub module: ModuleId,
    pub name: Name,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Var(pub u32);

impl Var {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct VarInfo {
    pub name: Option<Name>,
    pub ty: Type,
    pub lazy: bool,
}

/// A position in CP source, for run-time failures and debuggers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Site {
    pub file: Name,
    pub line: u32,
    pub column: u32,
}

/// Where a function or a thunk was written.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Origin {
    /// The enclosing top-level definition.
    pub definition: Name,
    /// The nearest enclosing field or local binding.
    pub member: Option<Name>,
    pub site: Site,
    /// Always false. The runtime makes the changes of layout that a loop could repeat.
    pub converts: bool,
}

impl Origin {
    pub fn new(definition: Name, site: Site) -> Origin {
        Origin { definition, member: None, site, converts: false }
    }
}

impl Site {
    /// For code that stands for a whole file or module.
    pub fn start_of(file: Name) -> Site {
        Site { file, line: 1, column: 1 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Atom {
    Var(Var),
    Int(i64),
    /// The bits of the number.
    Double(u64),
    String(Name),
    Bool(bool),
    /// A value of this type that nothing will inspect, such as that of `()` or `Top`.
    Blank(Type),
}

impl Atom {
    pub const UNIT: Atom = Atom::Blank(Type::UNIT);

    pub fn var(self) -> Option<Var> {
        if let Atom::Var(var) = self { Some(var) } else { None }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Block {
    pub stmts: Vec<Stmt>,
    pub result: Expr,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Stmt {
    Let(Var, Expr),
    /// Binds the slots of a tuple that need not be built. Each that is not lazy is forced.
    Unpack(Vec<Var>, Expr),
    /// Allocations that may name each other.
    Rec(Vec<(Var, Expr)>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Expr {
    /// The value of the atom, which is evaluated first if it is lazy.
    Force(Atom),
    Delay(Arc<Thunk>),
    Lambda(Arc<Lambda>),
    Apply(Atom, Vec<Arg>, Site),
    Tuple(Type, Vec<Atom>),
    /// A slot as it is stored, so possibly a thunk.
    Slot(Atom, u32),
    Inject(Type, u32, Atom),
    Case(Atom, Vec<(Var, Block)>),
    If(Atom, Box<[Block; 2]>),
    Fold(Type, Atom),
    Unfold(Atom),
    Array(Type, Vec<Atom>),
    /// The type is that of the result.
    Primitive(Primitive, Vec<Atom>, Type, Site),
    Coerce(CoercionId, Atom, Origin),
    /// Anything, from a value of type `Bot`.
    Absurd(Type, Atom),
    Undefined(Type, Site),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Thunk {
    pub origin: Origin,
    pub body: Block,
}

/// A curried function, whose body runs when it has all of its parameters.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Lambda {
    pub origin: Origin,
    pub ty: Type,
    pub params: Vec<Param>,
    /// The order in which the parameters that are not lazy are forced, before the body runs.
    pub strict: Vec<u32>,
    /// The source promises that its own effects cannot be observed.
    pub pure: bool,
    pub body: Block,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Param {
    Type(TypeVar),
    Value(Var),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Arg {
    Type(Type),
    Value(Atom),
}

impl Lambda {
    /// A function whose parameters are all lazy, and which makes no promise of purity.
    pub(crate) fn new(origin: Origin, ty: Type, params: Vec<Param>, body: Block) -> Lambda {
        Lambda { origin, ty, params, strict: Vec::new(), pure: false, body }
    }
}

impl Param {
    pub fn var(self) -> Option<Var> {
        if let Param::Value(var) = self { Some(var) } else { None }
    }
}

impl Arg {
    pub fn atom(self) -> Option<Atom> {
        if let Arg::Value(atom) = self { Some(atom) } else { None }
    }
}

impl Block {
    pub fn of(result: Expr) -> Block {
        Block { stmts: Vec::new(), result }
    }
}

impl Expr {
    /// Whether the expression may give a thunk. Such an expression does not end a block.
    pub fn is_lazy(&self) -> bool {
        match self {
            Expr::Delay(_) | Expr::Slot(..) => true,
            Expr::Primitive(primitive, ..) => primitive.gives_lazy(),
            _ => false,
        }
    }

    /// Whether the expression only builds a value, without looking at its operands.
    pub fn is_allocation(&self) -> bool {
        matches!(
            self,
            Expr::Delay(_)
                | Expr::Lambda(_)
                | Expr::Tuple(..)
                | Expr::Inject(..)
                | Expr::Fold(..)
                | Expr::Array(..)
                | Expr::Primitive(Primitive::Retype, ..)
        )
    }
}

impl Program {
    pub(crate) fn new(module: ModuleId) -> Program {
        Program {
            module,
            types: Types::default(),
            vars: Vec::new(),
            coercions: Vec::new(),
            views: Views::ANY,
            foreigns: Vec::new(),
            imports: Vec::new(),
            exports: Vec::new(),
            body: Block::of(Expr::Force(Atom::UNIT)),
        }
    }

    /// The start-up function, the main function, and then the value of each export.
    pub fn roots(&self) -> &[Atom] {
        if let Expr::Tuple(_, roots) = &self.body.result { roots } else { &[] }
    }

    /// For a module that no other will import. The optimiser may then remove and change more.
    pub fn drop_exports(&mut self) {
        self.exports.clear();
        if let Expr::Tuple(ty, roots) = &mut self.body.result {
            roots.truncate(2);
            let actions: Vec<Type> =
                self.types.slots(*ty)[..2].iter().map(|slot| slot.ty).collect();
            *ty = self.types.tuple(actions);
        }
    }

    pub(crate) fn take_body(&mut self) -> Block {
        std::mem::replace(&mut self.body, Block::of(Expr::Force(Atom::UNIT)))
    }

    /// Changes every type in the program, from its parts outward.
    pub(crate) fn change_types(&mut self, change: impl Fn(&Types, TypeKind) -> TypeKind) {
        let new = self.types.map_all(change);
        self.vars.iter_mut().for_each(|info| info.ty = new[info.ty.index()]);
        self.body.walk_mut(&mut |_, expr| {
            expr.for_each_type_mut(|ty| *ty = new[ty.index()]);
            expr.for_each_operand_mut(|atom| {
                if let Atom::Blank(ty) = atom {
                    *ty = new[ty.index()];
                }
            });
        });
    }

    pub(crate) fn new_var(&mut self, name: Option<Name>, ty: Type, lazy: bool) -> Var {
        self.vars.push(VarInfo { name, ty, lazy });
        Var(self.vars.len() as u32 - 1)
    }

    pub fn type_of(&self, atom: Atom) -> Type {
        match atom {
            Atom::Var(var) => self.vars[var.index()].ty,
            Atom::Int(_) => Type::INT,
            Atom::Double(_) => Type::DOUBLE,
            Atom::String(_) => Type::STRING,
            Atom::Bool(_) => Type::BOOL,
            Atom::Blank(ty) => ty,
        }
    }

    pub fn is_lazy(&self, atom: Atom) -> bool {
        atom.var().is_some_and(|var| self.vars[var.index()].lazy)
    }

    /// The type that a function of type `ty` gives for these arguments, if it takes as many.
    pub(crate) fn result_type(&mut self, ty: Type, args: &[Arg]) -> Option<Type> {
        args.iter().try_fold(ty, |ty, arg| match (self.types.kind(ty), *arg) {
            (&TypeKind::Arrow(_, result), Arg::Value(_)) => Some(result),
            (&TypeKind::Forall(body), Arg::Type(ty)) => Some(self.types.instantiate(body, ty)),
            _ => None,
        })
    }

    /// The type of a function with these parameters.
    pub(crate) fn function_type(&mut self, params: &[Param], result: Type) -> Type {
        params.iter().rev().fold(result, |result, param| match *param {
            Param::Type(var) => self.types.forall(var, result),
            Param::Value(var) => self.types.arrow(self.vars[var.index()].ty, result),
        })
    }

    /// The arguments that pass these parameters on.
    pub(crate) fn arguments(&mut self, params: &[Param]) -> Vec<Arg> {
        let argument = |param: &Param| match *param {
            Param::Type(var) => Arg::Type(self.types.var(var)),
            Param::Value(var) => Arg::Value(Atom::Var(var)),
        };
        params.iter().map(argument).collect()
    }

    /// Fresh lazy parameters for the first `count` of a function type, and the type that is left.
    pub(crate) fn fresh_params(&mut self, mut ty: Type, count: usize) -> (Vec<Param>, Type) {
        let mut params = Vec::new();
        while params.len() < count {
            match *self.types.kind(ty) {
                TypeKind::Arrow(param, result) => {
                    params.push(Param::Value(self.new_var(None, param, true)));
                    ty = result;
                }
                TypeKind::Forall(body) => {
                    let var = self.types.fresh_var();
                    let argument = self.types.var(var);
                    params.push(Param::Type(var));
                    ty = self.types.instantiate(body, argument);
                }
                _ => break,
            }
        }
        (params, ty)
    }
}
