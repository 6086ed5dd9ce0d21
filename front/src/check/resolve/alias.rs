//! Type aliases and interfaces: their definitions, their sorts, and their expansion.

use rustc_hash::FxHashMap;

use crate::check::Checker;
use crate::check::index::Target;
use crate::check::report::problem::Problem;
use crate::check::resolve::scope::Meaning;
use crate::interface::TypeDefinition;
use crate::syntax::ast::{self, Ident, TypeKind as Written};
use crate::types::{Alias, Type, TypeKind, TypeVar};
use crate::{Name, Span};

/// An alias whose body is being read.
#[derive(Default)]
pub struct Defining<'a> {
    sorts: Vec<Sort>,
    /// The variables that an expansion replaces.
    vars: Vec<Type>,
    differences: Vec<[Type; 3]>,
    /// The recursive variable of an interface.
    recursive: Option<(Type, &'a ast::Interface)>,
}

#[derive(Clone, Copy)]
struct Sort {
    /// Stands for each occurrence until its position is known.
    written: Type,
    input: Type,
    output: Type,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position {
    is_positive: bool,
    /// The nearest enclosing label is capitalised.
    in_constructor: bool,
}

const POSITIVE: Position = Position { is_positive: true, in_constructor: false };

impl Position {
    fn flipped(self) -> Position {
        Position { is_positive: !self.is_positive, ..self }
    }
}

impl<'a> Checker<'a> {
    pub fn alias_definition(&mut self, alias: &'a ast::Alias) -> TypeDefinition {
        let ast::Alias { name, sorts, params, body } = alias;
        self.type_definition(*name, sorts, params, body.span.end, |checker| checker.resolve(body))
    }

    /// `interface N extends B {…}` is `B & fix N. {…}`.
    pub fn interface_definition(&mut self, interface: &'a ast::Interface) -> TypeDefinition {
        let ast::Interface { name, sorts, params, extends, body } = interface;
        self.type_definition(*name, sorts, params, body.span.end, |checker| {
            let base = extends.as_ref().map(|base| checker.resolve(base));
            let var = checker.types.fresh_var(name.name, Type::TOP);
            let own = checker.types.var(var);
            if !sorts.iter().chain(params).any(|param| param.name == name.name) {
                checker.declare_implied(*name, Meaning::TypeVariable(own), body.span.start);
            }
            if let Some(defining) = &mut checker.defining {
                defining.recursive = Some((own, interface));
            }
            let body = checker.resolve(body);
            let recursive = checker.types.rec(var, body);
            checker.types.and(base.into_iter().chain([recursive]))
        })
    }

    fn type_definition(
        &mut self,
        name: Ident,
        sorts: &[Ident],
        params: &[Ident],
        end: u32,
        body: impl FnOnce(&mut Self) -> Type,
    ) -> TypeDefinition {
        let mark = self.scope.mark();
        let mut defining = Defining::default();
        for sort in sorts {
            let [written, input, output] = [(); 3].map(|()| self.fresh_type(sort.name));
            self.declare(*sort, Meaning::TypeVariable(written), sort.span.end);
            defining.sorts.push(Sort { written, input, output });
            defining.vars.extend([written, input, output]);
        }
        let mut vars = Vec::new();
        for (at, param) in params.iter().enumerate() {
            let var =
                self.variant_param(at, param.name).unwrap_or_else(|| self.fresh_type(param.name));
            self.declare(*param, Meaning::TypeVariable(var), param.span.end);
            vars.push(var);
        }
        defining.vars.extend(&vars);
        self.defining = Some(defining);
        let body = body(self);
        let body = self.assign_sides(body, POSITIVE);
        self.leave(mark, end);
        let Defining { sorts, differences, .. } = self.defining.take().unwrap_or_default();
        if sorts.is_empty() && vars.is_empty() {
            self.types.name_alias(body, Alias::plain(name.name));
        }
        let sorts = sorts.iter().map(|sort| [sort.input, sort.output]).collect();
        TypeDefinition { sorts, params: vars, differences, body }
    }

    /// Replaces each occurrence of a sort of the alias being defined by the side for its position.
    fn assign_sides(&mut self, ty: Type, position: Position) -> Type {
        match &self.defining {
            Some(defining) if !defining.sorts.is_empty() => {
                self.sides(ty, position, &defining.sorts.clone(), &mut FxHashMap::default())
            }
            _ => ty,
        }
    }

