//! The forms of a program that `--emit` prints.

use std::path::{Path, PathBuf};

use cpc_front::core;
use rustc_hash::FxHashSet;

use super::lower::Goal;
use super::{Build, Profile};
use crate::analysis::Analysis;
use crate::error::{Error, Result};
use crate::files::Files;
use crate::project::Origin;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Form {
    /// The core calculus, module by module
    Core,
    /// F_co, after the profile's optimiser
    Fco,
    /// One C file, which `cc FILE -lm -pthread` builds
    C,
}

pub struct Emitted {
    pub text: String,
    /// The files that it was made from.
    pub sources: Vec<PathBuf>,
}

impl Build<'_> {
    pub fn emit(self, analysis: &mut Analysis, form: Form, profile: Profile) -> Result<Emitted> {
        let goal = (form != Form::Core).then_some(Goal::Program);
        let front = self.front(analysis, &[self.program()?], goal, &self.console.progress())?;
        let modules = front.snapshot.modules();
        let c_sources = self.c_sources(&front.snapshot);
        let mut inlined = FxHashSet::default();
        let text = match form {
            Form::Core => {
                let shown = modules.iter().filter(|module| module.origin != Origin::Embedded);
                let printed = shown.map(|module| Ok(core::print(&self.core_of(&front, module)?)));
                printed.collect::<Result<Vec<_>>>()?.join("\n")
            }
            Form::Fco => self.whole_program(&front, profile)?.to_string(),
            Form::C => {
                let texts = c_sources.iter().map(|source| {
                    let path = source.package.root.join(source.path);
                    with_headers(&path, source.package.files(self.files), &mut inlined)
                });
                let texts = texts.collect::<Result<Vec<_>>>()?;
                let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
                cpc_backend_c::single_file(&self.whole_program(&front, profile)?, &texts)
            }
        };
        let c_files = c_sources.iter().map(|source| source.package.root.join(source.path));
        let sources = modules.iter().map(|it| it.place.path.clone()).chain(c_files).chain(inlined);
        Ok(Emitted { text, sources: sources.collect() })
    }
}

/// A C file with its own headers in place of their `#include` lines, each header once.
fn with_headers(
    path: &Path,
    files: &dyn Files,
    inlined: &mut FxHashSet<PathBuf>,
) -> Result<String> {
    let bytes = files.read(path).map_err(Error::io("read", path))?;
    let mut text = String::new();
    for line in String::from_utf8_lossy(&bytes).trim_start_matches('\u{FEFF}').lines() {
        let directive = line.trim_start().strip_prefix('#').map(str::trim);
        let quoted =
            directive.and_then(|it| it.strip_prefix("include")?.trim_start().strip_prefix('"'));
        let header = quoted.and_then(|it| Some(path.with_file_name(it.split_once('"')?.0)));
        match header.filter(|header| files.is_file(header)) {
            Some(header) => {
                if inlined.insert(header.canonicalize().unwrap_or_else(|_| header.clone())) {
                    text += &with_headers(&header, files, inlined)?;
                }
            }
            None if directive == Some("pragma once") => {}
            None => text.extend([line, "\n"]),
        }
    }
    Ok(text)
}
