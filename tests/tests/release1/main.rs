//! What release 1 promised.

mod library;
