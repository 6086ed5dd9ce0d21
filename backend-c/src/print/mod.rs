//! Prints the functions and static objects that a program can reach, each as an item of C.

mod collection;
mod frame;
mod function;
mod intrinsic;
mod liveness;
mod operation;
mod template;

use std::collections::BTreeMap;

use cpc_elab::fco::CType;
use cpc_front::Name;

use crate::ir::{Content, FunctionId, Header, Module, Object, Operand, StaticId};
use crate::names::{double_literal, literal};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Key {
    Foreign(usize),
    Function(FunctionId),
    Info(FunctionId),
    Static(StaticId),
}

/// One C definition, without the keyword that gives its linkage.
pub struct Item {
    pub name: String,
    pub declaration: String,
    pub definition: String,
    pub scope: Scope,
    pub references: Vec<Key>,
    /// The CP file that a function comes from.
    pub file: Option<Name>,
    /// It is a short loop that calls nothing, which the C compiler is asked to inline.
    pub is_tight: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    /// Visible to the other units of the program only if they need it.
    Program,
    Exported,
    /// It is only declared.
    Elsewhere,
    /// Each unit that needs it has its own.
    Copied,
}

/// The items, and the C expressions for the module's start-up and main closures with what they name.
pub struct Printed {
    pub items: BTreeMap<Key, Item>,
    pub actions: Vec<String>,
    pub action_references: Vec<Key>,
}

pub fn print(module: &Module) -> Printed {
    let mut printer = Printer { module, references: Vec::new() };
    let actions = module.actions.iter().map(|&action| printer.constant(action)).collect();
    let action_references = std::mem::take(&mut printer.references);
    let exports = (0..module.statics.len()).filter(|&id| module.statics[id].is_exported);
    let mut pending: Vec<Key> =
        exports.map(|id| Key::Static(StaticId(id))).chain(action_references.clone()).collect();
    let mut items = BTreeMap::new();
    while let Some(key) = pending.pop() {
        if let std::collections::btree_map::Entry::Vacant(entry) = items.entry(key) {
            pending.extend(&entry.insert(printer.item(key)).references);
        }
    }
    template::share_thunks(module, &mut items);
    Printed { items, actions, action_references }
}

struct Printer<'m> {
    module: &'m Module,

    /// What the item being printed names.
    references: Vec<Key>,
}

fn foreign_type(ty: CType) -> &'static str {
    match ty {
        CType::Int => "int64_t",
        CType::Double => "double",
        CType::Bool => "bool",
        CType::Void | CType::Never => "void",
        CType::Value => "cp_value",
    }
}

