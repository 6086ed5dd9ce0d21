//! Replaces each coercion by the code that performs it.
//!
//! A small coercion is written out where it is used. A large or recursive one becomes a top-level
//! function of its free type variables, so the code stays linear in the graph of coercions.

use cpc_front::Name;
use rustc_hash::FxHashMap;

use crate::fco::{
    Arg, Atom, Block, Build, Call, CoercionId, CoercionKind, Component, Expr, Keys, Origin, Param,
    Primitive, Program, Stmt, Substitution, Type, TypeKind, TypeVar, Var, view,
};

/// The most nodes that a coercion may have and still be written out at each use.
const LARGEST_INLINE: u32 = 48;

pub(super) fn expand(program: &mut Program) {
    let mut body = program.take_body();
    let site = crate::fco::Site::start_of(program.module.0);
    let mut expander = Expander {
        program,
        stmts: Vec::new(),
        origin: Origin::new(Name::new("cast"), site),
        renamed: Substitution::default(),
        sizes: FxHashMap::default(),
        shared: FxHashMap::default(),
        functions: Vec::new(),
    };
    body.walk_blocks_mut(&mut |block| expander.expand_block(block));
    if !expander.functions.is_empty() {
        body.stmts.insert(0, Stmt::Rec(expander.functions));
    }
    program.coercions = Vec::new();
    program.body = body;
}

struct Expander<'a> {
    program: &'a mut Program,
    stmts: Vec<Stmt>,
    origin: Origin,
    /// Each expansion of a coercion binds its own copies of type variables.
    renamed: Substitution,
    sizes: FxHashMap<CoercionId, u32>,
    shared: FxHashMap<CoercionId, Var>,
    functions: Vec<(Var, Expr)>,
}

impl Build for Expander<'_> {
    fn program(&mut self) -> &mut Program {
        self.program
    }

    fn stmts(&mut self) -> &mut Vec<Stmt> {
        &mut self.stmts
    }

    fn origin(&self) -> Origin {
        self.origin
    }
}

