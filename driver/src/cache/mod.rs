//! The cache: results stored under hashes of everything that they depend on.
//!
//! Whatever is read back is verified first, so a missing, damaged or foreign entry is only a miss.

mod key;
mod store;
mod trim;

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

pub use key::Key;
pub use store::{Store, decode_entry};
pub use trim::Limit;

use crate::error::{Error, Result};

/// The folder for the products of lone files, the runtime and the standard library.
pub fn user_folder() -> Result<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|it| !it.is_empty()).map(PathBuf::from);
    let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    let folder = variable("CPC_CACHE_DIR").or_else(|| {
        let caches = variable("XDG_CACHE_HOME").filter(|path| path.is_absolute());
        Some(caches.or_else(|| Some(std::env::home_dir()?.join(in_home)))?.join("cpc"))
    });
    let folder = folder.ok_or_else(|| {
        Error::failed("there is no home folder to keep the cache in", "set CPC_CACHE_DIR")
    })?;
    std::path::absolute(&folder).map_err(Error::io("find", &folder))
}

/// The bound on the user's cache.
pub fn user_limit() -> Result<Limit> {
    let Some(text) = std::env::var_os("CPC_CACHE_MB").filter(|it| !it.is_empty()) else {
        return Ok(Limit::Bytes(1 << 30));
    };
    match text.to_str().and_then(|text| text.trim().parse::<u32>().ok()) {
        Some(megabytes) => Ok(Limit::Bytes(u64::from(megabytes) << 20)),
        None => Err(Error::usage(
            format!("CPC_CACHE_MB is `{}`", text.display()),
            "set it to a whole number of megabytes",
        )),
    }
}

/// What the file system says about a file; it differs once the file is changed or replaced.
/// A stamp never identifies work: it only saves hashing an unchanged file again.
pub fn stamp(path: &Path) -> Option<Key> {
    Some(stamp_of(&fs::metadata(path).ok()?))
}

pub(crate) fn stamp_of(it: &fs::Metadata) -> Key {
    let times = (it.mtime(), it.mtime_nsec(), it.ctime(), it.ctime_nsec());
    Key::of(&(it.dev(), it.ino(), it.size(), times))
}

/// The hash of the running executable, which changes whenever any code of the compiler does.
pub fn compiler_version(store: Option<&Store>) -> Result<Key> {
    // The link in /proc names this process's own code even after an upgrade has replaced it.
    let path = Some(PathBuf::from("/proc/self/exe"))
        .filter(|path| path.exists())
        .map_or_else(std::env::current_exe, Ok)
        .map_err(Error::io("find", Path::new("cpc")))?;
    let memo = store.zip(stamp(&path).map(|stamp| Key::of(&("compiler", stamp))));
    if let Some(version) = memo.and_then(|(store, key)| store.get(key)) {
        return Ok(version);
    }
    let version = Key::of_file(&path).map_err(Error::io("read", &path))?;
    if let Some((store, key)) = memo {
        store.put(key, &version);
    }
    Ok(version)
}
