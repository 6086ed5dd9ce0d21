//! Elaboration of expressions.

use cpc_front::core::{self, ExprKind};
use cpc_front::types::{Shape, Type, TypeKind};

use super::Elaborator;
use crate::fco::{
    self, Arg, Arithmetic, Atom, Build, CoercionId, Comparison, Expr, Param, Primitive, Stmt,
    Symbol, Var,
};

pub(super) fn is_function(expr: &core::Expr) -> bool {
    matches!(expr.kind, ExprKind::Lambda(..) | ExprKind::TypeLambda(..))
}

impl Elaborator<'_> {
    /// Evaluates the expression now.
    pub(super) fn value(&mut self, expr: &core::Expr) -> Atom {
        let (result, ty) = (self.expr(expr), self.lower(expr.ty));
        self.bind(ty, result)
    }

    /// The expression, to be evaluated when it is needed.
    pub(super) fn lazy(&mut self, expr: &core::Expr) -> Atom {
        self.atom(expr).or_else(|| self.stored(expr)).unwrap_or_else(|| {
            let (result, ty) = (self.allocation(expr), self.lower(expr.ty));
            self.bind(ty, result)
        })
    }

    /// A field of an evaluated variable as it is stored, which needs no thunk of its own.
    fn stored(&mut self, expr: &core::Expr) -> Option<Atom> {
        let evaluated = |this: &mut Self, whole: &core::Expr| {
            this.atom(whole).filter(|&atom| !this.program.is_lazy(atom))
        };
        match &expr.kind {
            ExprKind::Variable(meaning) => self.stored(meaning),
            ExprKind::TagField(tag, position) => {
                let tag = evaluated(self, tag)?;
                Some(self.field(tag, *position))
            }
            ExprKind::Project(record, label) => {
                let index = self.types.index(record.ty);
                let [only] = *index.with_shape(Shape::Record(*label)) else { return None };
                let value = evaluated(self, record)?;
                Some(self.part(value, record.ty, only))
            }
            _ => None,
        }
    }

    /// A field of an evaluated variant with one tag. A thunk there is a conversion still to be made.
    pub(super) fn field(&mut self, tag: Atom, position: u32) -> Atom {
        let fields = self.fields(tag);
        self.slot(fields, position)
    }

    /// A function or a thunk.
    pub(super) fn allocation(&mut self, expr: &core::Expr) -> Expr {
        if is_function(expr) {
            return self.expr(expr);
        }
        self.at(expr, |this| this.thunk(|this| this.expr(expr)))
    }

    fn at<T>(&mut self, expr: &core::Expr, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.origin;
        self.origin.site = self.site(expr.span);
        let result = build(self);
        self.origin = outer;
        result
    }

    fn atom(&mut self, expr: &core::Expr) -> Option<Atom> {
        Some(match &expr.kind {
            ExprKind::Int(value) => Atom::Int(*value),
            ExprKind::Double(value) => Atom::Double(value.to_bits()),
            ExprKind::String(text) => Atom::String(cpc_front::Name::new(text)),
            ExprKind::Bool(value) => Atom::Bool(*value),
            ExprKind::Unit => Atom::UNIT,
            ExprKind::Top => Atom::Blank(fco::Type::TOP),
            ExprKind::Local(local) => self.locals[local.0 as usize],
            &ExprKind::Global(module, name) => {
                Atom::Var(self.global(Symbol { module, name }, expr.ty))
            }
            ExprKind::Variable(meaning) => return self.atom(meaning),
            ExprKind::Cast(inner) => {
                let coercion = self.coerce(inner.ty, expr.ty);
                return self.program.is_identity(coercion).then(|| self.atom(inner)).flatten();
            }
            _ => return None,
        })
    }

    fn declare(&mut self, local: core::Local, lazy: bool) -> Var {
        let info = &self.local_info[local.0 as usize];
        let ty = self.lower(info.ty);
        let var = self.program.new_var(Some(info.name), ty, lazy);
        self.locals[local.0 as usize] = Atom::Var(var);
        var
    }

    /// Applies a coercion to the value of `operand`.
    pub(super) fn coerced(&mut self, coercion: CoercionId, operand: Expr) -> Expr {
        if self.program.is_identity(coercion) {
            return operand;
        }
        let operand = self.bind(self.program.coercion(coercion).from, operand);
        Expr::Coerce(coercion, operand, self.origin)
    }

    /// Emits what must run before the expression's last step, and gives that step.
    fn expr(&mut self, expr: &core::Expr) -> Expr {
        self.at(expr, |this| this.step(expr))
    }

    fn step(&mut self, expr: &core::Expr) -> Expr {
        let ty = self.lower(expr.ty);
        match &expr.kind {
            ExprKind::Undefined => Expr::Undefined(ty, self.origin.site),
            &ExprKind::Foreign { symbol, pure } => self.foreign(symbol, pure, ty),
            ExprKind::Lambda(..) | ExprKind::TypeLambda(..) => self.abstraction(expr, ty),
            ExprKind::Apply(..) | ExprKind::TypeApply(..) => self.application(expr),
            ExprKind::ApplyParts(call) => self.apply_parts(call, expr.ty),
            ExprKind::Inject(place, inner) => {
                let (operand, coercion) = (self.expr(inner), self.injection(expr.ty, *place));
                self.coerced(coercion, operand)
            }
            ExprKind::Merge(_) | ExprKind::Record(..) => self.merge_or_record(expr),
            ExprKind::Cast(inner)
                if matches!(&inner.kind, ExprKind::Array(elements) if elements.is_empty())
                    && self.types.shape(expr.ty) == Shape::Array =>
            {
                Expr::Array(ty, Vec::new())
            }
            ExprKind::Cast(inner) if self.keeps_nothing(inner.ty, expr.ty) => {
                let coercion = self.default(ty);
                self.coerced(coercion, Expr::Force(Atom::Blank(fco::Type::TOP)))
            }
            ExprKind::Cast(inner) => {
                let (operand, coercion) = (self.expr(inner), self.coerce(inner.ty, expr.ty));
                self.coerced(coercion, operand)
            }
            ExprKind::Variable(meaning) => self.step(meaning),
            ExprKind::Project(record, label) => self.project(record, *label, expr.ty),
            ExprKind::Let(bindings, body) => {
                bindings.iter().for_each(|binding| self.binding(binding));
                self.expr(body)
            }
            ExprKind::Fix(local, body) => {
                let var = self.declare(*local, !is_function(body));
                let value = self.allocation(body);
                self.stmts.push(Stmt::Rec(vec![(var, value)]));
                Expr::Force(Atom::Var(var))
            }
            ExprKind::If(condition, yes, no) => {
                let condition = self.value(condition);
                self.branch(condition, |this| this.expr(yes), |this| this.expr(no))
            }
            ExprKind::Switch(switch) => self.switch(switch, ty),
            ExprKind::Tag(_, operands) => {
                let fields = operands.iter().map(|operand| self.value(operand)).collect();
                self.tag(ty, fields)
            }
            ExprKind::TagField(tag, position) => {
                let tag = self.value(tag);
                Expr::Force(self.field(tag, *position))
            }
            ExprKind::Fold(inner) => {
                let (operand, coercion) = (self.expr(inner), self.folding(expr.ty));
                self.coerced(coercion, operand)
            }
            ExprKind::Unfold(inner) => {
                let (operand, coercion) = (self.expr(inner), self.unfolding(inner.ty));
                self.coerced(coercion, operand)
            }
            ExprKind::Convert(inner, conversion) => {
                let (operand, coercion) = (self.expr(inner), self.refold(conversion));
                self.coerced(coercion, operand)
            }
            ExprKind::Array(elements) => self.array(elements, ty),
            ExprKind::Primitive(operator, operands) => self.operation(*operator, operands, ty),
            ExprKind::Int(_)
            | ExprKind::Double(_)
            | ExprKind::String(_)
            | ExprKind::Bool(_)
            | ExprKind::Unit
            | ExprKind::Top
            | ExprKind::Local(_)
            | ExprKind::Global(..) => Expr::Force(self.atom(expr).expect("these are atoms")),
        }
    }

    /// A long array that is not constant is built in pieces, so that few values are live at once.
    fn array(&mut self, elements: &[core::Expr], ty: fco::Type) -> Expr {
        const LONGEST_PIECE: usize = 64;
        let literal = |this: &mut Self, piece: &[core::Expr]| {
            Expr::Array(ty, piece.iter().map(|element| this.lazy(element)).collect())
        };
        if elements.len() <= LONGEST_PIECE
            || elements.iter().all(|e| self.atom(e).is_some_and(|atom| atom.var().is_none()))
        {
            return literal(self, elements);
        }
        let mut whole = Expr::Array(ty, Vec::new());
        for piece in elements.chunks(LONGEST_PIECE) {
            let (front, piece) = (self.bind(ty, whole), literal(self, piece));
            let operands = vec![front, self.bind(ty, piece)];
            whole = Expr::Primitive(Primitive::AppendArray, operands, ty, self.origin.site);
        }
        whole
    }

    pub(super) fn binding(&mut self, binding: &core::Binding) {
        let name = self.local_info[binding.local.0 as usize].name;
        let outer = self.origin.member;
        if is_function(&binding.value) || matches!(binding.value.kind, ExprKind::Fix(..)) {
            self.origin.member = Some(name);
        }
        let atom =
            if binding.strict { self.value(&binding.value) } else { self.lazy(&binding.value) };
        self.origin.member = outer;
        self.name_local(binding.local, atom);
    }

    fn name_local(&mut self, local: core::Local, atom: Atom) {
        if let Atom::Var(var) = atom {
            let name = self.local_info[local.0 as usize].name;
            self.program.vars[var.index()].name.get_or_insert(name);
        }
        self.locals[local.0 as usize] = atom;
    }

    fn abstraction(&mut self, mut body: &core::Expr, ty: fco::Type) -> Expr {
        let mut params = Vec::new();
        while let ExprKind::Lambda(_, inner) | ExprKind::TypeLambda(_, inner) = &body.kind {
            params.push(match body.kind {
                ExprKind::TypeLambda(var, _) => Param::Type(self.lower_var(var)),
                ExprKind::Lambda(local, _) => Param::Value(self.declare(local, true)),
                _ => unreachable!("the loop matched a function"),
            });
            body = inner;
        }
        self.lambda(ty, params, |this| this.expr(body))
    }

    /// Passes all the arguments of a spine at once, up to each change of layout.
    fn application(&mut self, expr: &core::Expr) -> Expr {
        let (mut head, mut spine) = (expr, Vec::new());
        while let ExprKind::Apply(function, _) | ExprKind::TypeApply(function, _) = &head.kind {
            spine.push(head);
            head = function;
        }
        let (mut function, mut args) = (self.value(head), Vec::new());
        for node in spine.into_iter().rev() {
            match &node.kind {
                ExprKind::Apply(_, argument) => args.push(Arg::Value(self.lazy(argument))),
                ExprKind::TypeApply(polymorphic, argument) => {
                    let quantified = self.types.as_one_forall(polymorphic.ty);
                    if quantified != polymorphic.ty {
                        let merge = match args.is_empty() {
                            true => Expr::Force(function),
                            false => {
                                Expr::Apply(function, std::mem::take(&mut args), self.origin.site)
                            }
                        };
                        let parts = self.types.parts(polymorphic.ty);
                        let lowered = self.lower(polymorphic.ty);
                        let merge = self.bind(lowered, merge);
                        function = self.joined(merge, polymorphic.ty, &parts, quantified);
                    }
                    let instance = self.instance(quantified, *argument);
                    args.push(Arg::Type(instance.argument));
                    if !self.program.is_identity(instance.closing()) {
                        let call =
                            Expr::Apply(function, std::mem::take(&mut args), self.origin.site);
                        let (closed, ty) =
                            (self.coerced(instance.closing(), call), self.lower(node.ty));
                        function = self.bind(ty, closed);
                    }
                }
                _ => unreachable!("a spine holds only applications"),
            }
        }
        if args.is_empty() {
            Expr::Force(function)
        } else {
            Expr::Apply(function, args, self.origin.site)
        }
    }

    /// A case that several alternatives share is a local function.
    fn switch(&mut self, switch: &core::Switch, result: fco::Type) -> Expr {
        let subject = self.value(&switch.subject);
        let mut takers = vec![0; switch.cases.len()];
        switch.dispatch.iter().for_each(|&case| takers[case] += 1);
        let mut shared = vec![None; switch.cases.len()];
        for (case, (local, body)) in switch.cases.iter().enumerate() {
            if takers[case] > 1 {
                let params = vec![Param::Value(self.declare(*local, true))];
                let ty = self.program.function_type(&params, result);
                let function = self.lambda(ty, params, |this| this.expr(body));
                shared[case] = Some(self.bind(ty, function));
            }
        }
        let mut dispatch = switch.dispatch.iter();
        self.each_alternative(subject, switch.subject.ty, |this, payload, alternative| {
            let case = *dispatch.next().expect("each alternative has a case");
            let (local, body) = &switch.cases[case];
            let ty = this.local_info[local.0 as usize].ty;
            let (coercion, lowered) = (this.coerce(alternative, ty), this.lower(ty));
            let cast = this.coerced(coercion, Expr::Force(payload));
            let argument = this.bind(lowered, cast);
            if let Some(function) = shared[case] {
                return this.apply(function, &[argument]);
            }
            this.name_local(*local, argument);
            this.expr(body)
        })
    }

    /// Branches on the alternatives of a union, whose arms are made from the left.
    /// Any other type is its own one alternative.
    pub(super) fn each_alternative(
        &mut self,
        subject: Atom,
        ty: Type,
        mut arm: impl FnMut(&mut Self, Atom, Type) -> Expr,
    ) -> Expr {
        if !matches!(self.types.kind(ty), TypeKind::Or(..)) {
            return arm(self, subject, ty);
        }
        let (sum, positions) = (self.lower(ty), self.positions(ty));
        let mut arms = Vec::new();
        for (alternative, &at) in self.types.alternatives(ty).into_iter().zip(&*positions) {
            arms.push((at, self.arm(sum, at, |this, value| arm(this, value, alternative))));
        }
        arms.sort_by_key(|(position, _)| *position);
        Expr::Case(subject, arms.into_iter().map(|(_, arm)| arm).collect())
    }

    fn operation(
        &mut self,
        operator: core::Primitive,
        operands: &[core::Expr],
        ty: fco::Type,
    ) -> Expr {
        use core::Primitive as Core;
        if let Some(generated) = self.on_plain_data(operator, operands) {
            return generated;
        }
        let first = self.lower(operands[0].ty);
        let arithmetic = |operation: Arithmetic| match first {
            fco::Type::INT => Primitive::Int(operation),
            _ => Primitive::Double(operation),
        };
        let mut atoms = Vec::new();
        let primitive = match operator {
            Core::Add => arithmetic(Arithmetic::Add),
            Core::Subtract => arithmetic(Arithmetic::Subtract),
            Core::Multiply => arithmetic(Arithmetic::Multiply),
            Core::Divide => arithmetic(Arithmetic::Divide),
            Core::Remainder => arithmetic(Arithmetic::Remainder),
            Core::Negate if first == fco::Type::INT => {
                atoms.push(Atom::Int(0));
                Primitive::Int(Arithmetic::Subtract)
            }
            Core::Negate => Primitive::NegateDouble,
            Core::SquareRoot => Primitive::SquareRoot,
            Core::Equal => Primitive::Compare(Comparison::Equal),
            Core::NotEqual => Primitive::Compare(Comparison::NotEqual),
            Core::Less => Primitive::Compare(Comparison::Less),
            Core::LessOrEqual => Primitive::Compare(Comparison::LessOrEqual),
            Core::Greater => Primitive::Compare(Comparison::Greater),
            Core::GreaterOrEqual => Primitive::Compare(Comparison::GreaterOrEqual),
            Core::Compare | Core::Hash => unreachable!("their code is generated"),
            Core::Not => Primitive::Not,
            Core::Append if first == fco::Type::STRING => Primitive::AppendString,
            Core::Append => Primitive::AppendArray,
            Core::Length => Primitive::Length,
            Core::Index => Primitive::Index,
            Core::Drop => Primitive::Drop,
            Core::NewRef => Primitive::NewRef,
            Core::ReadRef => Primitive::ReadRef,
            Core::WriteRef => Primitive::WriteRef,
            Core::ToString => {
                let value = self.shown(&operands[0]);
                return self.text_of(value, operands[0].ty);
            }
        };
        for (position, operand) in operands.iter().enumerate() {
            atoms.push(if primitive.stores(position) {
                self.lazy(operand)
            } else {
                self.value(operand)
            });
        }
        Expr::Force(self.primitive(primitive, &atoms, ty))
    }
}
