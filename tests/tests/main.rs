//! The `videotrunk` program and its library, from the outside.

mod commands;
mod composite;
mod compressed;
mod instruments;
mod lines;
mod outputs;
mod pictures;
mod properties;
mod single_errors;
mod sounds;
mod systems;

use serde_json::Value;

/// Checks that one of a summary's warnings, or notes, has `text` in it.
#[track_caller]
fn assert_said(messages: &Value, text: &str) {
    assert!(
        messages
            .as_array()
            .unwrap()
            .iter()
            .any(|message| message.as_str().unwrap().contains(text)),
        "{messages}"
    );
}
