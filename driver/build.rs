//! Tells the driver which machine it runs on, which the `cc` crate needs to know.

fn main() {
    let target = std::env::var("TARGET").expect("cargo sets TARGET");
    println!("cargo::rustc-env=CPC_HOST={target}");
    println!("cargo::rerun-if-changed=build.rs");
}
