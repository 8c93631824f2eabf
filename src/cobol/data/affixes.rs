//! How a name starts and ends. A copybook's text is seldom in the processor's cache, and this spares most looks at it.

#[derive(Clone, Copy, Debug, Default)]
pub struct Affixes {
    /// A digest of the first four bytes.
    head: u8,
    /// In upper case.
    tail: [u8; 3],
}

impl Affixes {
    pub(super) fn of(name: &str) -> Affixes {
        let upper = |bytes: &[u8; 3]| bytes.map(|byte| byte.to_ascii_uppercase());
        Affixes {
            head: name.as_bytes().first_chunk().map_or(0, digest),
            tail: name.as_bytes().last_chunk().map(upper).unwrap_or_default(),
        }
    }

    /// False for nearly all names that do not.
    pub fn may_start_with(self, prefix: &[u8; 4]) -> bool {
        self.head == digest(prefix)
    }

    pub fn ends_with(self, suffix: &[u8; 3]) -> bool {
        self.tail == *suffix
    }
}

fn digest(bytes: &[u8; 4]) -> u8 {
    bytes.iter().fold(0, |digest, byte| digest.wrapping_mul(31).wrapping_add(byte.to_ascii_uppercase()))
}
