//! What the scripts in `tests/snapshots` print. `UPDATE_EXPECT=1 cargo test` records it anew.

use crate::support::{files_in, transcript};
use expect_test::expect_file;

#[test]
fn scripts_print_what_was_recorded() {
    for file in files_in("tests/snapshots", "thy") {
        let printed = transcript(&std::fs::read_to_string(&file).unwrap());
        expect_file![file.with_extension("out")].assert_eq(&printed);
    }
}
