//! Objects that are composed from traits, and families of traits over a signature.

use cpc_front::Name;
use cpc_front::types::Type;

use super::Generator;

/// Definitions, each `name parameters = value`, and an expression that they are in scope for.
pub struct Composition {
    pub definitions: Vec<String>,
    pub value: String,
    pub ty: Type,
}

impl Composition {
    fn local(self) -> String {
        let lets: String = self.definitions.iter().map(|own| format!("let {own} in ")).collect();
        format!("({lets}{})", self.value)
    }
}

/// A method's name and type. It may use the methods before it, so none needs itself.
type Method = (String, Type);

impl Generator<'_> {
    pub fn object(&mut self, ty: Type, size: usize) -> Option<String> {
        let methods = self.methods(ty);
        let last = &methods.last()?.0;
        Some(format!("{}.{last}", self.delayed(|g| g.composition(&methods, size)).local()))
    }

    /// Two to four methods, the last of the given type.
    pub fn methods(&mut self, last: Type) -> Vec<Method> {
        let mut types: Vec<Type> =
            (0..1 + self.below(self.scale + 1)).map(|_| self.solid_type(1)).collect();
        types.push(last);
        types.into_iter().map(|ty| (self.name("m"), ty)).collect()
    }

    fn interface(&mut self, methods: &[Method]) -> Type {
        let fields = methods.iter().map(|(name, ty)| self.types.record(Name::new(name), *ty));
        let fields: Vec<Type> = fields.collect();
        self.types.and(fields)
    }

    /// The body of a method, which sees some methods of some objects.
    fn method_body(&mut self, seen: &[(&str, &[Method])], ty: Type, size: usize) -> String {
        let paths: Vec<Method> = (seen.iter())
            .flat_map(|(object, methods)| {
                methods.iter().map(move |(m, ty)| (format!("{object}.{m}"), *ty))
            })
            .collect();
        let bound: Vec<(&str, Type)> =
            paths.iter().map(|(path, ty)| (path.as_str(), *ty)).collect();
        // A trait that inherits hides the `super` of the one around it.
        let mut scope = self.scope.clone();
        scope.retain(|binding| !binding.text.starts_with("super."));
        let outer = std::mem::replace(&mut self.scope, scope);
        let body = if bound.is_empty() { self.expr(ty, size) } else { self.body(&bound, ty, size) };
        self.scope = outer;
        body
    }

    /// An object with these methods, each from a trait of its own.
    pub fn composition(&mut self, methods: &[Method], size: usize) -> Composition {
        let share = size / methods.len();
        let (mut definitions, mut operands) = (Vec::new(), Vec::new());
        for at in 0..methods.len() {
            let name = self.global_name("t");
            let made = self.node(|g| g.provider(&methods[..at], &methods[at], share));
            let made = made.unwrap_or_else(|| self.plain_trait(&[], &methods[at], 0));
            definitions.push(format!("{name} = {made}"));
            operands.push(name);
        }
        self.shuffle(&mut operands);
        let ty = self.interface(methods);
        let (shown, mut merged) = (self.show(ty), operands.join(" , "));
        if self.chance(25) {
            let name = self.global_name("t");
            let at = self.below(methods.len());
            let (own, (method, own_type)) = (self.name("this"), &methods[at]);
            let seen = [(own.as_str(), &methods[..at]), ("super", &methods[..=at])];
            let body = self.method_body(&seen, *own_type, share);
            if self.chance(40) {
                let interface = self.interface_around(ty);
                let interface = self.show(interface);
                merged = format!("(({merged}) : Trait<{shown} => {interface}>)");
            }
            definitions.push(format!(
                "{name} = trait [{own}: {shown}] inherits {merged} => {{ override {method} = {body} }}"
            ));
            merged = name;
        }
        let value = match self.below(6) {
            0 => format!("(new (({merged}) : Trait<{shown}>))"),
            1 => format!("((\\(t: Trait<{shown}>) -> new t) ({merged}))"),
            2 => format!("(fix own : {}. ({merged}) ^ own)", self.show_atom(ty)),
            _ => format!("(new {merged})"),
        };
        Composition { definitions, value: self.annotated(&value, ty), ty }
    }

    fn plain_trait(&mut self, needed: &[Method], method: &Method, size: usize) -> String {
        let (own, requirement) = (self.name("this"), self.interface(needed));
        let body = self.method_body(&[(&own, needed)], method.1, size);
        format!("(trait [{own}: {}] => {{ {} = {body} }})", self.show(requirement), method.0)
    }

    /// A trait that provides one method, by way of some operator on traits.
    fn provider(&mut self, earlier: &[Method], method: &Method, size: usize) -> String {
        let needed = &earlier[self.below(earlier.len() + 1) / 2..];
        let (name, ty) = method.clone();
        let plain = |g: &mut Self, method: &Method| g.plain_trait(needed, method, size / 2);
        match (self.below(10), self.types.split(ty)) {
            (0..3, Some((left, right))) => {
                format!(
                    "({} , {})",
                    plain(self, &(name.clone(), left)),
                    plain(self, &(name, right))
                )
            }
            (3, _) => format!("({} +, {})", plain(self, method), plain(self, method)),
            (4, _) => format!("({} \\ {name} , {})", plain(self, method), plain(self, method)),
            (5, _) => {
                let old = self.name("old");
                format!("({} [{old} <- {name}])", plain(self, &(old.clone(), ty)))
            }
            (6, _) => {
                let (parent, own) = (plain(self, method), self.name("this"));
                let seen = [(own.as_str(), needed), ("super", std::slice::from_ref(method))];
                let (body, requirement) =
                    (self.method_body(&seen, ty, size / 2), self.interface(needed));
                let requirement = self.show(requirement);
                format!(
                    "(trait [{own}: {requirement}] inherits {parent} => {{ override {name} = {body} }})"
                )
            }
            (7, _) => self.mixin(needed, method, size),
            (8, _) => {
                let condition = self.expr(Type::BOOL, 1);
                format!(
                    "(if {condition} then {} else {})",
                    plain(self, method),
                    plain(self, method)
                )
            }
            _ => self.plain_trait(needed, method, size),
        }
    }

    /// A polymorphic function that adds the method to any trait that lacks it.
    fn mixin(&mut self, needed: &[Method], method: &Method, size: usize) -> String {
        let spare = (self.name("m"), self.solid_type(1));
        let (parent, provided) = (self.plain_trait(needed, &spare, 1), self.interface(&[spare]));
        let (rest, own, base) = (self.name("R"), self.name("this"), self.name("base"));
        let (body, requirement) =
            (self.method_body(&[(&own, needed)], method.1, size), self.interface(needed));
        let (name, requirement) = (&method.0, self.show(requirement));
        format!(
            "((/\\({rest} * {{ {name}: Bot }}). \\({base}: Trait<{requirement} => {rest}>) -> \
             trait [{own}: {requirement}] inherits {base} => {{ {name} = {body} }}) @{} {parent})",
            self.show_atom(provided)
        )
    }

    pub fn local_family(&mut self, ty: Type, size: usize) -> Option<String> {
        let signature = self.signature.clone()?;
        let methods = self.methods(ty);
        let last = &methods.last()?.0;
        Some(format!("{}.{last}", self.delayed(|g| g.family(&signature, &methods, size)).local()))
    }

    /// The definition of a signature for [`Self::family`].
    pub fn signature_definition(name: &str) -> String {
        format!("type {name}<E> = {{ Leaf: Int -> E; Pair: E -> E -> E; Tag: Bool -> E -> E }}")
    }

    /// A tree built by the nested composition of one family for each method.
    pub fn family(&mut self, signature: &str, methods: &[Method], size: usize) -> Composition {
        let (mut definitions, mut operands) = (Vec::new(), Vec::new());
        for at in 0..methods.len() {
            let name = self.global_name("t");
            let needed = if self.chance(60) { &methods[..at] } else { &[] };
            let made = self.interpretation(signature, needed, &methods[at], size / methods.len());
            definitions.push(format!("{name} = {made}"));
            operands.push(name);
        }
        let (ty, tree) = (self.interface(methods), self.tree(3));
        let is_opened = self.chance(50);
        if !is_opened {
            let (name, sort) = (self.global_name("t"), self.name("E"));
            let tree = tree.replace('%', "new maker.");
            definitions.push(format!(
                "{name} {sort} = trait [maker: {signature}<{sort}>] => {{ tree = {tree} }}"
            ));
            operands.push(format!("{name} @{}", self.show_atom(ty)));
        }
        self.shuffle(&mut operands);
        let merged = operands.join(" , ");
        let value = match is_opened {
            true => format!("(open (new {merged}) in {})", tree.replace('%', "")),
            false => format!("(new {merged}).tree"),
        };
        Composition { definitions, value: self.annotated(&value, ty), ty }
    }

    fn interpretation(
        &mut self,
        signature: &str,
        needed: &[Method],
        method: &Method,
        size: usize,
    ) -> String {
        let (input, output) =
            (self.interface(needed), self.interface(std::slice::from_ref(method)));
        let (input, output) = (self.show(input), self.show(output));
        let of_children = [needed, std::slice::from_ref(method)].concat();
        let [n, flag, left, right, node] =
            ["n", "flag", "l", "r", "node"].map(|stem| self.name(stem));
        let (name, ty) = method;
        let leaf = self.body(&[(&n, Type::INT)], *ty, size / 3);
        let pair =
            self.method_body(&[(&left, &of_children), (&right, &of_children)], *ty, size / 3);
        let tag = if self.chance(30) {
            format!("_.{name} = {}", self.expr(*ty, size / 3))
        } else {
            let seen = [(node.as_str(), needed), (&left, &of_children)];
            let body = self.with(&[(&flag, Type::BOOL)], |g| g.method_body(&seen, *ty, size / 3));
            format!("[{node}: {input}]@(Tag {flag} {left}).{name} = {body}")
        };
        format!(
            "trait implements {signature}<{input} => {output}> => \
             {{ (Leaf {n}).{name} = {leaf}; (Pair {left} {right}).{name} = {pair}; {tag} }}"
        )
    }

    /// A tree of constructors, with `%` before each.
    fn tree(&mut self, depth: usize) -> String {
        let made = self.node(|g| match g.below(4) {
            0 | 1 if depth > 0 => format!("(%Pair {} {})", g.tree(depth - 1), g.tree(depth - 1)),
            2 if depth > 0 => format!("(%Tag {} {})", g.chance(50), g.tree(depth - 1)),
            _ => format!("(%Leaf {})", g.below(50)),
        });
        made.unwrap_or_else(|| "(%Leaf 0)".to_owned())
    }
}
