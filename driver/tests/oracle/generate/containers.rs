//! The standard containers, filled and read through casts and instantiations.

use cpc_front::types::{Type, TypeKind};

use super::Generator;
use super::related::Relation::{self, Equivalent, Subtype};

/// How to use one kind of container, with `%A` for the type of its elements, `%c` for the
/// container, `%x` for an element and `%k` for a small number.
#[derive(Clone, Copy)]
pub struct Container {
    pub ty: &'static str,
    /// A container of one element.
    pub single: &'static str,
    /// Each gives the container with one more element, or with one replaced.
    additions: &'static [&'static str],
    /// Each gives an array of some of the elements.
    pub readings: &'static [&'static str],
    /// What the type of the elements may be, for the container to be cast.
    relation: Relation,
}

impl Container {
    /// The element itself.
    pub const fn bare() -> Container {
        Container {
            ty: "%A",
            single: "%x",
            additions: &["%x"],
            readings: &["[%c]"],
            relation: Subtype,
        }
    }

    /// Whether its elements can be folded and unfolded in place.
    pub fn converts(self) -> bool {
        self.relation == Subtype && !self.ty.contains('.')
    }
}

pub const CELL: Container = Container {
    ty: "Ref %A",
    single: "ref (%x : %A)",
    additions: &["%c := %x >> %c"],
    readings: &["[!%c]"],
    relation: Equivalent,
};

pub const PERSISTENT: [Container; 5] = [
    Container {
        ty: "shapes.Chain %A",
        single: "shapes.Link @%A %x shapes.End",
        additions: &["shapes.Link @%A %x %c"],
        readings: &["shapes.links @%A %c"],
        relation: Subtype,
    },
    Container {
        ty: "shapes.Rose %A",
        single: "shapes.Rose @%A %x shapes.Bare",
        additions: &["shapes.Rose @%A %x (shapes.Trees @%A %c (shapes.Trees @%A %c shapes.Bare))"],
        readings: &["shapes.roses @%A %c"],
        relation: Subtype,
    },
    Container {
        ty: "shapes.Few %A",
        single: "shapes.One @%A %x",
        additions: &["shapes.more @%A %x %c"],
        readings: &["shapes.items @%A %c"],
        relation: Subtype,
    },
    Container {
        ty: "list.List %A",
        single: "list.fromArray @%A [%x]",
        additions: &["list.prepend @%A %x %c", "list.append @%A %c (list.fromArray @%A [%x])"],
        readings: &["list.toArray @%A %c", "list.toArray @%A (list.reverse @%A %c)"],
        relation: Subtype,
    },
    Container {
        ty: "map.Map Int %A",
        single: "map.set @Int @%A 1 %x (map.empty @Int @%A (\\(a: Int) (b: Int) -> a - b))",
        additions: &["map.set @Int @%A %k %x %c"],
        readings: &["map.values @Int @%A %c"],
        relation: Subtype,
    },
];

pub const MUTABLE: [Container; 2] = [
    Container {
        ty: "buffer.Buffer %A",
        single: "buffer.fromArray @%A [%x]",
        additions: &["buffer.push @%A %x %c >> %c", "buffer.set @%A 0 %x %c >> %c"],
        readings: &["buffer.toArray @%A %c", "[buffer.at @%A (buffer.length @%A %c - 1) %c]"],
        relation: Equivalent,
    },
    Container {
        ty: "table.Table Int %A",
        single: "let made = table.create @Int @%A table.byInt in table.set @Int @%A 1 %x made >> made",
        additions: &["table.set @Int @%A %k %x %c >> %c"],
        readings: &["table.values @Int @%A %c"],
        relation: Equivalent,
    },
];

impl Generator<'_> {
    pub fn persistent_container(&mut self, ty: Type, size: usize) -> Option<String> {
        let kind = self.pick(&PERSISTENT);
        Some(self.container(kind, ty, size))
    }

    pub fn mutable_container(&mut self, ty: Type, size: usize) -> Option<String> {
        let kind = self.pick(&MUTABLE);
        Some(self.container(kind, ty, size))
    }

    /// A series of containers, each made from the one before it. Any of them may be read, which
    /// for a mutable one shows what was written through the others.
    fn container(&mut self, kind: Container, ty: Type, size: usize) -> String {
        let mut elements = vec![if self.chance(50) { ty } else { self.solid_type(2) }];
        for _ in 0..1 + self.below(3) {
            let earlier = self.related(elements[0], kind.relation);
            elements.insert(0, earlier);
        }
        let mut made = vec![(self.name("c"), elements[0])];
        let first = self.filled(kind.single, elements[0], "", size / 4);
        let mut text = format!("(let {} = ({first}) in ", made[0].0);
        for &element in &elements[1..] {
            let (view, name) = (self.name("c"), self.name("c"));
            let own = self.filled(kind.ty, element, "", 0);
            let addition = self.pick(kind.additions);
            let added = match self.chance(50) {
                true => self.added_in_ignorance(kind, addition, element, &view, size / 4),
                false => self.filled(addition, element, &view, size / 4),
            };
            let earlier = &made[made.len() - 1].0;
            text += &format!(
                "let {view} = ({earlier} : {own}) in let {name} = (({added}) : {own}) in "
            );
            made.push((name, element));
        }
        let ((name, element), reading) = (self.pick(&made), self.pick(kind.readings));
        let (read, array) =
            (self.filled(reading, element, &name, 0), self.types.intern(TypeKind::Array(element)));
        format!("{text}{})", self.continuing(&read, array, ty, size / 2))
    }

    /// Has a function that knows only half of each element add one.
    fn added_in_ignorance(
        &mut self,
        kind: Container,
        addition: &str,
        element: Type,
        container: &str,
        size: usize,
    ) -> String {
        let halves = self.types.split(element).filter(|&(a, b)| self.types.is_disjoint(a, b));
        let (rest, known) = halves.unwrap_or((element, Type::TOP));
        let (var, x) = self.type_var(known);
        let (both, inner, sample) = (self.types.and([x, known]), self.name("c"), self.name("x"));
        let added = self.with(&[(&sample, both)], |g| g.filled(addition, both, &inner, size));
        format!(
            "(/\\({} * {}). \\({sample}: {}) ({inner}: {}) -> {added}) {} {} {container}",
            self.types.var_name(var),
            self.show(known),
            self.show(both),
            self.filled(kind.ty, both, "", 0),
            self.type_argument(rest),
            self.expr(element, 0),
        )
    }

    pub fn filled(
        &mut self,
        template: &str,
        element: Type,
        container: &str,
        size: usize,
    ) -> String {
        let text = template
            .replace("%A", &self.show_atom(element))
            .replace("%c", container)
            .replace("%k", &self.below(3).to_string());
        if text.contains("%x") { text.replace("%x", &self.expr(element, size)) } else { text }
    }
}
