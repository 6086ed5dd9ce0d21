//! The signatures of the back end, until its crates have them.

pub mod cpc_elab {
    #[derive(serde::Serialize, serde::Deserialize)]
    pub struct Program;
    impl std::fmt::Display for Program {
        fn fmt(&self, _: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            Ok(())
        }
    }
    pub enum Profile {
        Debug,
        Release,
    }
    #[allow(dead_code)]
    pub struct Options {
        pub check: bool,
        pub profile: Profile,
    }
    impl Options {
        pub fn new(profile: Profile) -> Options {
            Options { check: false, profile }
        }
    }
    pub fn elaborate(
        _: &mut cpc_front::core::Module,
        _: &str,
        _: &cpc_front::span::LineIndex,
    ) -> Program {
        Program
    }
    pub fn link(_: Vec<Program>) -> Program {
        Program
    }
    pub fn optimise(_: &mut Program, _: &Options) -> Result<(), String> {
        Err("there is no back end".into())
    }
}

pub mod backend {
    use super::cpc_elab::Program;
    pub fn module_unit(_: &Program) -> String {
        String::new()
    }
    pub fn start_symbol(_: cpc_front::ModuleId) -> String {
        String::new()
    }
    pub fn main_symbol(_: cpc_front::ModuleId) -> String {
        String::new()
    }
    pub fn entry_unit(_: &[cpc_front::ModuleId]) -> String {
        String::new()
    }
    pub fn program_units(_: &Program) -> Vec<String> {
        Vec::new()
    }
    pub fn single_file(_: &Program, _: &[&str]) -> String {
        String::new()
    }
}
