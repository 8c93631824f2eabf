//! Words as numbers, so that comparing them needs neither their text nor a shared table.

/// The 64-bit FNV-1a hash of a word in upper case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(pub u64);

impl Name {
    pub const NONE: Name = Name(0);
    pub(super) const EMPTY: Name = Name(0xcbf2_9ce4_8422_2325);

    pub const fn of(word: &str) -> Name {
        Name::spelled(word, b'_')
    }

    /// The name with one more byte, which is already in upper case.
    pub(super) const fn then(self, byte: u8) -> Name {
        Name((self.0 ^ byte as u64).wrapping_mul(0x100_0000_01b3))
    }

    const fn spelled(word: &str, underscore: u8) -> Name {
        let (mut name, mut rest) = (Name::EMPTY, word.as_bytes());
        while let [byte, tail @ ..] = rest {
            name = name.then(if *byte == b'_' { underscore } else { byte.to_ascii_uppercase() });
            rest = tail;
        }
        name
    }
}

/// Rules out nearly all names but a few, for loops over all tokens. A `match` searches by halves, and so
/// mispredicts at every step.
pub struct Sieve([bool; Sieve::SLOTS]);

impl Sieve {
    const SLOTS: usize = 1024;

    pub const fn of(mut names: &[Name]) -> Sieve {
        let mut slots = [false; Sieve::SLOTS];
        while let [name, rest @ ..] = names {
            (slots[name.0 as usize % Sieve::SLOTS], names) = (true, rest);
        }
        Sieve(slots)
    }

    pub fn may_hold(&self, name: Name) -> bool {
        self.0[name.0 as usize % Sieve::SLOTS]
    }
}

/// The words that the code matches on. `_` stands for `-`.
pub mod kw {
    use super::Name;

    macro_rules! keywords {
        ($($word:ident)*) => { $(pub const $word: Name = Name::spelled(stringify!($word), b'-');)* };
    }

    keywords! {
        ACCEPT ADD ADDRESS ALL ALPHANUMERIC ALSO AND ANY ARE AS ASCENDING ASSIGN AT AUTHOR B BASED BASIS
        BINARY BINARY_CHAR BINARY_DOUBLE BINARY_LONG BINARY_SHORT BIT BLANK BLOCK BX BY BYTE_LENGTH CALL
        CANCEL CAPACITY CBL CD CHARACTER CHARACTERS COL COLUMN COMMAREA COMMUNICATION COMP COMPUTATIONAL
        COMPUTATIONAL_1 COMPUTATIONAL_2 COMPUTATIONAL_3 COMPUTATIONAL_4 COMPUTATIONAL_5 COMPUTATIONAL_6
        COMPUTATIONAL_N COMPUTATIONAL_X COMPUTE COMP_0 COMP_1 COMP_2 COMP_3 COMP_4 COMP_5 COMP_6 COMP_N COMP_X
        CONFIGURATION CONSTANT CONTAINS CONTENT CONTROL CONVERTING COPY CORR CORRESPONDING COUNT CURRENCY
        CURRENT_DATE DATA DATE DATE_COMPILED DATE_WRITTEN DEBUGGING DECLARE DEPENDING DESCENDING DISPLAY
        DISPLAY_1 DISPLAY_OF DIVIDE DIVISION DYNAMIC EJECT ELSE END END_EXEC
        ENTRY ENVIRONMENT EQUAL EQUALS EVALUATE EVENT_POINTER EXCEPTION EXEC EXTERNAL
        EXTERNAL_FORM FALSE FD FILE FILE_CONTROL FILLER FLOAT_LONG FLOAT_SHORT FOR FORMAT FROM FUNCTION
        FUNCTION_POINTER G GIVING GLOBAL GREATER GROUP_USAGE GX H HIGH_VALUE HIGH_VALUES ID IDENTIFICATION
        IDENTIFIED IF IN INCLUDE INDEX INDEXED INITIALIZE INITIALIZED INPUT_OUTPUT INSPECT INSTALLATION INTO
        INVALID INVOKE IS I_O_CONTROL JUST JUSTIFIED KEY LABEL LAST LEADING LEFT LENGTH LESS LIKE LIMIT LINE
        LINKAGE LOCAL_STORAGE LOWER_CASE LOW_VALUE LOW_VALUES MODE MONITOR_POINTER MOVE MULTIPLY MUTEX_POINTER
        N NATIONAL NATIONAL_OF NATIVE NEXT NO NOT NULL NULLS NUMERIC NUMVAL NUMVAL_C NX OBJECT OBJECT_COMPUTER
        OCCURS OF OFF ON OR OVERFLOW PACKED_DECIMAL PERFORM PIC PICTURE POINTER POINTER_32 PRINTING PROCEDURE
        PROCEDURE_POINTER PROCESS PROGRAM PROGRAM_ID PROGRAM_POINTER QUOTE QUOTES RD READ RECORD RECORDING
        REDEFINES REFERENCE REMARKS RENAMES REPLACE REPLACING REPORT RETURNING REVERSE RIGHT SAME SCREEN SD
        SEARCH SECTION SECURITY SELECT SEMAPHORE_POINTER SEPARATE SET SIGN SIGNED SIGNED_INT SIGNED_LONG
        SIGNED_SHORT SIZE SKIP1 SKIP2 SKIP3 SOURCE_COMPUTER SPACE SPACES SPECIAL_NAMES SQL START STATUS STOP
        STRING STRONG SUBTRACT SUPPRESS SYMBOL SYNC SYNCHRONISED SYNCHRONIZED TALLYING THEN THREAD_LOCAL
        THREAD_LOCAL_STORAGE THREAD_POINTER THROUGH THRU TIME TIMES TIMESTAMP TITLE TO TRAILING TRIM TYPE
        TYPEDEF U UNBOUNDED UNICODE UNSIGNED UNSIGNED_INT UNSIGNED_LONG UNSIGNED_SHORT UNSTRING UPON
        UPPER_CASE USAGE USING UTF_8 UX VALUE VALUES VARIABLE VARYING VOLATILE WHEN WHEN_COMPILED WITH
        WORKING_STORAGE X Z ZERO ZEROES ZEROS
    }

    pub fn is_figurative(name: Name) -> bool {
        matches!(name, SPACE | SPACES | ZERO | ZEROS | ZEROES | QUOTE | QUOTES | NULL | NULLS)
            || matches!(name, LOW_VALUE | LOW_VALUES | HIGH_VALUE | HIGH_VALUES)
    }

    /// Stands for the `-INC` and `++INCLUDE` of the mainframe's source libraries.
    pub const INCLUDE_LINE: Name = Name::of("++INCLUDE");
    pub const OPEN_PAREN: Name = Name::of("(");
    pub const CLOSE_PAREN: Name = Name::of(")");
    pub const COLON: Name = Name::of(":");
    pub const COMMA: Name = Name::of(",");
    pub const DOT: Name = Name::of(".");
    pub const MINUS: Name = Name::of("-");
    pub const PLUS: Name = Name::of("+");
    pub const SLASH: Name = Name::of("/");
    pub const STAR: Name = Name::of("*");
    pub const EQUALS_SIGN: Name = Name::of("=");
    pub const LESS_SIGN: Name = Name::of("<");
    pub const GREATER_SIGN: Name = Name::of(">");
}
