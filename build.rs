//! Gives the Windows program and plugin their icon and version.

use winresource::WindowsResource;

const ICON: &str = "assets/icon.ico";

fn main() {
    println!("cargo::rerun-if-changed={ICON}");
    if std::env::var("CARGO_CFG_TARGET_OS").as_deref() != Ok("windows") {
        return;
    }
    let mut resources = WindowsResource::new();
    resources.set_icon_with_id(ICON, "1");
    for name in ["ProductName", "FileDescription"] {
        resources.set(name, "Piecewise");
    }
    // Not every toolchain has a resource compiler, and the library needs none.
    if let Err(error) = resources.compile() {
        println!("cargo::warning=the program will have no icon and no version: {error}");
    }
}
