//! The H.222.0 transport stream of AVC-695, as `docs/transport-stream.md` lays it out.

mod continuity;
mod demultiplexer;
mod multiplexer;
mod packet;
mod section;

pub use continuity::{Continuity, Counters};
pub use demultiplexer::{Demultiplexer, PacketFinder};
pub use multiplexer::Multiplexer;
pub use packet::{Packet, PesHeader, stamp_bytes};
pub use section::{Listing, ProgramList, ProgramMap, SectionBuffer, is_intact, pat, table_payload};
pub use videotrunk_types::h222::*;
