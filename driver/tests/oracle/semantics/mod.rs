//! A literal evaluator of core: the type-directed operational semantics of "Direct Foundations for
//! Compositional Programming" and "A Calculus with Recursive Types, Record Concatenation and
//! Subtyping". Values carry their types, and a cast picks from a merge by subtyping at run time.
//! It has no coercions and no layouts, and uses nothing from the elaborator.
//!
//! It departs from the papers as the language does: evaluation is by need, a call runs its
//! function once, and a cast to a top-like type keeps what the value has of that shape. Where the language leaves open whether something is evaluated, it is evaluated,
//! so a program that has a value here must have that value when compiled.

mod call;
mod cast;
mod convert;
mod evaluate;
mod order;
mod primitive;
mod show;

use std::collections::HashMap;
use std::rc::Rc;

use cpc_front::core::{Expr, Local, Module};
use cpc_front::types::{Conversion, Type, TypeKind, TypeVar, Types};
use cpc_front::{ModuleId, Name};

/// Why a program has no value to compare.
#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    /// A run-time failure, with its cause.
    Fails(&'static str),
    /// The evaluator cannot tell: the program is too long, or needs what it does not model.
    Undecided(&'static str),
}

type Outcome<T> = Result<T, Stop>;

/// A flat merge. The empty one is the value of `Top`.
type Value<'p> = Rc<[Atom<'p>]>;

/// A value that is no merge, with its closed type.
#[derive(Clone)]
struct Atom<'p> {
    ty: Type,
    form: Form<'p>,
}

