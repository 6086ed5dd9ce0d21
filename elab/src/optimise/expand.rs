//! Replaces each coercion by the code that performs it.
//!
//! ```text
//! y = x |> <π1>         ⇒   ~a = x.1; y = <a>
//! g = f |> (id -> co)   ⇒   w = \a -> f a |> co; g = Convert("f0 …", f, w)
//! ys = xs |> [co]       ⇒   ys = Convert("a0 …", xs, ())
//! ```
//!
//! A small coercion is written out where it is used. A large or recursive one becomes a top-level
//! function of its free type variables, so the code stays linear in the graph of coercions.
//!
//! Compiled code wraps a function, or delays a field, in a closure that the next cast cannot look
//! into. That will do for a cast that loses something, since a value can have only so many of those.
//! Any other is also written as a conversion, which the runtime composes with the one before it, and
//! the simplifier chooses between the two. Arrays, cells and foreign objects are always the runtime's.

use cpc_front::Name;
use rustc_hash::FxHashMap;

use crate::fco::{
    Arg, Atom, Block, Build, CoercionId, CoercionKind, Component, Conversions, Expr, Join, Origin,
    Param, Primitive, Program, Route, Sharing, Stmt, Substitution, Type, TypeKind, TypeVar, Var,
};

/// The most nodes that a coercion may have and still be written out at each use.
const LARGEST_INLINE: u32 = 48;

