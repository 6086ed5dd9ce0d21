//! Variants, patterns, tuples, comparisons of plain data, and the small forms.

use cpc_front::types::Type;

use super::Generator;

/// A declared variant type. A field without a type is the variant itself, and the first tag has no
/// such field.
struct Variant {
    name: String,
    tags: Vec<(String, Vec<Option<Type>>)>,
}

/// The names that a pattern binds, other than at the variant's own type.
type Bound = Vec<(String, Type)>;

impl Generator<'_> {
    fn variant(&mut self, field: fn(&mut Self) -> Type) -> Variant {
        let (name, mut tags, mut written) = (self.global_name("V"), Vec::new(), String::new());
        for at in 0..1 + self.below(4) {
            let tag = self.global_name("K");
            written += &format!(" | {tag}");
            let mut fields = Vec::new();
            for _ in 0..self.below(4) {
                let ty = (at == 0 || self.chance(60)).then(|| field(self));
                let ty = ty.map(|ty| if self.types.has_vars(ty) { Type::DOUBLE } else { ty });
                written += &format!(" {}", ty.map_or(name.clone(), |ty| self.show_atom(ty)));
                fields.push(ty);
            }
            tags.push((tag, fields));
        }
        self.hoisted.push(format!("type {name} ={written}"));
        Variant { name, tags }
    }

    fn constructed(&mut self, variant: &Variant, depth: usize) -> String {
        let choices = if depth == 0 { 1 } else { variant.tags.len() };
        let (tag, fields) = &variant.tags[self.below(choices)];
        let mut text = format!("({tag}");
        for field in fields {
            text += " ";
            text += &match *field {
                Some(ty) => self.argument(ty, 1),
                None => self.constructed(variant, depth - 1),
            };
        }
        if depth > 0 && self.chance(30) {
            let (condition, other) =
                (self.expr(Type::BOOL, 1), self.constructed(variant, depth - 1));
            return format!("(if {condition} then {text}) else {other})");
        }
        text + ")"
    }

    fn tag_pattern(&mut self, variant: &Variant, depth: usize, bound: &mut Bound) -> String {
        let (tag, fields) = &variant.tags[self.below(variant.tags.len())];
        let mut text = format!("({tag}");
        for field in fields {
            text += " ";
            text += &match *field {
                None if depth > 0 && self.chance(50) => self.tag_pattern(variant, depth - 1, bound),
                Some(Type::BOOL) if self.chance(40) => self.chance(50).to_string(),
                Some(Type::INT) if self.chance(15) => "(0 | 3)".to_owned(),
                Some(ty) if self.chance(75) => {
                    let name = self.name("p");
                    bound.push((name.clone(), ty));
                    name
                }
                _ => "_".to_owned(),
            };
        }
        text + ")"
    }

    fn under(&mut self, bound: &Bound, ty: Type, size: usize) -> String {
        let bound: Vec<(&str, Type)> =
            bound.iter().map(|(name, ty)| (name.as_str(), *ty)).collect();
        if bound.is_empty() { self.expr(ty, size) } else { self.body(&bound, ty, size) }
    }

    /// A match on one variant or on a pair of them.
    pub fn matching(&mut self, ty: Type, size: usize) -> Option<String> {
        let (variant, width) = (self.variant(|g| g.ty(1)), 1 + self.below(2));
        let subjects: Vec<String> = (0..width).map(|_| self.constructed(&variant, 2)).collect();
        let mut text = format!("(match ({}) with", subjects.join("; "));
        for _ in 0..1 + self.below(3) {
            let mut bound = Bound::new();
            let patterns: Vec<String> =
                (0..width).map(|_| self.tag_pattern(&variant, 1, &mut bound)).collect();
            text += &format!(" | ({})", patterns.join("; "));
            if self.chance(25) {
                text += &format!(" if {}", self.under(&bound, Type::BOOL, 1));
            }
            text += &format!(" => {}", self.under(&bound, ty, size / 3));
        }
        Some(format!("{text} | _ => {})", self.expr(ty, size / 3)))
    }

    /// Compares or prints variants, in tuples and arrays too.
    pub fn plain_data(&mut self, ty: Type, _size: usize) -> Option<String> {
        if ![Type::BOOL, Type::INT, Type::STRING].contains(&ty) {
            return None;
        }
        let variant = self.variant(Self::base_type);
        let (first, second) = (self.name("v"), self.name("v"));
        let values = [0; 2].map(|_| self.constructed(&variant, 2));
        let shape = self.pick(&["%", "(%; %)", "[%; %]", "{ b = %; a = (1; %) }"]);
        let [left, right] = [0; 2].map(|_| {
            let names = [0; 2].map(|_| self.pick(&[&first, &second]));
            shape.replacen('%', names[0], 1).replacen('%', names[1], 1)
        });
        let result = match ty {
            Type::BOOL => {
                format!("{left} {} {right}", self.pick(&["==", "!=", "<", "<=", ">", ">="]))
            }
            Type::INT => format!("compare {left} {right}"),
            _ => format!("\"<\\({left})>\""),
        };
        let name = variant.name;
        Some(format!(
            "(let {first} : {name} = {} in let {second} : {name} = {} in {result})",
            values[0], values[1]
        ))
    }

    /// A tuple that is taken apart at once, by a parameter, or after it is returned.
    pub fn tuple(&mut self, ty: Type, size: usize) -> Option<String> {
        let bound: Bound = (0..2 + self.below(2)).map(|_| (self.name("p"), self.ty(1))).collect();
        let mut each = |write: &mut dyn FnMut(&mut Self, &(String, Type)) -> String| {
            Vec::from_iter(bound.iter().map(|own| write(self, own))).join("; ")
        };
        let names = each(&mut |_, own| own.0.clone());
        let typed = each(&mut |g, own| format!("{} : ({})", own.0, g.show(own.1)));
        let values = each(&mut |g, own| g.expr(own.1, size / 5));
        let (body, function) = (self.under(&bound, ty, size / 2), self.name("f"));
        Some(match self.below(3) {
            0 => format!("(let ({names}) = ({values}) in {body})"),
            1 => format!("(({values}) |> (\\({typed}) -> {body}))"),
            _ => format!(
                "(let {function} () = ({values}) in match {function} () with | ({names}) => {body})"
            ),
        })
    }

    /// `let p <- e`, which leaves a function early.
    pub fn early_exit(&mut self, ty: Type, size: usize) -> Option<String> {
        let (name, own, function) = (self.name("p"), self.solid_type(1), self.name("f"));
        let (condition, value) = (self.expr(Type::BOOL, 1), self.expr(own, size / 3));
        let (found, otherwise) =
            (self.body(&[(&name, own)], ty, size / 3), self.expr(ty, size / 3));
        let (own, ty) = (self.show_atom(own), self.show_atom(ty));
        Some(format!(
            "(let {function} () : Option {ty} = \
             let Some {name} <- ((if {condition} then {{ value = {value} }} else ()) : Option {own}) in \
             {{ value = {found} }} in \
             match {function} () with | Some {name} => {name} | None => {otherwise})"
        ))
    }
}