#[derive(Clone)]
enum Form<'p> {
    Int(i64),
    Double(f64),
    String(Rc<str>),
    Bool(bool),
    Unit,
    Function(Rc<Function<'p>>),
    Record(Thunk),
    Fold(Value<'p>),
    Left(Value<'p>),
    Right(Value<'p>),
    Array(Rc<[Thunk]>),
    /// The fields of a variant, whose tag is in the type of the atom.
    Tag(Rc<[Thunk]>),
    /// A cell, and the casts between its own type and that of the atom, from the cell outwards.
    Ref(usize, Rc<[(Type, Written)]>),
}

/// A function of a term or of a type. Its address is its identity.
enum Function<'p> {
    Closure(&'p Expr, Env<'p>),
    /// Functions under an annotation, which is the type of the atom. One that is made up has none.
    Annotated(Value<'p>, Written),
    Converted(Value<'p>, &'p Conversion, Env<'p>),
}

/// Whether a cast had type variables where it was written.
#[derive(Clone, Copy, PartialEq)]
enum Written {
    Closed,
    Polymorphic,
}

#[derive(Clone, Copy)]
struct Thunk(usize);

type Computation<'p> = Box<dyn FnOnce(&mut Machine<'p>) -> Outcome<Value<'p>> + 'p>;

enum State<'p> {
    Delayed(Computation<'p>),
    Running,
    Done(Value<'p>),
}

#[derive(Clone)]
struct Env<'p> {
    module: &'p Module,
    locals: Option<Rc<Link>>,
    types: Rc<[(TypeVar, Type)]>,
}

struct Link {
    local: Local,
    thunk: Thunk,
    outer: Option<Rc<Link>>,
}

impl<'p> Env<'p> {
    fn new(module: &'p Module) -> Env<'p> {
        Env { module, locals: None, types: Rc::new([]) }
    }

    fn with(&self, local: Local, thunk: Thunk) -> Env<'p> {
        let link = Link { local, thunk, outer: self.locals.clone() };
        Env { locals: Some(Rc::new(link)), ..self.clone() }
    }

    fn get(&self, local: Local) -> Thunk {
        let mut links = std::iter::successors(self.locals.as_deref(), |link| link.outer.as_deref());
        links.find(|link| link.local == local).expect("core is well scoped").thunk
    }
}

#[derive(Default)]
struct Machine<'p> {
    types: Types,
    translated: HashMap<(ModuleId, Type), Type>,
    vars: HashMap<(ModuleId, TypeVar), TypeVar>,
    globals: HashMap<(ModuleId, Name), Thunk>,
    thunks: Vec<State<'p>>,
    cells: Vec<Thunk>,
    steps: u32,
    depth: u32,
}

const MOST_STEPS: u32 = 200_000;
const DEEPEST: u32 = 3_000;
const LONGEST_SEQUENCE: usize = 20_000;

/// The value of a program, as `toString` writes it. Imports come first, and the main module last.
pub fn run(modules: &[&Module]) -> Result<String, Stop> {
    let mut machine = Machine::default();
    let mut at_start = Vec::new();
    for module in modules {
        for definition in &module.definitions {
            let thunk = machine.suspend(&definition.value, &Env::new(module));
            machine.globals.insert((module.id, definition.name), thunk);
            at_start.extend(definition.runs_at_start.then_some(thunk));
        }
    }
    for thunk in at_start {
        machine.force(thunk)?;
    }
    let module = modules.last().expect("a program has a module");
    let Some(main) = &module.main else { return Ok("()".to_owned()) };
    let env = Env::new(module);
    let (value, ty) = (machine.evaluate(main, &env)?, machine.close(main.ty, &env));
    machine.text(&value, ty)
}

impl<'p> Machine<'p> {
    fn thunk(&mut self, state: State<'p>) -> Thunk {
        self.thunks.push(state);
        Thunk(self.thunks.len() - 1)
    }

    fn delay(&mut self, run: impl FnOnce(&mut Self) -> Outcome<Value<'p>> + 'p) -> Thunk {
        self.thunk(State::Delayed(Box::new(run)))
    }

    fn suspend(&mut self, expr: &'p Expr, env: &Env<'p>) -> Thunk {
        let env = env.clone();
        self.delay(move |machine| machine.evaluate(expr, &env))
    }

    fn force(&mut self, thunk: Thunk) -> Outcome<Value<'p>> {
        let value = match std::mem::replace(&mut self.thunks[thunk.0], State::Running) {
            State::Delayed(run) => self.step(run)?,
            State::Running => return Err(Stop::Fails("needs itself")),
            State::Done(value) => value,
        };
        self.thunks[thunk.0] = State::Done(value.clone());
        Ok(value)
    }

    fn step<T>(&mut self, run: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.steps == MOST_STEPS || self.depth == DEEPEST {
            return Err(Stop::Undecided("too long"));
        }
        self.steps += 1;
        self.depth += 1;
        let outcome = run(self);
        self.depth -= 1;
        outcome
    }

    /// A type of the running module, with the type arguments in scope substituted.
    fn close(&mut self, ty: Type, env: &Env<'p>) -> Type {
        let ty = self.translate(env.module, ty);
        self.types.substitute(ty, &env.types)
    }

    fn translate(&mut self, module: &Module, ty: Type) -> Type {
        if let Some(&known) = self.translated.get(&(module.id, ty)) {
            return known;
        }
        let kind = match *module.types.kind(ty) {
            TypeKind::Var(var) => TypeKind::Var(self.translate_var(module, var)),
            ref kind => kind.map_children(|child, _| self.translate(module, child)),
        };
        let own = self.types.intern(kind);
        self.translated.insert((module.id, ty), own);
        own
    }

    /// Every variable is substituted before a relation sees it, so its constraint is of no use.
    fn translate_var(&mut self, module: &Module, var: TypeVar) -> TypeVar {
        let fresh = || self.types.fresh_var(module.types.var_name(var), Type::TOP);
        *self.vars.entry((module.id, var)).or_insert_with(fresh)
    }

    fn with_type(&mut self, env: &Env<'p>, var: TypeVar, ty: Type) -> Env<'p> {
        let var = self.translate_var(env.module, var);
        let others = env.types.iter().copied().filter(|bound| bound.0 != var);
        Env { types: others.chain([(var, ty)]).collect(), ..env.clone() }
    }

    /// The principal type of a value.
    fn type_of(&mut self, value: &[Atom<'p>]) -> Type {
        self.types.and(value.iter().map(|atom| atom.ty))
    }

    /// Two atoms of one type in a well-typed merge are the same value, so the first is enough,
    /// unless the type is top-like: different functions of such a type can be merged.
    fn merge(&mut self, values: Vec<Value<'p>>) -> Value<'p> {
        let mut atoms: Vec<Atom<'p>> = Vec::new();
        for atom in values.iter().flat_map(|value| value.iter()) {
            if self.types.is_top_like(atom.ty) || atoms.iter().all(|earlier| earlier.ty != atom.ty)
            {
                atoms.push(atom.clone());
            }
        }
        atoms.into()
    }
}

fn atom(ty: Type, form: Form<'_>) -> Value<'_> {
    Rc::new([Atom { ty, form }])
}
