//! The type checker of core. It trusts nothing that the elaboration of the source produced, and
//! checks each node against the invariant stated on its [`ExprKind`].

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::check_conversion::check_conversion;
use super::{ApplyParts, Binding, Expr, ExprKind, Local, LocalInfo, Module, Primitive, Switch};
use crate::types::{Conversion, Type, TypeKind, TypeVar, Types};
use crate::{ModuleId, Name, Span};

/// A broken invariant of core, which is a fault of the compiler and never of the program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IllTyped {
    pub span: Span,
    pub message: String,
}

impl fmt::Display for IllTyped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ill-typed core at bytes {:?}: {}", self.span.range(), self.message)
    }
}

impl std::error::Error for IllTyped {}

/// Checks a module. The definitions of other modules are taken at the types that it gives them.
pub fn check(module: &mut Module) -> Result<(), IllTyped> {
    let mut checker = Checker {
        module: module.id,
        types: &mut module.types,
        locals: &module.locals,
        globals: FxHashMap::default(),
        scopes: vec![Scope::Unseen; module.locals.len()],
        type_vars: FxHashMap::default(),
        well_formed: FxHashSet::default(),
        conversions: FxHashSet::default(),
    };
    for definition in &module.definitions {
        let key = (module.id, definition.name);
        if checker.globals.insert(key, definition.value.ty).is_some() {
            let message = format!("`{}` is defined twice", definition.name);
            return Err(IllTyped { span: definition.span, message });
        }
    }
    let values = module.definitions.iter().map(|definition| &definition.value);
    values.chain(&module.main).try_for_each(|value| checker.expr(value))
}

#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Unseen,
    Open,
    Closed,
}

struct Checker<'a> {
    module: ModuleId,
    types: &'a mut Types,
    locals: &'a [LocalInfo],
    globals: FxHashMap<(ModuleId, Name), Type>,
    scopes: Vec<Scope>,
    type_vars: FxHashMap<TypeVar, Scope>,
    /// Types whose variables are known to be in scope.
    well_formed: FxHashSet<Type>,
    /// The conversions that have been checked.
    conversions: FxHashSet<*const Conversion>,
}

type Rule<T = ()> = Result<T, String>;

fn require(holds: bool, message: &str) -> Rule {
    if holds { Ok(()) } else { Err(message.to_owned()) }
}

