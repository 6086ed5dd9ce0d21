//! A generator of well-typed CP programs, as source text.
//!
//! An expression is made for a wanted type, and its inferred type has the same parts. Each type,
//! expression and definition is a *node* that draws its choices from a seed of its own, so a
//! shrinker can cut one out or replace it, and the rest of the program stays as it was.

mod calls;
mod containers;
mod cycles;
mod effects;
mod eliminate;
mod everyday;
mod folding;
mod introduce;
mod items;
mod laziness;
mod operators;
mod polymorphism;
mod recursion;
mod related;
mod terms;
mod traits;
mod types;

use std::collections::HashMap;

use cpc_front::Name;
use cpc_front::types::{TableType, Type, TypeTable, TypeVar, Types};

pub use cycles::Cycle;

/// The modules of every program. Each opens the one before it.
pub const MODULES: [&str; 3] = ["base", "middle", "main"];

pub struct Program {
    /// The items of each module. Their names are unique to the program's tag.
    pub items: [String; 3],
    /// A function of the main module from `Int` to `String`.
    pub entry: String,
    /// The nodes that it was made from, parents first.
    pub nodes: Vec<Node>,
    pub types: Types,
}

#[derive(Clone, Copy)]
pub struct Node {
    pub seed: u64,
    pub depth: usize,
    /// The type and the size, if the node is an expression.
    pub expression: Option<(Type, usize)>,
}

/// Everything that decides a program.
#[derive(Clone, Default)]
pub struct Recipe {
    pub number: u64,
    pub edits: HashMap<u64, Edit>,
    /// An expression to show in place of the program's own result.
    pub focus: Option<Focus>,
}

#[derive(Clone)]
pub struct Focus {
    pub seed: u64,
    pub size: usize,
    pub table: TypeTable,
    pub ty: TableType,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Edit {
    /// Make the node as small as possible, or leave it out.
    Prune,
    /// Make the expression from the seed and size of another.
    Replace(u64, usize),
}

pub fn generate(recipe: &Recipe, tag: usize) -> Program {
    generator(recipe, tag).program()
}

pub fn cycle(recipe: &Recipe) -> Cycle {
    generator(recipe, recipe.number as usize).cycle()
}

fn generator(recipe: &Recipe, tag: usize) -> Generator<'_> {
    Generator {
        recipe,
        tag,
        types: Types::default(),
        state: mix(recipe.number),
        scale: [1, 1, 1, 1, 1, 1, 1, 2, 2, 3][recipe.number as usize % 10],
        depth: 0,
        nodes: Vec::new(),
        names: 0,
        scope: Vec::new(),
        promised: Vec::new(),
        aliases: Vec::new(),
        cells: Vec::new(),
        actions: Vec::new(),
        hoisted: Vec::new(),
        signature: None,
        lazy_caller: None,
        mode: Mode::Pure,
    }
}

/// Something in scope: a variable, or a path such as `self.m1`.
#[derive(Clone)]
struct Binding {
    text: String,
    ty: Type,
    /// The same in every variant of the program, unlike the text and the position.
    identity: u64,
    /// A recursive value inside its own definition, which must not be looked into.
    is_knot: bool,
}

/// How the code being written will be evaluated.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    /// By need, so that an unused part may fail.
    Pure,
    /// In an imperative definition, at a time that the language fixes: it may have effects.
    Ordered,
    /// In an imperative definition, at a time that casts can change: it must have none.
    Unordered,
}