impl Printer<'_> {
    fn item(&mut self, key: Key) -> Item {
        let module = self.module;
        let (name, declaration, definition, scope) = match key {
            Key::Foreign(index) => {
                let (foreign, name) = (&module.foreigns[index], self.foreign_name(index));
                let params: Vec<&str> = foreign
                    .params
                    .iter()
                    .map(|&ty| foreign_type(ty))
                    .filter(|&ty| ty != "void")
                    .collect();
                let params = if params.is_empty() { "void".into() } else { params.join(", ") };
                let declaration = format!(
                    "{} {name}({params}) CP_SYMBOL({});",
                    foreign_type(foreign.result),
                    literal(foreign.symbol.as_str())
                );
                (name, declaration, String::new(), Scope::Elsewhere)
            }
            Key::Function(id) => {
                let function = &module.functions[id.0];
                let params: String = function.locals[..function.param_count]
                    .iter()
                    .map(|&rep| format!(", {}", function::c_type(rep)))
                    .collect();
                let declaration = format!(
                    "{} {}(cp_value *{params});",
                    function::c_type(function.returns),
                    function.name
                );
                (function.name.clone(), declaration, self.function(function), Scope::Program)
            }
            Key::Info(id) => {
                let (arity, size) =
                    module.functions[id.0].info.expect("the code of a closure has a size");
                let code = self.function_name(id);
                let definition =
                    format!("const cp_info {code}_info = {{(cp_code){code}, {arity}, {size}}};\n");
                (
                    format!("{code}_info"),
                    format!("const cp_info {code}_info;"),
                    definition,
                    Scope::Program,
                )
            }
            Key::Static(id) => self.static_item(id),
        };
        let file =
            if let Key::Function(id) = key { Some(module.functions[id.0].site.file) } else { None };
        let is_tight =
            matches!(key, Key::Function(id) if function::is_tight(&module.functions[id.0]));
        Item {
            is_tight,
            name,
            declaration,
            definition,
            scope,
            references: std::mem::take(&mut self.references),
            file,
        }
    }

    fn static_item(&mut self, id: StaticId) -> (String, String, String, Scope) {
        let object = &self.module.statics[id.0];
        let name = &object.name;
        let (declaration, definition, scope) = match &object.content {
            Content::Imported => (format!("cp_value {name}[2];"), String::new(), Scope::Elsewhere),
            Content::String(text) => {
                let (length, text) = (text.as_str().len(), literal(text.as_str()));
                (
                    format!("CP_UNUSED CP_STATIC_STRING({name}, {length}, {text});"),
                    String::new(),
                    Scope::Copied,
                )
            }
            Content::Double(value) => {
                let contents =
                    format!("{{CP_HEADER(CP_KIND_DOUBLE, 1), {}}}", double_literal(*value));
                (
                    format!("CP_UNUSED static const cp_boxed_double {name} = {contents};"),
                    String::new(),
                    Scope::Copied,
                )
            }
            Content::Object(content) => {
                let mut words = vec![self.header(content)];
                words.extend(content.slots.iter().map(|&slot| self.constant(slot)));
                let head = format!("cp_value {name}[{}]", words.len());
                let rows: Vec<String> = words.chunks(8).map(|row| row.join(", ")).collect();
                let scope = if object.is_exported { Scope::Exported } else { Scope::Program };
                (format!("{head};"), format!("{head} = {{{}}};\n", rows.join(",\n  ")), scope)
            }
        };
        (name.clone(), declaration, definition, scope)
    }

    fn function_name(&mut self, id: FunctionId) -> String {
        self.references.push(Key::Function(id));
        self.module.functions[id.0].name.clone()
    }

    /// One C function may be declared at several types, so the name spells the type.
    fn foreign_name(&mut self, index: usize) -> String {
        self.references.push(Key::Foreign(index));
        let foreign = &self.module.foreigns[index];
        let initials: String = foreign
            .params
            .iter()
            .chain([&foreign.result])
            .map(|&ty| &foreign_type(ty)[..1])
            .collect();
        format!("foreign_{}__{initials}", foreign.symbol)
    }

    fn header(&mut self, object: &Object) -> String {
        let (kind, size) = match object.header {
            Header::Tuple => ("TUPLE", object.slots.len()),
            Header::Sum(tag) => ("SUM", tag as usize),
            Header::Array => ("ARRAY", object.slots.len()),
            Header::Ref => ("REF", 1),
            Header::Double => ("DOUBLE", 1),
            Header::Evaluated => ("EVALUATED", 1),
            Header::Closure(id) | Header::Thunk(id) => {
                self.references.push(Key::Info(id));
                return format!("(cp_value)&{}_info", self.module.functions[id.0].name);
            }
        };
        format!("CP_HEADER(CP_KIND_{kind}, {size})")
    }

    fn constant(&mut self, operand: Operand) -> String {
        match operand {
            Operand::Int(value) => format!("CP_INT({value})"),
            Operand::Double(bits) => double_literal(f64::from_bits(bits)),
            Operand::Static(id) => {
                self.references.push(Key::Static(id));
                let object = &self.module.statics[id.0];
                format!(
                    "{}(&{})",
                    if object.is_thunk { "CP_THUNK" } else { "CP_OBJECT" },
                    object.name
                )
            }
            Operand::Local(local) => frame::variable(local),
        }
    }
}