impl Checker<'_> {
    fn expr(&mut self, expr: &Expr) -> Result<(), IllTyped> {
        let at = |message| IllTyped { span: expr.span, message };
        self.well_formed(expr.ty).map_err(at)?;
        match &expr.kind {
            ExprKind::Lambda(local, body) | ExprKind::Fix(local, body) => {
                self.under(*local, body)?;
            }
            ExprKind::TypeLambda(var, body) => {
                let is_new = self.type_vars.insert(*var, Scope::Open).is_none();
                require(is_new, "a type variable has two binders").map_err(at)?;
                self.expr(body)?;
                self.type_vars.insert(*var, Scope::Closed);
                self.well_formed.clear();
            }
            ExprKind::Let(bindings, body) => {
                for binding in bindings {
                    self.expr(&binding.value)?;
                    self.enter(binding.local).map_err(at)?;
                }
                self.expr(body)?;
                bindings.iter().for_each(|binding| self.leave(binding.local));
            }
            ExprKind::Switch(switch) => {
                self.expr(&switch.subject)?;
                switch.cases.iter().try_for_each(|(local, body)| self.under(*local, body))?;
            }
            ExprKind::Apply(function, argument) => {
                [function, argument].into_iter().try_for_each(|child| self.expr(child))?;
            }
            ExprKind::ApplyParts(call) => {
                [&call.function, &call.argument]
                    .into_iter()
                    .try_for_each(|child| self.expr(child))?;
            }
            ExprKind::If(condition, yes, no) => {
                [condition, yes, no].into_iter().try_for_each(|child| self.expr(child))?;
            }
            ExprKind::TypeApply(operand, _)
            | ExprKind::Variable(operand)
            | ExprKind::Cast(operand)
            | ExprKind::Record(_, operand)
            | ExprKind::Project(operand, _)
            | ExprKind::TagField(operand, _)
            | ExprKind::Convert(operand, _)
            | ExprKind::Inject(_, operand)
            | ExprKind::Fold(operand)
            | ExprKind::Unfold(operand) => self.expr(operand)?,
            ExprKind::Merge(operands)
            | ExprKind::Array(operands)
            | ExprKind::Tag(_, operands)
            | ExprKind::Primitive(_, operands) => {
                operands.iter().try_for_each(|operand| self.expr(operand))?;
            }
            ExprKind::Int(_)
            | ExprKind::Double(_)
            | ExprKind::String(_)
            | ExprKind::Bool(_)
            | ExprKind::Unit
            | ExprKind::Top
            | ExprKind::Undefined
            | ExprKind::Local(_)
            | ExprKind::Global(..)
            | ExprKind::Foreign { .. } => {}
        }
        self.rule(expr).map_err(at)
    }

    fn under(&mut self, local: Local, body: &Expr) -> Result<(), IllTyped> {
        self.enter(local).map_err(|message| IllTyped { span: body.span, message })?;
        self.expr(body)?;
        self.leave(local);
        Ok(())
    }

    fn enter(&mut self, local: Local) -> Rule {
        let scope = self.scopes.get_mut(local.0 as usize).ok_or("a local is not declared")?;
        require(std::mem::replace(scope, Scope::Open) == Scope::Unseen, "a local has two binders")?;
        self.well_formed(self.local_type(local))
    }

    fn leave(&mut self, local: Local) {
        self.scopes[local.0 as usize] = Scope::Closed;
    }

    fn local_type(&self, local: Local) -> Type {
        self.locals[local.0 as usize].ty
    }

    fn well_formed(&mut self, ty: Type) -> Rule {
        require(!self.types.has_error(ty), "the type of an error is left in core")?;
        require(self.types.loose_binders(ty) == 0, "a type is not locally closed")?;
        if self.types.has_vars(ty) && self.well_formed.insert(ty) {
            for var in self.types.free_vars(ty) {
                if self.type_vars.get(&var) != Some(&Scope::Open) {
                    return Err(format!("`{}` is out of scope", self.types.var_name(var)));
                }
            }
        }
        Ok(())
    }

    fn same(&self, what: &str, found: Type, expected: Type) -> Rule {
        self.related(found == expected, what, found, "is not", expected)
    }

    fn subtype(&mut self, what: &str, sub: Type, sup: Type) -> Rule {
        let holds = self.types.is_subtype(sub, sup);
        self.related(holds, what, sub, "is no subtype of", sup)
    }

    fn related(&self, holds: bool, what: &str, a: Type, fault: &str, b: Type) -> Rule {
        if holds {
            return Ok(());
        }
        Err(format!("{what}: `{}` {fault} `{}`", self.types.display(a), self.types.display(b)))
    }

    /// The typing rule of one node, whose children have been checked.
    fn rule(&mut self, expr: &Expr) -> Rule {
        let ty = expr.ty;
        match &expr.kind {
            ExprKind::Int(_) => self.same("a literal", ty, Type::INT),
            ExprKind::Double(_) => self.same("a literal", ty, Type::DOUBLE),
            ExprKind::String(_) => self.same("a literal", ty, Type::STRING),
            ExprKind::Bool(_) => self.same("a literal", ty, Type::BOOL),
            ExprKind::Unit => self.same("a literal", ty, Type::UNIT),
            ExprKind::Top => self.same("a literal", ty, Type::TOP),
            ExprKind::Undefined => self.same("undefined", ty, Type::BOT),
            // TYP-VAR
            ExprKind::Local(local) => {
                let is_open = self.scopes.get(local.0 as usize) == Some(&Scope::Open);
                require(is_open, "a local is out of scope")?;
                self.same("a local", ty, self.local_type(*local))
            }
            ExprKind::Global(module, name) => {
                let key = (*module, *name);
                let is_known = *module != self.module || self.globals.contains_key(&key);
                require(is_known, "a definition does not exist")?;
                let declared = *self.globals.entry(key).or_insert(ty);
                self.same("a definition", ty, declared)
            }
            ExprKind::Foreign { .. } => require(self.is_foreign(ty), "C cannot have this type"),
            // TYP-ABS
            ExprKind::Lambda(local, body) => {
                let (param, result) =
                    self.types.as_function(ty).ok_or("a lambda is no function")?;
                self.same("a parameter", self.local_type(*local), param)?;
                self.same("the body of a lambda", body.ty, result)
            }
            // TYP-APP
            ExprKind::Apply(function, argument) => {
                let (param, result) =
                    self.types.as_function(function.ty).ok_or("what is applied is no function")?;
                self.same("an argument", argument.ty, param)?;
                self.same("an application", ty, result)
            }
            ExprKind::ApplyParts(call) => self.apply_parts(ty, call),
            // TYP-TABS
            ExprKind::TypeLambda(var, body) => {
                let quantified = self.types.forall(*var, body.ty);
                self.same("a type lambda", ty, quantified)
            }
            // TYP-TAPP
            ExprKind::TypeApply(function, argument) => {
                self.well_formed(*argument)?;
                let parts = self.types.parts(function.ty);
                require(!parts.is_empty(), "nothing is applied to a type")?;
                let instances = parts.iter().map(|&part| self.instance(part, *argument));
                let instances = instances.collect::<Rule<Vec<Type>>>()?;
                let whole = self.types.and(instances);
                self.same("a type application", ty, whole)
            }
            // TYP-MERGE, TYP-MERGEV
            ExprKind::Merge(operands) => self.merge(ty, operands),
            // TYP-ANNO, TYP-SUB
            ExprKind::Cast(operand) => self.subtype("a cast", operand.ty, ty),
            ExprKind::Variable(meaning) => self.same("a variable", meaning.ty, ty),
            // TYP-RCD
            ExprKind::Record(label, field) => {
                let record = self.types.record(*label, field.ty);
                self.same("a record", ty, record)
            }
            // TYP-PROJ
            ExprKind::Project(record, label) => {
                let field = self.types.field(record.ty, *label).ok_or("a label is missing")?;
                self.same("a projection", ty, field)
            }
            ExprKind::Let(bindings, body) => {
                for Binding { local, value, .. } in bindings {
                    self.same("a bound value", value.ty, self.local_type(*local))?;
                }
                self.same("the body of a let", body.ty, ty)
            }
            // TYP-FIX
            ExprKind::Fix(local, body) => {
                self.same("the variable of a fix", self.local_type(*local), ty)?;
                self.same("the body of a fix", body.ty, ty)
            }
            ExprKind::If(condition, yes, no) => {
                self.same("a condition", condition.ty, Type::BOOL)?;
                [yes, no].iter().try_for_each(|branch| self.same("a branch", branch.ty, ty))
            }
            ExprKind::Switch(switch) => self.switch(ty, switch),
            ExprKind::Tag(name, fields) => {
                let fields: Vec<Type> = fields.iter().map(|field| field.ty).collect();
                let tag = self.types.tag(*name, fields);
                self.same("a tag", ty, tag)
            }
            ExprKind::TagField(operand, position) => {
                let (_, fields) =
                    self.types.as_tag(operand.ty).ok_or("a field of what is no tag")?;
                let field = fields.get(*position as usize).ok_or("a tag has too few fields")?;
                self.same("a field of a tag", ty, *field)
            }
            ExprKind::Inject(position, operand) => {
                let alternatives = self.types.alternatives(ty);
                require(alternatives.len() > 1, "a value is injected into no union")?;
                let alternative = alternatives.get(*position).ok_or("a union is too short")?;
                self.same("an injected value", operand.ty, *alternative)
            }
            // TYPING-FOLD
            ExprKind::Fold(operand) => {
                let unfolding = self.types.unfold(ty).ok_or("a fold is not recursive")?;
                self.same("a folded value", operand.ty, unfolding)
            }
            // TYPING-UNFOLD
            ExprKind::Unfold(operand) => {
                let unfolding = self.types.unfold(operand.ty).ok_or("nothing to unfold")?;
                self.same("an unfolding", ty, unfolding)
            }
            ExprKind::Convert(operand, conversion) => {
                self.same("a converted value", operand.ty, conversion.from)?;
                self.same("a conversion", ty, conversion.to)?;
                check_conversion(self.types, conversion, &mut self.conversions)
            }
            ExprKind::Array(elements) => {
                let TypeKind::Array(element) = *self.types.kind(ty) else {
                    return Err("an array has another type".to_owned());
                };
                elements.iter().try_for_each(|own| self.same("an element", own.ty, element))
            }
            ExprKind::Primitive(primitive, operands) => {
                let operands: Vec<Type> = operands.iter().map(|operand| operand.ty).collect();
                let result = self.primitive(*primitive, &operands);
                self.same("a primitive", ty, result.ok_or(format!("{primitive:?} is misapplied"))?)
            }
        }
    }

    fn instance(&mut self, quantified: Type, argument: Type) -> Rule<Type> {
        let TypeKind::Forall { constraint, body } = *self.types.kind(quantified) else {
            return Err("what is applied to a type is not quantified".to_owned());
        };
        let is_apart = self.types.is_disjoint(argument, constraint);
        self.related(is_apart, "a type argument", argument, "overlaps", constraint)?;
        Ok(self.types.instantiate(body, argument))
    }

    fn apply_parts(&mut self, ty: Type, call: &ApplyParts) -> Rule {
        let own = self.types.parts(call.function.ty);
        let (mut later, mut results) = (own.iter(), Vec::new());
        for &part in &call.parts {
            require(later.any(|&own| own == part), "a function lacks a part that is applied")?;
            let (param, result) = self.types.as_function(part).ok_or("a part is no function")?;
            self.subtype("an argument", call.argument.ty, param)?;
            results.push(result);
        }
        require(!results.is_empty(), "no part is applied")?;
        let whole = self.types.and(results);
        self.same("an application", ty, whole)
    }

    fn merge(&mut self, ty: Type, operands: &[Expr]) -> Rule {
        let types: Vec<Type> = operands.iter().map(|operand| operand.ty).collect();
        let whole = self.types.and(types.iter().copied());
        let has_same_parts = self.types.parts(ty) == self.types.parts(whole);
        self.related(has_same_parts, "a merge", ty, "has other parts than", whole)?;
        if operands.iter().all(|operand| is_one_use(operand, &operands[0])) {
            return Ok(());
        }
        let Some((left, right)) = self.types.first_overlap(&types) else { return Ok(()) };
        self.related(false, "a merge", types[left], "overlaps", types[right])
    }

    fn switch(&mut self, ty: Type, switch: &Switch) -> Rule {
        let alternatives = self.types.alternatives(switch.subject.ty);
        require(alternatives.len() == switch.dispatch.len(), "a switch miscounts alternatives")?;
        for (alternative, &case) in alternatives.into_iter().zip(&switch.dispatch) {
            let (local, _) = switch.cases.get(case).ok_or("a switch lacks a case")?;
            self.subtype("a case", alternative, self.local_type(*local))?;
        }
        switch.cases.iter().try_for_each(|(_, body)| self.same("a case's body", body.ty, ty))
    }

    /// The result of a primitive on operands of these types.
    fn primitive(&mut self, primitive: Primitive, operands: &[Type]) -> Option<Type> {
        use Primitive::*;
        use TypeKind::{Array, Bool, Double, Int, Ref, String};
        let first = *operands.first()?;
        let is_pair = operands == [first, first];
        let is_plain = |allows_refs| self.types.part_not_plain(first, allows_refs).is_none();
        Some(match (primitive, self.types.kind(first), &operands[1..]) {
            (Add | Subtract | Multiply | Divide | Remainder, Int | Double, _) if is_pair => first,
            (Negate, Int | Double, []) | (SquareRoot, Double, []) | (Not, Bool, []) => first,
            (Equal | NotEqual, _, _) if is_pair && is_plain(true) => Type::BOOL,
            (Less | LessOrEqual | Greater | GreaterOrEqual, _, _) if is_pair && is_plain(false) => {
                Type::BOOL
            }
            (Compare, _, _) if is_pair && is_plain(false) => Type::INT,
            (Hash, _, []) if is_plain(false) => Type::INT,
            (Append, String | Array(_), _) if is_pair => first,
            (Length, Array(_), []) => Type::INT,
            (Index, &Array(element), [Type::INT]) => element,
            (Drop, Array(_), [Type::INT]) => first,
            (ToString, _, []) if !self.types.has_vars(first) => Type::STRING,
            (NewRef, _, []) => self.types.intern(Ref(first)),
            (ReadRef, &Ref(content), []) => content,
            (WriteRef, &Ref(content), &[value]) if value == content => Type::UNIT,
            _ => return None,
        })
    }

    fn is_foreign(&self, mut ty: Type) -> bool {
        while let TypeKind::Forall { body, .. } = *self.types.kind(ty) {
            ty = body;
        }
        while let TypeKind::Arrow(param, result) = *self.types.kind(ty) {
            if !self.crosses_to_c(param) {
                return false;
            }
            ty = result;
        }
        ty == Type::BOT || self.crosses_to_c(ty)
    }

    fn crosses_to_c(&self, ty: Type) -> bool {
        use TypeKind::{Array, Bool, Bound, Double, Foreign, Int, String, Unit};
        let mut kind = self.types.kind(ty);
        while let Array(element) = kind {
            kind = self.types.kind(*element);
        }
        matches!(kind, Int | Double | String | Bool | Unit | Bound(_) | Foreign { .. })
    }
}