struct Generator<'a> {
    recipe: &'a Recipe,
    tag: usize,
    types: Types,
    state: u64,
    /// How large the program's types and definitions are, from 1 to 3.
    scale: usize,
    depth: usize,
    nodes: Vec<Node>,
    names: usize,
    scope: Vec<Binding>,
    /// Type variables that a type being made may mention, because a parameter will supply them.
    promised: Vec<Type>,
    aliases: Vec<Type>,
    /// References, each with the type of its content.
    cells: Vec<Binding>,
    /// Imperative functions from `Int`, each with the type of its result.
    actions: Vec<Binding>,
    /// The name of a signature with sorts, once one is defined.
    signature: Option<String>,
    /// The name of a pure function that takes two `Int -> Int` and an `Int`, once one is defined.
    lazy_caller: Option<String>,
    /// Top-level definitions that the one being made needs before it.
    hoisted: Vec<String>,
    mode: Mode,
}

/// The finaliser of SplitMix64.
fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ (bits >> 31)
}

impl Generator<'_> {
    fn draw(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        mix(self.state)
    }

    fn below(&mut self, limit: usize) -> usize {
        (self.draw() % limit as u64) as usize
    }

    fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    fn weighted<T: Copy>(&mut self, options: &[(usize, T)]) -> T {
        let mut point = self.below(options.iter().map(|option| option.0).sum());
        for &(weight, option) in options {
            if point < weight {
                return option;
            }
            point -= weight;
        }
        unreachable!("the point is below the total weight")
    }

    fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// Makes a node, or gives `None` if the shrinker has pruned it. It costs its parent one draw.
    fn node<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let seed = self.draw();
        if self.recipe.edits.contains_key(&seed) {
            return None;
        }
        self.nodes.push(Node { seed, depth: self.depth, expression: None });
        Some(self.seeded(seed, make))
    }

    fn seeded<T>(&mut self, seed: u64, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.state, seed);
        self.depth += 1;
        let made = make(self);
        self.depth -= 1;
        self.state = outer;
        made
    }

    /// The bindings in a random order that favours the recent, and that is much the same when
    /// some of them are missing.
    fn ranked(&mut self, bindings: &[Binding]) -> Vec<Binding> {
        let salt = self.draw();
        let mut ranked: Vec<(u64, &Binding)> = (bindings.iter().rev().enumerate())
            .map(|(age, own)| (mix(salt ^ own.identity) >> if age < 3 { 2 } else { 0 }, own))
            .collect();
        ranked.sort_by_key(|entry| entry.0);
        ranked.into_iter().map(|entry| entry.1.clone()).collect()
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    /// A name that no other program in an executable has.
    fn global_name(&mut self, stem: &str) -> String {
        format!("{}_{}", self.name(stem), self.tag)
    }

    fn type_var(&mut self, constraint: Type) -> (TypeVar, Type) {
        let name = Name::new(&self.name("X"));
        let var = self.types.fresh_var(name, constraint);
        (var, self.types.var(var))
    }

    fn binding(&mut self, text: &str, ty: Type) -> Binding {
        Binding { text: text.to_owned(), ty, identity: self.draw(), is_knot: false }
    }

    fn with<T>(&mut self, bound: &[(&str, Type)], make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        for &(text, ty) in bound {
            let binding = self.binding(text, ty);
            self.scope.push(binding);
        }
        let made = make(self);
        self.scope.truncate(outer);
        made
    }

    /// Makes code whose time of evaluation depends on how it is used.
    fn delayed<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.mode;
        if outer == Mode::Ordered {
            self.mode = Mode::Unordered;
        }
        let made = make(self);
        self.mode = outer;
        made
    }

    fn show(&self, ty: Type) -> String {
        self.types.display_within(ty, usize::MAX)
    }

    fn show_atom(&self, ty: Type) -> String {
        self.types.display_atom(ty, usize::MAX)
    }

    fn type_argument(&self, ty: Type) -> String {
        format!("@{}", self.show_atom(ty))
    }

    fn annotated(&self, text: &str, ty: Type) -> String {
        format!("({text} : {})", self.show(ty))
    }

    /// An expression of type `own` at its supertype `wanted`.
    fn at(&self, text: &str, own: Type, wanted: Type) -> String {
        if own == wanted { text.to_owned() } else { self.annotated(text, wanted) }
    }
}
