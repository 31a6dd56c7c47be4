//! Programs as people write and save them, other tools' files, and the limits.

mod networks;
