//! The `videotrunk` program and its library, from the outside, in the tree of `host/src`.

mod board;
mod cli;
mod files;
mod instruments;
mod job;
mod layers;
mod line;
mod media;
mod system;

use std::fmt::Debug;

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

/// Checks that the library refuses a request as wrong, and names `cause`.
#[track_caller]
fn assert_wrong<T: Debug>(result: videotrunk::Result<T>, cause: &str) {
    match result {
        Err(videotrunk::Error::Usage(problem)) => assert!(problem.contains(cause), "{problem}"),
        other => panic!("{other:?}"),
    }
}
