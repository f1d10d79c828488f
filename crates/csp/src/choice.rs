//! Enums whose cases users name by a word.

/// Declares an enum together with the word that names each case in configs, reports and messages.
#[macro_export]
macro_rules! choice {
    ($(#[$attribute:meta])* $name:ident { $($(#[$case_attribute:meta])* $case:ident = $word:literal,)+ }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        $(#[$attribute])*
        pub enum $name { $($(#[$case_attribute])* $case,)+ }

        // A choice that only its own crate sees may have no use for some of these.
        #[allow(dead_code)]
        impl $name {
            pub const ALL: &[$name] = &[$($name::$case),+];
            pub const WORDS: &[&str] = &[$($word),+];

            pub fn word(self) -> &'static str {
                match self { $($name::$case => $word,)+ }
            }

            /// The case that has this word, in any letter case.
            pub fn from_word(word: &str) -> Option<$name> {
                $name::ALL.iter().copied().find(|case| case.word().eq_ignore_ascii_case(word))
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.word())
            }
        }
    };
}
