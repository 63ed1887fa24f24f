//! Each system's own jobs.

mod ds3_video;
mod h130;
mod h221;
mod h222;

use videotrunk_tests::Scratch;
use videotrunk_tests::conference::{h261, h262};
use videotrunk_tests::media::plain_y4m;

/// A folder of clips, and each system with the extensions of its input and its output.
pub fn clips() -> (Scratch, [[&'static str; 3]; 3]) {
    let folder = Scratch::default();
    folder.write("in.y4m", plain_y4m(8));
    folder.write("in.h261", h261(8, 5000));
    folder.write("in.m2v", h262(8, 15_000));
    let systems = [
        ["ds3", "y4m", "pcm9"],
        ["t1", "h261", "h261"],
        ["ts", "m2v", "m2v"],
    ];
    (folder, systems)
}

#[track_caller]
fn assert_padded(folder: &Scratch, sent: &str, received: &str, padding: u8) {
    let (bytes, got) = (folder.read(sent), folder.read(received));
    let (start, rest) = got.split_at(bytes.len().min(got.len()));
    assert!(start == bytes, "{sent}");
    assert!(rest.iter().all(|&byte| byte == padding), "{sent}");
}
