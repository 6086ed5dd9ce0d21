//! Between the client's URIs and paths.
//!
//! Editors leave brackets, spaces, `#` and other letters unescaped, and compare the URIs that they
//! get with their own as text. The type [`Uri`] holds only valid ones, so any other is wrapped in a
//! valid one as a message comes in, and unwrapped as a message goes out.

use std::borrow::Cow;
use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde_json::Value;

const WRAPPER: &str = "cpc-verbatim:";

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub fn of_path(path: &Path) -> Option<Uri> {
    format!("file://{}", percent_encode(path.as_os_str().as_bytes(), ESCAPED)).parse().ok()
}

/// The path that a URI spells, if it names a file. Any host is taken for this machine.
pub fn to_path(uri: &Uri) -> Option<PathBuf> {
    let text = unwrap(uri.as_str());
    let path = match text.split_once(':') {
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("file") => {
            let after_host = |rest: &str| rest.find('/').map(|at| at + 2);
            let start = rest.strip_prefix("//").map_or(Some(0), after_host)?;
            percent_decode_str(&rest[start..]).collect()
        }
        _ => text.as_bytes().to_owned(),
    };
    Some(PathBuf::from(OsString::from_vec(path))).filter(|path| path.is_absolute())
}

pub fn wrap_all(params: &mut Value) {
    rewrite(params, &|text| {
        if text.parse::<Uri>().is_err() || text.starts_with(WRAPPER) {
            *text = format!("{WRAPPER}{}", percent_encode(text.as_bytes(), NON_ALPHANUMERIC));
        }
    });
}

pub fn unwrap_all(message: &mut Value) {
    rewrite(message, &|text| *text = unwrap(text).into_owned());
}

fn unwrap(text: &str) -> Cow<'_, str> {
    text.strip_prefix(WRAPPER).map_or(text.into(), |it| percent_decode_str(it).decode_utf8_lossy())
}

/// The protocol has URIs under the keys `uri` and `…Uri`, and as the keys of an edit's `changes`.
fn rewrite(value: &mut Value, change: &impl Fn(&mut String)) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| rewrite(item, change)),
        Value::Object(fields) => {
            for (key, value) in fields {
                match value {
                    Value::String(text) if key == "uri" || key.ends_with("Uri") => change(text),
                    Value::Object(edits) if key == "changes" => {
                        for (mut uri, edit) in std::mem::take(edits) {
                            change(&mut uri);
                            edits.insert(uri, edit);
                        }
                    }
                    _ => rewrite(value, change),
                }
            }
        }
        _ => {}
    }
}