    fn sides(
        &mut self,
        ty: Type,
        position: Position,
        sorts: &[Sort],
        done: &mut FxHashMap<(Type, Position), Type>,
    ) -> Type {
        if !self.types.has_vars(ty) {
            return ty;
        }
        if let Some(&result) = done.get(&(ty, position)) {
            return result;
        }
        let mut inside =
            |checker: &mut Self, ty, position| checker.sides(ty, position, sorts, done);
        let kind = match self.types.kind(ty).clone() {
            TypeKind::Var(_) => match sorts.iter().find(|sort| sort.written == ty) {
                None => return ty,
                Some(sort) if !position.is_positive => return sort.input,
                Some(sort) if !position.in_constructor => return sort.output,
                Some(sort) => TypeKind::Trait(sort.input, sort.output),
            },
            TypeKind::Arrow(param, result) => TypeKind::Arrow(
                inside(self, param, position.flipped()),
                inside(self, result, position),
            ),
            TypeKind::Trait(input, output) => TypeKind::Trait(
                inside(self, input, position.flipped()),
                inside(self, output, position),
            ),
            TypeKind::Record(label, field) => {
                let in_constructor = label.as_str().starts_with(char::is_uppercase);
                TypeKind::Record(
                    label,
                    inside(self, field, Position { in_constructor, ..position }),
                )
            }
            kind => kind.map_children(|child, _| inside(self, child, position)),
        };
        let result = self.types.intern(kind);
        self.types.name_binder(result, self.types.binder_name(ty));
        // A recursive variant type has no notation but its name and arguments.
        if self.types.is_recursive_variant(ty)
            && let Some(mut alias) = self.types.alias(ty).cloned()
        {
            for argument in &mut alias.arguments {
                *argument = self.sides(*argument, position, sorts, done);
            }
            self.types.name_alias(result, alias);
        }
        done.insert((ty, position), result);
        result
    }

    /// A variable for a difference that depends on the parameters of the alias being defined.
    pub fn postpone_difference(&mut self, minuend: Type, subtrahend: Type) -> Option<Type> {
        let both = self.types.arrow(minuend, subtrahend);
        let free = self.types.free_vars(both);
        let free: Vec<Type> = free.into_iter().map(|var| self.types.var(var)).collect();
        let defining = self.defining.as_ref()?;
        if free.is_empty() || !free.iter().all(|var| defining.vars.contains(var)) {
            return None;
        }
        let [minuend, subtrahend] = [minuend, subtrahend].map(|ty| self.assign_sides(ty, POSITIVE));
        let [left, right] = [minuend, subtrahend].map(|ty| self.types.display_atom(ty, 80));
        let result = self.fresh_type(Name::new(&format!("({left} \\ {right})")));
        let defining = self.defining.as_mut()?;
        defining.vars.push(result);
        defining.differences.push([result, minuend, subtrahend]);
        Some(result)
    }

    /// A name with its sort arguments and type arguments, if it has any.
    pub fn application(&mut self, written: &'a ast::Type) -> Type {
        let (mut head, mut sorts, mut args) = (written, Vec::new(), Vec::new());
        loop {
            match &head.kind {
                Written::Paren(inner) => head = inner,
                Written::Apply { head: inner, sorts: own_sorts, args: own_args } => {
                    sorts.splice(0..0, own_sorts);
                    args.splice(0..0, own_args);
                    head = inner;
                }
                _ => break,
            }
        }
        let Written::Named { qualifier, name } = head.kind else {
            if self.resolve(head) != Type::ERROR {
                self.report(Problem::NotAnAlias { span: written.span, head: head.span });
            }
            return Type::ERROR;
        };
        if qualifier.is_none()
            && let Some((var, binder)) = self.scope.type_variable(name.name)
        {
            return self.applied_variable(name, var, binder, &sorts, &args, written.span);
        }
        let alias = self.find_alias(qualifier, name);
        let sorts: Vec<(Type, Option<Type>)> =
            sorts.iter().map(|sort| self.sort_argument(sort)).collect();
        let arguments: Vec<Type> = args.iter().map(|arg| self.resolve(arg)).collect();
        let Some((alias, module)) = alias else { return Type::ERROR };
        let (takes, given) = ([alias.sorts.len(), alias.params.len()], [sorts.len(), args.len()]);
        let ty = if takes == given {
            self.expand(&alias, Alias { name: name.name, sorts, arguments }, written.span)
        } else {
            if alias.body != Type::ERROR {
                self.report(Problem::AliasArity {
                    span: written.span,
                    name: name.name,
                    takes,
                    given,
                });
            }
            Type::ERROR
        };
        self.note_use(name, Target::Type(module, name.name), Some(ty));
        ty
    }