/// Whether two expressions are the same use of one variable's parts. They are then consistent,
/// since the variable's value is, whether or not their types are disjoint.
fn is_one_use(a: &Expr, b: &Expr) -> bool {
    use ExprKind::{
        Apply, ApplyParts, Cast, Convert, Fold, Global, Inject, Local, Project, Record, TypeApply,
        Unfold, Unit, Variable,
    };
    match (&a.kind, &b.kind) {
        (Cast(a) | Convert(a, _) | Fold(a) | Unfold(a) | Variable(a), _) => is_one_use(a, b),
        (_, Cast(b) | Convert(b, _) | Fold(b) | Unfold(b) | Variable(b)) => is_one_use(a, b),
        (Apply(a, _), Apply(b, _)) => is_one_use(a, b),
        (ApplyParts(a), ApplyParts(b)) => is_one_use(&a.function, &b.function),
        (Record(l, a), Record(m, b)) => l == m && is_one_use(a, b),
        (Inject(_, a), Inject(_, b)) => matches!((&a.kind, &b.kind), (Unit, Unit)),
        (TypeApply(a, s), TypeApply(b, t)) => s == t && is_one_use(a, b),
        (Project(a, l), Project(b, m)) => l == m && is_one_use(a, b),
        (Local(a), Local(b)) => a == b,
        (Global(m, a), Global(n, b)) => (m, a) == (n, b),
        _ => false,
    }
}
