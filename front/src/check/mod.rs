//! The type checker: from a syntax tree to core F_i^+.
//!
//! Checking is bidirectional, and builds core as it goes. What is wrong with a program is recorded
//! as a [`Problem`], and the expression at fault gets [`Type::ERROR`], for which every relation
//! holds, so that one mistake gives one message. Only `report` turns problems into words.
//!
//! Every definition is first elaborated by need. Which ones are imperative is known only when the
//! whole module has been checked, and `sequencing` then makes those strict.
//!
//! | Where | Job |
//! |---|---|
//! | `module`, `foreign` | The items of a file |
//! | `resolve/` | What names and written types refer to |
//! | `expressions/` | One typing rule for each form of expression |
//! | `traits/` | Traits, overriding and method patterns |
//! | `variants/`, `builtin` | Variant types; their constructors, and the comparisons of the prelude |
//! | `matching/` | Patterns, and their decision trees |
//! | `inference/` | Expected types, and type arguments that are left out |
//! | `report/` | Problems, their likely causes, and their words |
//! | `build`, `sequencing` | Making core, and putting imperative and strict core in order |
//! | `endless`, `unevaluated` | Warnings for code that was written for the other order |

mod build;
mod builtin;
mod endless;
mod expressions;
mod foreign;
pub mod index;
mod inference;
mod limits;
mod matching;
mod module;
mod report;
mod resolve;
mod sequencing;
mod traits;
mod unevaluated;
mod variants;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::diagnostic::Diagnostic;
use crate::interface::Interface;
use crate::syntax::ast;
use crate::types::{Type, TypeVar, Types};
use crate::{ModuleId, Name, Span, core};
pub use index::Index;
use report::problem::Problem;
pub use resolve::additions::is_addition;
use resolve::{alias, imports, scope};
use traits::overrides;

/// What the checker can learn about other modules.
pub trait Environment {
    /// The interface of an imported module, of the prelude, or of a module that they pass on.
    fn interface(&self, module: ModuleId) -> Option<Arc<Interface>>;

    /// The path that would import a module with this last segment. It is asked only for a hint.
    fn module_named(&self, _name: Name) -> Option<String> {
        None
    }

    /// The path of a module that defines this name. It is asked only for a hint.
    fn module_defining(&self, _name: Name) -> Option<String> {
        None
    }
}

pub struct Input<'a> {
    pub id: ModuleId,
    pub text: &'a str,
    pub tree: &'a ast::Module,
    /// For each `open` and `import` item in order, its module, or `None` if that has been reported
    /// as missing.
    pub imports: &'a [Option<ModuleId>],
    pub prelude: Option<ModuleId>,
    pub environment: &'a dyn Environment,
    /// Whether to build an [`Index`].
    pub index: bool,
}

pub struct Checked {
    /// It is there after errors too; what they left unknown causes no errors in an importer.
    pub interface: Interface,
    /// Absent if the module, or something that it uses, has an error.
    pub core: Option<core::Module>,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
    pub index: Option<Index>,
}

/// How the definitions of a module run, unless they are imperative or `strict`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Evaluation {
    /// By need.
    #[default]
    Lazy,
    /// In order.
    Strict,
}

pub fn check_module(input: &Input) -> Checked {
    check_module_with(input, Evaluation::Lazy)
}

pub fn check_module_with(input: &Input, evaluation: Evaluation) -> Checked {
    let mut checker = Checker::new(input);
    let (definitions, main) = checker.module(evaluation);
    let interface = checker.interface();
    let foreigns = checker.foreign_declarations();
    let is_sound = checker.is_sound();
    let Checker { mut types, locals, problems, hiding, type_params, mut index, .. } = checker;
    let diagnostics = report::diagnostics(problems, &hiding, &mut types, input.text, &type_params);
    if let Some(index) = &mut index {
        index.types = types.clone();
    }
    let core =
        is_sound.then(|| core::Module { id: input.id, types, locals, definitions, foreigns, main });
    Checked { interface, core, diagnostics, index }
}

