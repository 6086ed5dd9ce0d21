//! The C for a site: the text `FILE:LINE:COLUMN` that a failure reports.

use cpc_elab::fco::Site;

use super::function::FunctionPrinter;
use super::{Key, Positions, Printer, Scope};
use crate::ir::{Caller, FunctionId};
use crate::names::literal;

impl Printer<'_> {
    /// A site of the function being printed. `prefix` goes before its text.
    pub(super) fn site_text(&mut self, site: Site, prefix: &str) -> String {
        let function = &self.module.functions[self.current.0];
        let origin = function.origin;
        // The program's own code never fails in the library, whatever was inlined into it.
        let is_stray = site.is_in_library() && !origin.site.is_in_library();
        let Site { file, line, column } = if is_stray { origin.site } else { site };
        let mut text = format!("{prefix}{file}:{line}:{column}");
        if self.traces() {
            text += &format!("\0{}", origin.definition);
            text.extend(origin.member.map(|member| format!(".{member}")));
        }
        if self.positions == Positions::InPlace {
            return literal(&text);
        }
        let table = self.sites.entry(self.current).or_default();
        if table.is_empty() {
            self.references.push(Key::Sites(self.current));
        }
        let next = table.len();
        format!("{}_sites[{}]", function.name, table.entry(text).or_insert(next))
    }

    /// The rows are wide enough that moving a line does not change their type.
    pub(super) fn sites_item(&self, id: FunctionId) -> (String, String, String, Scope) {
        let mut texts: Vec<(&String, &usize)> = self.sites[&id].iter().collect();
        texts.sort_by_key(|(_, index)| **index);
        let function = &self.module.functions[id.0];
        let usual = function.origin.site.file.as_str().len() + ":99999:999".len();
        let width = texts.iter().map(|(text, _)| text.len()).fold(usual, usize::max) + 1;
        let rows: Vec<String> = texts.iter().map(|(text, _)| literal(text)).collect();
        let name = format!("{}_sites", function.name);
        let head = format!("const char {name}[{}][{}]", rows.len(), width.next_multiple_of(8));
        let definition = format!("{head} = {{{}}};\n", rows.join(", "));
        (name, head + ";", definition, Scope::Program)
    }
}

impl FunctionPrinter<'_, '_> {
    pub fn is_library(&self, site: Site) -> bool {
        site.is_in_library() && self.function.origin.site.is_in_library()
    }

    pub fn own_site(&mut self, site: Site) -> String {
        self.printer.site_text(site, "")
    }

    /// The site that answers for what happens at this one: in the library, that of its caller.
    pub fn blamed(&mut self, site: Site) -> String {
        match self.function.caller {
            _ if !self.is_library(site) => self.own_site(site),
            Caller::Unneeded => "cp_caller".into(),
            Caller::Given | Caller::Captured => "caller".into(),
        }
    }

    /// What to give the runtime for a failure at this site.
    pub fn site(&mut self, site: Site) -> String {
        let blamed = self.blamed(site);
        if self.printer.traces() { format!("CP_AT({blamed})") } else { blamed }
    }

    /// What to mark a traced call with.
    pub fn call_site(&mut self, site: Site) -> String {
        const IN_LIBRARY: &str = "\u{1}";
        self.printer.site_text(site, if self.is_library(site) { IN_LIBRARY } else { "" })
    }
}
