//! Unpacks the backup of a WIMS class, and reads its files.

#![no_main]

use ardoise_fuzz::{
    content::import::invariants::Scratch,
    inputs,
    platforms::wims::{text, unpacking},
};
use libfuzzer_sys::fuzz_target;

fuzz_target!(|input: &[u8]| {
    let scratch = Scratch::default();
    let Ok((files, _)) = scratch.guard(&inputs::archive(&scratch, input), unpacking::unpack) else { return };
    let definition = text::definitions(&text::decode(&files[".def"]), "class_");
    for content in files.values() {
        let decoded = text::decode_in(definition.get("lang").map_or("", String::as_str), content);
        let users = text::definitions(&decoded, "user_");
        // PostgreSQL's text cannot hold one.
        assert!(!users.values().any(|value| value.contains('\0')));
        assert_eq!(text::records(&decoded).len(), decoded.lines().filter(|line| line.starts_with(':')).count());
    }
});