struct Checker<'a> {
    input: &'a Input<'a>,
    types: Types,
    locals: Vec<core::LocalInfo>,
    problems: Vec<Problem>,
    hiding: Vec<report::hiding::HidingName>,
    /// The names that the file defines twice. Nothing is known about a use of one.
    redefined: FxHashSet<Name>,
    /// Something that is reported elsewhere is wrong: the syntax, or an imported module.
    inherited_error: bool,
    index: Option<Index>,

    items: module::Items<'a>,
    imports: imports::Imports,
    scope: scope::Scope,
    /// The alias whose definition is being read.
    defining: Option<alias::Defining<'a>>,
    /// The self of each enclosing trait, the innermost last.
    selves: Vec<traits::SelfReference<'a>>,
    /// The enclosing trait bodies that have an `override` or a default pattern.
    bodies: Vec<overrides::TraitBody>,
    /// The type arguments that are being solved. A hint may mention them, but no value's type.
    unknowns: Vec<TypeVar>,
    /// The unknown with each name at each place of that list. A new one for each call would copy
    /// the function's type each time, and with it a whole group of recursive types.
    reused_unknowns: FxHashMap<(Name, usize), TypeVar>,
    /// How often a constructor has been given `Bot` where more context might have decided better.
    guesses: usize,
    /// The place and the type of each side of the last chain of merges, to explain a failed `new`.
    last_merge: Vec<(Span, Type)>,
    /// Where each type variable is written, to suggest a constraint for it.
    type_params: FxHashMap<TypeVar, &'a ast::TypeParam>,
    /// The bindings, and the variables of `fix`, whose values stay by need in imperative code.
    by_need: FxHashSet<core::Local>,
    /// The bindings that [`Checker::share_part`] has made.
    shared_parts: FxHashSet<core::Local>,
    /// The functions that stand for code which several paths of a match share, and their parameters.
    shared_arms: FxHashSet<core::Local>,
    /// The C functions that generated code calls.
    implied_foreigns: Vec<core::ForeignDeclaration>,
    /// The match that was checked last, with its arms.
    last_match: Option<(Span, &'a [ast::Arm])>,
    /// Where `lazy` is applied.
    delayed: FxHashSet<Span>,
    piped: Option<expressions::pipe::Piped<'a>>,
    /// Whether these deserve a warning is known only when the whole module has been checked.
    unused_calls: Vec<unevaluated::BoundCall>,
    budget: limits::Budget,

    expansions: FxHashMap<(Type, Vec<Type>), Type>,
    unfoldings: FxHashMap<Type, Type>,
}

impl<'a> Checker<'a> {
    fn new(input: &'a Input<'a>) -> Checker<'a> {
        Checker {
            input,
            types: Types::default(),
            locals: Vec::new(),
            problems: Vec::new(),
            hiding: Vec::new(),
            redefined: FxHashSet::default(),
            inherited_error: false,
            index: input.index.then(Index::default),
            items: module::Items::default(),
            imports: imports::Imports::default(),
            scope: scope::Scope::default(),
            defining: None,
            selves: Vec::new(),
            bodies: Vec::new(),
            unknowns: Vec::new(),
            reused_unknowns: FxHashMap::default(),
            guesses: 0,
            last_merge: Vec::new(),
            type_params: FxHashMap::default(),
            by_need: FxHashSet::default(),
            shared_parts: FxHashSet::default(),
            shared_arms: FxHashSet::default(),
            implied_foreigns: Vec::new(),
            last_match: None,
            delayed: FxHashSet::default(),
            piped: None,
            unused_calls: Vec::new(),
            budget: limits::Budget::for_text(input.text),
            expansions: FxHashMap::default(),
            unfoldings: FxHashMap::default(),
        }
    }

    fn is_sound(&self) -> bool {
        !self.inherited_error && self.problems.iter().all(Problem::is_warning)
    }

    fn report(&mut self, problem: Problem) {
        if !self.budget.is_spent() {
            self.problems.push(problem);
        }
    }

    /// Reports a problem, and gives the expression that stands in for the one at fault.
    fn fail(&mut self, problem: Problem, span: Span) -> core::Expr {
        self.report(problem);
        build::error(span)
    }

    /// Whether an earlier error may be the reason that the type lacks something.
    fn is_broken(&mut self, ty: Type) -> bool {
        self.types.has_error(ty) && self.types.index(ty).has_base(Type::ERROR)
    }
}
