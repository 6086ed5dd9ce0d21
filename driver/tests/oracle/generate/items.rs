//! Whole programs: definitions spread over the modules, and a function that shows a result.

use cpc_front::Name;
use cpc_front::types::{Alias, Importer, Type, TypeKind};

use super::{Generator, MODULES, Mode, Program};

impl Generator<'_> {
    pub fn program(mut self) -> Program {
        let mut items: [String; 3] = Default::default();
        let is_imperative = self.chance(30);
        let mut module = 0;
        let mut add = |g: &mut Self, definitions: Vec<String>| {
            for definition in std::mem::take(&mut g.hoisted).into_iter().chain(definitions) {
                items[module] += &format!("{definition};\n");
                let is_boundary =
                    super::mix(g.state ^ items[module].lines().count() as u64).is_multiple_of(3);
                module = (module + usize::from(is_boundary)).min(MODULES.len() - 1);
            }
        };
        for _ in 0..self.below(self.scale + 1) {
            let definitions = self.node(Self::pure_definitions).unwrap_or_default();
            add(&mut self, definitions);
        }
        if is_imperative {
            let caller = self.node(|g| {
                let name = g.global_name("lazily");
                g.lazy_caller = Some(name.clone());
                format!("{name} {}", g.lazy_caller_definition())
            });
            let log = format!("{} = ref \"\"", self.log());
            add(&mut self, caller.into_iter().chain([log]).collect());
            self.mode = Mode::Ordered;
            for _ in 0..1 + self.below(self.scale + 1) {
                let definition = self.node(|g| g.imperative_definition(g.size() / 3));
                add(&mut self, definition.into_iter().collect());
            }
        }
        let entry = format!("entry_{}", self.tag);
        let mut result = self.with(&[("input", Type::INT)], Self::result);
        if is_imperative {
            for cell in self.cells.clone() {
                let content = format!("(!{})", cell.text);
                let shown = self.node(|g| g.observe(&content, cell.ty, 1));
                result.extend(shown.map(|shown| format!(" ++ {shown}")));
            }
            result += &format!(" ++ \" \" ++ !{}", self.log());
        }
        add(&mut self, Vec::new());
        items[MODULES.len() - 1] += &format!("{entry} (input: Int) : String = {result};\n");
        Program { items, entry, nodes: self.nodes, types: self.types }
    }

    /// About how many choices of form a definition has.
    fn size(&self) -> usize {
        2 + 4 * self.scale
    }

    /// Shows a new value, and those of the definitions that would otherwise go unused.
    fn result(&mut self) -> String {
        let mut shown = Vec::from_iter(self.node(|g| {
            let (seed, ty, size) = match &g.recipe.focus {
                Some(focus) => {
                    let ty = Importer::default().import(&mut g.types, &focus.table, focus.ty);
                    (focus.seed, ty, focus.size)
                }
                None => (g.draw(), g.solid_type(2), 2 * g.size()),
            };
            let value = g.expr_from(seed, ty, size);
            g.observe(&value, ty, 4)
        }));
        for binding in self.scope.clone().into_iter().filter(|binding| binding.text != "input") {
            let observe = |g: &mut Self| g.node(|g| g.observe(&binding.text, binding.ty, 3));
            shown.extend(self.seeded(binding.identity, observe));
        }
        if shown.is_empty() { "\"\"".to_owned() } else { shown.join(" ++ \"|\" ++ ") }
    }

    fn pure_definitions(&mut self) -> Vec<String> {
        let name = self.global_name("g");
        let (definitions, ty) = match self.below(13) {
            0 | 1 => return self.alias(),
            2 => self.mutual_recursion(&name),
            12 => {
                let (definition, ty) = self.pure_promise(&name, self.size());
                (vec![definition], ty)
            }
            3..7 => self.composed(&name),
            7 => {
                // It runs in order, but when it is needed, so it can have no effects.
                let (ty, outer) =
                    (self.solid_type(3), std::mem::replace(&mut self.mode, Mode::Unordered));
                let definition = format!("strict {}", self.definition(&name, ty));
                self.mode = outer;
                (vec![definition], ty)
            }
            _ => {
                let ty = self.solid_type(3);
                (vec![self.definition(&name, ty)], ty)
            }
        };
        let binding = self.binding(&name, ty);
        self.scope.push(binding);
        definitions
    }

    fn alias(&mut self) -> Vec<String> {
        let (name, ty) = (self.global_name("T"), self.solid_type(3));
        let definition = format!("type {name} = {}", self.show(ty));
        self.types.name_alias(ty, Alias::plain(Name::new(&name)));
        self.aliases.push(ty);
        vec![definition]
    }

    fn definition(&mut self, name: &str, ty: Type) -> String {
        match self.types.kind(ty).clone() {
            TypeKind::Arrow(param, result) => {
                let x = self.name("x");
                let body = self.body(&[(&x, param)], result, self.size());
                format!("{name} ({x}: {}) : {} = {body}", self.show(param), self.show(result))
            }
            _ if self.chance(50) => format!("{name} = {}", self.expr(ty, self.size())),
            _ => format!("{name} : {} = {}", self.show(ty), self.argument(ty, self.size())),
        }
    }

    fn mutual_recursion(&mut self, name: &str) -> (Vec<String>, Type) {
        let (ping, pong) = (self.global_name("ping"), self.global_name("pong"));
        let types = [self.ty(1), self.base_type(), self.solid_type(1)];
        let first = self.recursive_function(&ping, &pong, types, self.size() / 2);
        let second = self.recursive_function(&pong, &ping, types, self.size() / 2);
        let rest = self.types.arrow(types[1], types[2]);
        let rest = self.types.arrow(types[0], rest);
        // The two are one piece of text, so that they stay in one module.
        let definitions =
            vec![format!("{first};\n{second}"), format!("{name} (n: Int) = {ping} (n % 6)")];
        (definitions, self.types.arrow(Type::INT, rest))
    }

    fn composed(&mut self, name: &str) -> (Vec<String>, Type) {
        let last = self.solid_type(2);
        let methods = self.methods(last);
        let mut definitions = Vec::new();
        let composition = if self.chance(50) {
            self.composition(&methods, self.size())
        } else {
            let signature = self.global_name("Sig");
            definitions.push(Self::signature_definition(&signature));
            let family = self.family(&signature, &methods[methods.len() - 2..], self.size());
            self.signature = Some(signature);
            family
        };
        definitions.extend(composition.definitions);
        definitions.push(format!("{name} = {}", composition.value));
        (definitions, composition.ty)
    }
}
