//! Prints the functions and static objects that a program can reach, each as an item of C.

mod buffers;
mod bytecode;
mod call;
mod collection;
mod dispatch;
mod frame;
mod function;
mod intrinsic;
mod liveness;
mod operation;
mod overflow;
mod site;

use std::collections::BTreeMap;

use cpc_elab::Profile;
use cpc_elab::fco::CType;
use cpc_front::Name;
use rustc_hash::FxHashMap;

use crate::ir::{Caller, Content, Form, FunctionId, Header, Module, Object, Operand, StaticId};
use crate::names::{double_literal, literal};
pub use bytecode::can_be_bytecode;

/// Where the positions in CP source go.
#[derive(Clone, Copy, PartialEq)]
pub enum Positions {
    /// In the code: as `#line` for debuggers, and as the text of each site.
    InPlace,
    /// Only the sites, in tables of their own, so that code stays the same when its lines move.
    Apart,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Key {
    Foreign(usize),
    Function(FunctionId),
    Info(FunctionId),
    Sites(FunctionId),
    Static(StaticId),
}

/// One C definition, without the keyword that gives its linkage.
pub struct Item {
    pub name: String,
    pub declaration: String,
    pub definition: String,
    pub scope: Scope,
    pub references: Vec<Key>,
    /// The CP file that it comes from, if it is a C function.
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

pub fn print(module: &Module, positions: Positions) -> Printed {
    let needs_caller = |function: &crate::ir::Function| {
        function.caller == Caller::Given && function.info.is_some()
    };
    let mut printer = Printer {
        module,
        positions,
        closures_need_caller: module.functions.iter().any(needs_caller),
        references: Vec::new(),
        current: FunctionId(0),
        sites: BTreeMap::new(),
    };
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
    Printed { items, actions, action_references }
}

struct Printer<'m> {
    module: &'m Module,
    positions: Positions,
    /// Some code of the library that can fail is reached through a closure or a static thunk.
    closures_need_caller: bool,
    /// What the item being printed names.
    references: Vec<Key>,
    /// The function being printed.
    current: FunctionId,
    /// The table of sites of each function that has one, with the index of each text.
    sites: BTreeMap<FunctionId, FxHashMap<String, usize>>,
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
    /// Whether calls leave marks for a failure to list.
    fn traces(&self) -> bool {
        self.module.profile == Profile::Debug
    }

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
            Key::Function(id) if !module.functions[id.0].form.is_c() => {
                self.current = id;
                let (name, words) = (module.functions[id.0].name.clone(), self.bytecode(id));
                let head = format!("const cp_value {name}[{}]", words.len());
                let rows: Vec<String> = words.chunks(12).map(|row| row.join(", ")).collect();
                let definition = format!("{head} = {{{}}};\n", rows.join(",\n  "));
                (name, head + ";", definition, Scope::Program)
            }
            Key::Function(id) => {
                self.current = id;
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
                let (ty, contents) = match module.functions[id.0].form {
                    Form::Bytecode => (
                        "cp_bytecode_info",
                        format!("{{(cp_code)cp_interpret{arity}, {arity}, {size}}}, {code}"),
                    ),
                    Form::Selector => {
                        ("cp_bytecode_info", format!("{{(cp_code)cp_run_selector, 0, 1}}, {code}"))
                    }
                    Form::Quick | Form::Compact => {
                        ("cp_info", format!("(cp_code){code}, {arity}, {size}"))
                    }
                };
                let head = format!("const {ty} {code}_info");
                let definition = format!("{head} = {{{contents}}};\n");
                (format!("{code}_info"), head + ";", definition, Scope::Program)
            }
            Key::Sites(id) => self.sites_item(id),
            Key::Static(id) => self.static_item(id),
        };
        let function =
            if let Key::Function(id) = key { Some(&module.functions[id.0]) } else { None };
        let code = function.filter(|function| function.form.is_c());
        let (file, is_tight) =
            (code.map(|it| it.origin.site.file), code.is_some_and(function::is_tight));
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
            Header::Variant(tag) => return format!("CP_VARIANT({tag:#x}, {})", object.slots.len()),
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
            Operand::Packed(word) => format!("(cp_value){word:#x}"),
            Operand::Caller => "CP_INT(caller)".into(),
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