/// `is_whole` says that no other module will be linked with the program.
pub(super) fn expand(program: &mut Program, is_whole: bool) {
    let splits = |kind: &CoercionKind| matches!(kind, CoercionKind::Build(all) if all.iter().any(|c| c.route == Route::Split));
    let may_split = !is_whole || program.coercions.iter().any(|coercion| splits(&coercion.kind));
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
        conversions: Conversions::default(),
        may_split,
    };
    expander.expand_block(&mut body);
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
    conversions: Conversions,
    /// Some cast, here or in another module, may make several routes to one function.
    may_split: bool,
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
        let outer = std::mem::take(&mut self.stmts);
        for mut stmt in std::mem::take(&mut block.stmts) {
            if let Stmt::Let(_, expr) = &mut stmt
                && let Some((id, operand, origin)) = self.cast_of_thunk(expr)
            {
                self.origin = origin;
                *expr = self.conversion_later(id, operand, Route::Only, operand);
            } else {
                stmt.exprs_mut().for_each(|(_, expr)| self.expand_expr(expr));
            }
            self.stmts.push(stmt);
        }
        self.expand_expr(&mut block.result);
        block.stmts = std::mem::replace(&mut self.stmts, outer);
    }

    /// A thunk that only casts another, as for a variable that a loop passes on without forcing it.
    fn cast_of_thunk(&mut self, expr: &Expr) -> Option<(CoercionId, Atom, Origin)> {
        let Expr::Delay(thunk) = expr else { return None };
        match (&thunk.body.stmts[..], &thunk.body.result) {
            ([Stmt::Let(var, Expr::Force(operand))], &Expr::Coerce(id, value, origin)) => {
                (value == Atom::Var(*var) && self.composes(id)).then_some((id, *operand, origin))
            }
            _ => None,
        }
    }

    fn expand_expr(&mut self, expr: &mut Expr) {
        expr.for_each_block_mut(|block| self.expand_block(block));
        if let Expr::Coerce(id, operand, origin) = *expr {
            self.origin = origin;
            *expr = self.coerce(id, operand);
        }
    }

    fn only_retypes(&mut self, id: CoercionId) -> bool {
        self.conversions.only_retypes(self.program, id)
    }

    /// Whether what the coercion leaves for later must be left to the runtime.
    fn composes(&mut self, id: CoercionId) -> bool {
        self.program.coercion(id).is_reversible || self.only_retypes(id)
    }

    fn conversion(&mut self, id: CoercionId) -> Atom {
        Atom::String(self.conversions.text(self.program, id))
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
            CoercionKind::Array(..) | CoercionKind::Storage(_) => {}
            _ if self.is_retyped_whole(id) => {}
            CoercionKind::Recursive(_) => size += LARGEST_INLINE,
            mut kind => kind.for_each_child(|child| {
                size += Some(self.size(*child)).filter(|&size| size <= LARGEST_INLINE).unwrap_or(1);
            }),
        }
        self.sizes.insert(id, size);
        size
    }

    /// Whether the coercion needs no code. Functions and tuples are written out even if they would
    /// be the same words, so that the optimiser still knows what they hold.
    fn is_retyped_whole(&mut self, id: CoercionId) -> bool {
        let coercion = self.program.coercion(id);
        let is_variant = matches!(self.program.types.kind(coercion.from), TypeKind::Variant(_));
        let hides_nothing = match coercion.kind {
            CoercionKind::Recursive(_) | CoercionKind::Array(..) | CoercionKind::Storage(_) => true,
            CoercionKind::Cases(_) => is_variant,
            _ => false,
        };
        hides_nothing && self.only_retypes(id)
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
        if self.program.is_identity(id) || !self.composes(id) {
            return self.compiled_later(id, operand);
        }
        let (ty, conversion) =
            (self.target(id), self.conversion_later(id, operand, Route::Only, operand));
        self.bind(ty, conversion)
    }

    fn compiled_later(&mut self, id: CoercionId, operand: Atom) -> Atom {
        if self.program.is_identity(id) {
            return operand;
        }
        let ty = self.target(id);
        self.delay(ty, |this| this.coerce(id, operand))
    }

    /// The runtime's conversion of `operand`, with the compiled one of `chosen`, which is the same.
    fn conversion_later(
        &mut self,
        id: CoercionId,
        operand: Atom,
        route: Route,
        chosen: Atom,
    ) -> Expr {
        let operands = vec![self.conversion(id), operand, self.compiled_later(id, chosen)];
        Expr::Primitive(Primitive::ConvertLater(route), operands, self.target(id), self.origin.site)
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
        if self.is_retyped_whole(id) {
            let value = self.force(operand);
            return Expr::Primitive(Primitive::Retype, vec![value], to, self.origin.site);
        }
        let kind = self.program.coercion(id).kind.clone();
        let passes_on = matches!(
            kind,
            CoercionKind::Identity
                | CoercionKind::Discard
                | CoercionKind::Recursive(_)
                | CoercionKind::Compose(_)
        );
        let value = if passes_on { operand } else { self.force(operand) };
        match kind {
            CoercionKind::Identity => Expr::Force(value),
            CoercionKind::Discard => Expr::Force(Atom::Blank(to)),
            CoercionKind::Recursive(whole) => self.write_out(whole, value),
            CoercionKind::Compose(steps) => Expr::Force(
                steps.into_iter().fold(value, |value, step| self.coerce_now(step, value)),
            ),
            CoercionKind::Absurd => Expr::Absurd(to, value),
            CoercionKind::Inject(tag) => self.inject(to, tag, value),
            CoercionKind::Tag(all) => {
                let fields = self.fields(value);
                let fields =
                    all.into_iter().zip(0..).map(|(id, at)| self.field(fields, at, id)).collect();
                self.tag(to, fields)
            }
            CoercionKind::Fold => Expr::Fold(to, value),
            CoercionKind::Unfold => Expr::Unfold(value),
            CoercionKind::Pick(component) => {
                let found = self.follow(value, &component.path);
                let chosen = self.choose(found, &component);
                self.coerce(component.then, chosen)
            }
            CoercionKind::Build(all) => Expr::Tuple(
                to,
                all.iter().map(|component| self.component(value, component)).collect(),
            ),
            CoercionKind::Constant(var, result) => {
                self.wrapper(to, var, |this, _| this.coerce(result, value))
            }
            CoercionKind::Function(argument, result) => {
                self.function_cast(id, value, None, Some(argument), result)
            }
            CoercionKind::Forall(var, body) => self.function_cast(id, value, Some(var), None, body),
            CoercionKind::Join(join) => self.join(id, value, &join),
            CoercionKind::Array(..) | CoercionKind::Storage(_) => {
                let operands = vec![self.conversion(id), value, Atom::Blank(to)];
                Expr::Primitive(Primitive::Convert, operands, to, self.origin.site)
            }
            CoercionKind::Cases(cases) => {
                let sum = self.program.type_of(value);
                let case = |(case, at)| self.arm(sum, at, |this, value| this.coerce(case, value));
                Expr::Case(value, cases.into_iter().zip(0..).map(case).collect())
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

    fn choose(&mut self, found: Atom, component: &Component) -> Atom {
        if !(component.has_siblings && self.may_split) {
            return found;
        }
        self.primitive(Primitive::Choose, &[found], self.program.type_of(found))
    }

    fn component(&mut self, value: Atom, component: &Component) -> Atom {
        let Component { mut then, lazy, mut route, is_join, .. } = *component;
        let mut found = self.follow(value, &component.path);
        let is_identity = self.program.is_identity(then);
        if route == Route::Kept && is_identity {
            return found;
        }
        if route == Route::Only && is_join && lazy && self.composes(then) {
            route = Route::Joined;
        }
        if route == Route::Only || !self.may_split {
            let chosen = self.choose(found, component);
            return match lazy || is_identity {
                true if is_join => self.compiled_later(then, chosen),
                true => self.coerce_later(then, chosen),
                false => self.coerce_now(then, chosen),
            };
        }
        // The runtime looks at the slots that are joined, and keeps no others alive.
        if is_join
            && let CoercionKind::Compose(steps) = self.program.coercion(then).kind.clone()
            && self.only_gathers(steps[0])
        {
            found = self.coerce_now(steps[0], found);
            then = self.program.compose(&steps[1..]);
        }
        let (ty, chosen) = (self.target(then), self.choose(found, component));
        let conversion = self.conversion_later(then, found, route, chosen);
        self.bind(ty, conversion)
    }

    fn only_gathers(&self, id: CoercionId) -> bool {
        let CoercionKind::Build(all) = &self.program.coercion(id).kind else { return false };
        all.iter().all(|component| self.program.is_identity(component.then))
    }

    /// A field of a variant is evaluated, unless converting it would go on through all the data.
    fn field(&mut self, fields: Atom, position: u32, id: CoercionId) -> Atom {
        let field = self.slot(fields, position);
        if self.program.is_identity(id) {
            return field;
        }
        if !self.recurs_at_once(id) {
            return self.coerce_now(id, field);
        }
        let ty = self.target(id);
        let operands = [self.conversion(id), field, Atom::Blank(ty)];
        self.primitive(Primitive::ConvertLater(Route::Only), &operands, ty)
    }

    fn recurs_at_once(&mut self, id: CoercionId) -> bool {
        let at_once = match &self.program.coercion(id).kind {
            CoercionKind::Recursive(_) => return !self.only_retypes(id),
            CoercionKind::Compose(all) | CoercionKind::Cases(all) => all.clone(),
            CoercionKind::Pick(component) => vec![component.then],
            CoercionKind::Build(all) => all.iter().filter(|c| !c.lazy).map(|c| c.then).collect(),
            CoercionKind::Identity
            | CoercionKind::Discard
            | CoercionKind::Constant(..)
            | CoercionKind::Absurd
            | CoercionKind::Function(..)
            | CoercionKind::Forall(..)
            | CoercionKind::Join(_)
            | CoercionKind::Array(..)
            | CoercionKind::Storage(_)
            | CoercionKind::Inject(_)
            | CoercionKind::Tag(_)
            | CoercionKind::Fold
            | CoercionKind::Unfold => Vec::new(),
        };
        at_once.into_iter().any(|id| self.recurs_at_once(id))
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

    fn function_cast(
        &mut self,
        id: CoercionId,
        function: Atom,
        var: Option<TypeVar>,
        argument: Option<CoercionId>,
        result: CoercionId,
    ) -> Expr {
        let to = self.target(id);
        let wrapper = self.wrapper(to, var, |this, given| {
            let call = this.call(function, given, argument);
            this.coerce_result(result, call)
        });
        if !self.composes(id) {
            return wrapper;
        }
        let operands = vec![self.conversion(id), function, self.bind(to, wrapper)];
        Expr::Primitive(Primitive::Convert, operands, to, self.origin.site)
    }

    /// The runtime joins functions that may be routes to one, since it can see what they are made of.
    fn join(&mut self, id: CoercionId, bundle: Atom, join: &Join) -> Expr {
        let (to, ty) = (self.target(id), self.program.type_of(bundle));
        let mut functions = Vec::new();
        for call in &join.calls {
            let function = self.slot(bundle, call.slot);
            functions.push(self.force(function));
        }
        let compiled = |this: &mut Self| {
            this.wrapper(to, join.var, |this, given| {
                let tuple = this.ty(this.program.coercion(join.finish).from);
                let mut results = Vec::new();
                for (position, (call, &function)) in join.calls.iter().zip(&functions).enumerate() {
                    let call = this.call(function, given, call.argument);
                    results.push(this.bind(this.program.types.slots(tuple)[position].ty, call));
                }
                this.coerce_result(join.finish, Expr::Tuple(tuple, results))
            })
        };
        let may_share = match join.sharing {
            Sharing::Never => false,
            Sharing::AfterSplit => self.may_split,
            Sharing::Possible => true,
        };
        if !may_share || functions.len() < 2 {
            return compiled(self);
        }
        let evaluated = self.bind(ty, Expr::Tuple(ty, functions.clone()));
        let shares = self.primitive(Primitive::MayShare(join.sharing), &[evaluated], Type::BOOL);
        let at_run_time = |this: &mut Self| {
            let operands = vec![this.conversion(id), evaluated, Atom::Blank(to)];
            Expr::Primitive(Primitive::Convert, operands, to, this.origin.site)
        };
        self.branch(shares, at_run_time, compiled)
    }
}
