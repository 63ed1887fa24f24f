//! End-to-end tests of videotrunk.