impl Expander<'_> {
    fn expand_block(&mut self, block: &mut Block) {
        for mut stmt in std::mem::take(&mut block.stmts) {
            stmt.exprs_mut().for_each(|(_, expr)| self.expand_expr(expr));
            self.stmts.push(stmt);
        }
        self.expand_expr(&mut block.result);
        block.stmts = std::mem::take(&mut self.stmts);
    }

    fn expand_expr(&mut self, expr: &mut Expr) {
        if let Expr::Coerce(id, operand, origin) = *expr {
            self.origin = origin;
            *expr = self.coerce(id, operand);
        }
    }

    fn ty(&mut self, ty: Type) -> Type {
        self.renamed.apply(&mut self.program.types, ty)
    }

    fn target(&mut self, id: CoercionId) -> Type {
        self.ty(self.program.coercion(id).to)
    }

    /// The number of nodes written out for a coercion, in which a shared one counts as a call.
    fn size(&mut self, id: CoercionId) -> u32 {
        if let Some(&size) = self.sizes.get(&id) {
            return size;
        }
        let mut size = 1;
        match self.program.coercion(id).kind.clone() {
            CoercionKind::Recursive(_) => size += LARGEST_INLINE,
            mut kind => kind.for_each_child(|child| {
                size += Some(self.size(*child)).filter(|&size| size <= LARGEST_INLINE).unwrap_or(1);
            }),
        }
        self.sizes.insert(id, size);
        size
    }

    /// Applies a coercion to an operand that may be a thunk.
    fn coerce(&mut self, id: CoercionId, operand: Atom) -> Expr {
        if self.size(id) <= LARGEST_INLINE {
            return self.write_out(id, operand);
        }
        let coercion = self.program.coercion(id);
        let free = self.program.types.free_vars(&[coercion.from, coercion.to]);
        let function = self.shared.get(&id).copied().unwrap_or_else(|| self.share(id, &free));
        let mut args = Vec::new();
        for var in free {
            let var = self.program.types.var(var);
            args.push(Arg::Type(self.ty(var)));
        }
        args.push(Arg::Value(operand));
        Expr::Apply(Atom::Var(function), args, self.origin.site)
    }

    fn share(&mut self, id: CoercionId, free: &[TypeVar]) -> Var {
        let outer =
            (std::mem::take(&mut self.renamed), self.origin.member.replace(Name::new("cast")));
        let mut params: Vec<Param> =
            free.iter().map(|&var| Param::Type(self.rename(var))).collect();
        let (from, to) = (self.ty(self.program.coercion(id).from), self.target(id));
        let operand = self.program.new_var(None, from, true);
        params.push(Param::Value(operand));
        let ty = self.program.function_type(&params, to);
        let var = self.program.new_var(None, ty, false);
        self.shared.insert(id, var);
        let function = self.lambda(ty, params, |this| this.write_out(id, Atom::Var(operand)));
        self.functions.push((var, function));
        (self.renamed, self.origin.member) = outer;
        var
    }

    fn rename(&mut self, var: TypeVar) -> TypeVar {
        let fresh = self.program.types.fresh_var();
        let ty = self.program.types.var(fresh);
        self.renamed.insert(var, ty);
        fresh
    }

    fn coerce_now(&mut self, id: CoercionId, operand: Atom) -> Atom {
        let (result, ty) = (self.coerce(id, operand), self.target(id));
        self.bind(ty, result)
    }

    fn coerce_later(&mut self, id: CoercionId, operand: Atom) -> Atom {
        if self.program.is_identity(id) {
            return operand;
        }
        let ty = self.target(id);
        self.delay(ty, |this| this.coerce(id, operand))
    }

    /// Coerces the result of a call, which stays a tail call if nothing changes.
    fn coerce_result(&mut self, id: CoercionId, call: Expr) -> Expr {
        if self.program.is_identity(id) {
            return call;
        }
        let ty = self.ty(self.program.coercion(id).from);
        let result = self.bind(ty, call);
        self.coerce(id, result)
    }

    fn write_out(&mut self, id: CoercionId, operand: Atom) -> Expr {
        let to = self.target(id);
        match self.program.coercion(id).kind.clone() {
            CoercionKind::Identity => Expr::Force(operand),
            CoercionKind::Discard => Expr::Force(Atom::Blank(to)),
            CoercionKind::Recursive(whole) => self.write_out(whole, operand),
            CoercionKind::Compose(steps) => Expr::Force(
                steps.into_iter().fold(operand, |value, step| self.coerce_now(step, value)),
            ),
            kind => {
                let value = self.force(operand);
                self.convert(kind, value, to)
            }
        }
    }

    /// The coercions that inspect their operand.
    fn convert(&mut self, kind: CoercionKind, value: Atom, to: Type) -> Expr {
        match kind {
            CoercionKind::Absurd => Expr::Absurd(to, value),
            CoercionKind::Inject(tag) => self.inject(to, tag, value),
            CoercionKind::Tag(all) => {
                let fields = self.fields(value);
                let field = |(&then, at): (&CoercionId, u32)| {
                    let lazy =
                        matches!(self.program.coercion(then).kind, CoercionKind::Recursive(_));
                    self.component(fields, &Component { path: vec![at], then, lazy })
                };
                let fields = all.iter().zip(0..).map(field).collect();
                self.tag(to, fields)
            }
            CoercionKind::Fold => Expr::Fold(to, value),
            CoercionKind::Unfold => Expr::Unfold(value),
            CoercionKind::Pick(component) => {
                let found = self.follow(value, &component.path);
                self.coerce(component.then, found)
            }
            CoercionKind::Build(all) => Expr::Tuple(
                to,
                all.iter().map(|component| self.component(value, component)).collect(),
            ),
            CoercionKind::Constant(var, result) => {
                self.wrapper(to, var, |this, _| this.coerce(result, value))
            }
            CoercionKind::Function(argument, result, keys) => {
                let wrapper = self.wrapper(to, None, |this, given| {
                    let call = this.call(value, given, Some(argument));
                    this.coerce_result(result, call)
                });
                self.converted(value, wrapper, to, keys)
            }
            CoercionKind::Forall(var, result) => self.wrapper(to, Some(var), |this, given| {
                let call = this.call(value, given, None);
                this.coerce_result(result, call)
            }),
            CoercionKind::Distribute(var, calls, result) => {
                self.distribute(value, to, var, &calls, result)
            }
            CoercionKind::Array(element) => {
                self.map_array(value, to, |this, item| this.coerce(element, item))
            }
            CoercionKind::Ref(read, write, keys) => {
                let args = [value, self.as_function(read), self.as_function(write)];
                Expr::Force(self.primitive(Primitive::View(keys), &args, to))
            }
            CoercionKind::Foreign(args, keys) => {
                view::cast(self, value, to, keys, |this, position, writes, item| {
                    this.coerce(args[position][usize::from(writes)], item)
                })
            }
            CoercionKind::Cases(cases) => {
                let sum = self.program.type_of(value);
                let case = |(case, at)| self.arm(sum, at, |this, value| this.coerce(case, value));
                Expr::Case(value, cases.into_iter().zip(0..).map(case).collect())
            }
            CoercionKind::Identity
            | CoercionKind::Discard
            | CoercionKind::Recursive(_)
            | CoercionKind::Compose(_) => {
                unreachable!("these do not inspect their operand")
            }
        }
    }

    /// Forces each tuple on the way, but not what is found at the end.
    fn follow(&mut self, value: Atom, path: &[u32]) -> Atom {
        path.iter().fold(value, |value, &slot| {
            let tuple = self.force(value);
            self.slot(tuple, slot)
        })
    }

    fn component(&mut self, value: Atom, component: &Component) -> Atom {
        let found = self.follow(value, &component.path);
        if component.lazy || self.program.is_identity(component.then) {
            return self.coerce_later(component.then, found);
        }
        self.coerce_now(component.then, found)
    }

    /// A function of type `ty` that takes one value, or the given type variable.
    fn wrapper(
        &mut self,
        ty: Type,
        var: Option<TypeVar>,
        body: impl FnOnce(&mut Self, Arg) -> Expr,
    ) -> Expr {
        let params = match (var, self.program.types.kind(ty)) {
            (Some(var), _) => vec![Param::Type(self.rename(var))],
            (None, &TypeKind::Arrow(param, _)) => {
                vec![Param::Value(self.program.new_var(None, param, true))]
            }
            _ => unreachable!("a wrapper is a function"),
        };
        let given = self.program.arguments(&params)[0];
        let wrapper = self.lambda(ty, params, |this| body(this, given));
        var.into_iter().for_each(|var| self.renamed.remove(var));
        wrapper
    }

    fn call(&mut self, function: Atom, given: Arg, conversion: Option<CoercionId>) -> Expr {
        let argument = match (given, conversion) {
            (Arg::Value(value), Some(id)) => Arg::Value(self.coerce_later(id, value)),
            _ => given,
        };
        Expr::Apply(function, vec![argument], self.origin.site)
    }

    fn converted(&mut self, original: Atom, wrapper: Expr, ty: Type, keys: Option<Keys>) -> Expr {
        let Some(keys) = keys else { return wrapper };
        let wrapper = self.bind(ty, wrapper);
        Expr::Force(self.primitive(Primitive::Converted(keys), &[original, wrapper], ty))
    }

    fn distribute(
        &mut self,
        value: Atom,
        to: Type,
        var: Option<TypeVar>,
        calls: &[Call],
        result: CoercionId,
    ) -> Expr {
        let functions: Vec<Atom> = calls.iter().map(|call| self.slot(value, call.slot)).collect();
        self.wrapper(to, var, |this, given| {
            let bundle = this.ty(this.program.coercion(result).from);
            let mut results = Vec::new();
            for (position, (call, &function)) in calls.iter().zip(&functions).enumerate() {
                let function = this.force(function);
                let call = this.call(function, given, call.argument);
                results.push(this.bind(this.program.types.slots(bundle)[position].ty, call));
            }
            this.coerce_result(result, Expr::Tuple(bundle, results))
        })
    }

    fn as_function(&mut self, id: CoercionId) -> Atom {
        let (from, to) = (self.ty(self.program.coercion(id).from), self.target(id));
        let function = self.function(from, to, |this, value| this.coerce(id, value));
        let ty = self.program.types.arrow(from, to);
        self.bind(ty, function)
    }
}