    /// A type variable takes no arguments, but that of an interface may repeat its parameters.
    fn applied_variable(
        &mut self,
        name: Ident,
        var: Type,
        binder: Span,
        sorts: &[&'a ast::SortArg],
        args: &[&'a ast::Type],
        span: Span,
    ) -> Type {
        let recursive = self.defining.as_ref().and_then(|defining| defining.recursive);
        let interface = recursive.filter(|own| own.0 == var).map(|own| own.1);
        let target =
            interface.map_or(Target::Local(binder), |_| Target::Type(self.input.id, name.name));
        self.note_use(name, target, Some(var));
        if sorts.is_empty() && args.is_empty() {
            return var;
        }
        let Some(interface) = interface else {
            self.report(Problem::NotAnAlias { span, head: name.span });
            return Type::ERROR;
        };
        let given = sorts.iter().map(|sort| &sort.output).chain(args.iter().copied());
        let own = interface.sorts.iter().chain(&interface.params);
        let is_own = [sorts.len(), args.len()] == [interface.sorts.len(), interface.params.len()]
            && sorts.iter().all(|sort| sort.input.is_none())
            && given.zip(own).all(|(arg, param)| {
                let arg = self.resolve(arg);
                arg == Type::ERROR
                    || self.scope.type_variable(param.name) == Some((arg, param.span))
            });
        if !is_own {
            self.report(Problem::InterfaceArguments { span, name: name.name });
            return Type::ERROR;
        }
        var
    }

    /// `<T>` or `<I => O>`. A sort of the alias being defined passes on the side that is asked for.
    fn sort_argument(&mut self, sort: &'a ast::SortArg) -> (Type, Option<Type>) {
        let input = sort.input.as_ref().map(|input| self.resolve(input));
        let written = self.resolve(&sort.output);
        let output = self.assign_sides(written, POSITIVE);
        if input.is_none() && output == written {
            return (output, None);
        }
        let input = match input {
            Some(input) if output == written => input,
            _ => self.types.and(input.into_iter().chain([written])),
        };
        (self.assign_sides(input, POSITIVE.flipped()), Some(output))
    }

    fn expand(&mut self, alias: &TypeDefinition, usage: Alias, span: Span) -> Type {
        if usage.sorts.is_empty() && usage.arguments.is_empty() {
            return alias.body;
        }
        let mut arguments = Vec::new();
        for &(first, second) in &usage.sorts {
            arguments.extend(match second {
                None => [first, first],
                Some(output) if self.passes_sort_on(output) => [first, output],
                Some(output) => [self.types.and([first, output]), output],
            });
        }
        arguments.extend(&usage.arguments);
        let key = (alias.body, arguments);
        if let Some(&ty) = self.expansions.get(&key) {
            return ty;
        }
        let ty = self.instantiate_alias(alias, &key.1, span);
        self.types.name_alias(ty, usage);
        if alias.differences.is_empty() {
            self.expansions.insert(key, ty);
        }
        ty
    }

    /// Whether the output side of a sort argument holds that of a sort being defined. Its input
    /// side is then complete.
    fn passes_sort_on(&mut self, output: Type) -> bool {
        let Some(defining) = &self.defining else { return false };
        let free = self.types.free_vars(output);
        free.into_iter().any(|var| {
            let var = self.types.var(var);
            defining.sorts.iter().any(|sort| sort.output == var || sort.input == var)
        })
    }

    fn instantiate_alias(
        &mut self,
        alias: &TypeDefinition,
        arguments: &[Type],
        span: Span,
    ) -> Type {
        let params = alias.sorts.iter().flatten().chain(&alias.params);
        let mut replacements: Vec<(TypeVar, Type)> = (params.zip(arguments))
            .filter_map(|(&param, &argument)| Some((self.as_var(param)?, argument)))
            .collect();
        for &[result, minuend, subtrahend] in &alias.differences {
            if !self.spend(replacements.len(), span) {
                return Type::ERROR;
            }
            let minuend = self.types.substitute(minuend, &replacements);
            let subtrahend = self.types.substitute(subtrahend, &replacements);
            let difference = self.type_difference(minuend, subtrahend, span);
            replacements.extend(self.as_var(result).map(|var| (var, difference)));
        }
        self.types.substitute(alias.body, &replacements)
    }

    /// Whether two aliases give the same type for the same arguments.
    pub fn is_same_definition(&mut self, a: &TypeDefinition, b: &TypeDefinition) -> bool {
        let vars = |alias: &TypeDefinition| -> Vec<Type> {
            let results = alias.differences.iter().map(|difference| &difference[0]);
            alias.sorts.iter().flatten().chain(&alias.params).chain(results).copied().collect()
        };
        let renaming: Vec<(TypeVar, Type)> = (vars(a).into_iter().zip(vars(b)))
            .filter_map(|(from, to)| Some((self.as_var(from)?, to)))
            .collect();
        let renamed = a.map(|ty| self.types.substitute(ty, &renaming));
        renamed == *b
    }

    pub fn as_var(&self, ty: Type) -> Option<TypeVar> {
        match *self.types.kind(ty) {
            TypeKind::Var(var) => Some(var),
            _ => None,
        }
    }
}
