//! A lesson in a link: its text, deflated, in base64url.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit, decompress_to_vec_zlib_with_limit};

use super::{LONGEST, Lesson, decode, too_long};
use crate::spelling::parse::Parsed;

const DAMAGED: &str = "it is damaged or cut short; ask for the link again, or for the lesson's file";

/// A lesson that is whole and within the limits, with its code.
#[derive(Debug, PartialEq, Eq)]
pub struct Packed {
    pub lesson: Lesson,
    pub code: String,
}

/// We write zlib's wrapping, whose checksum finds a changed letter. A bare stream is read too.
fn inflate(bytes: &[u8]) -> Parsed<Vec<u8>> {
    let is_wrapped =
        matches!(bytes, &[method, flags, ..] if method & 15 == 8 && u16::from_be_bytes([method, flags]) % 31 == 0);
    let inflate = if is_wrapped { decompress_to_vec_zlib_with_limit } else { decompress_to_vec_with_limit };
    inflate(bytes, LONGEST + 1)
        .map_err(|error| if error.status == TINFLStatus::HasMoreOutput { too_long() } else { DAMAGED.into() })
}

impl Packed {
    pub fn of_text(text: &str) -> Parsed<Self> {
        let lesson = Lesson::open(text)?;
        // A link may have had the lesson that it was copied from in it, which the new text is without.
        let text = Some(lesson.to_text()).filter(|tidy| tidy.len() <= LONGEST).unwrap_or(text.into());
        Ok(Self { lesson, code: URL_SAFE_NO_PAD.encode(compress_to_vec_zlib(text.as_bytes(), 9)) })
    }

    pub fn of_code(code: &str) -> Parsed<Self> {
        let code = code.trim().trim_end_matches('=');
        let bytes = URL_SAFE_NO_PAD.decode(code).map_err(|_| DAMAGED)?;
        Ok(Self { lesson: Lesson::open(&decode(&inflate(&bytes)?)?)?, code: code.into() })
    }

    /// It opens on the first step.
    pub fn link(&self) -> String {
        format!("v={}&lesson={}", crate::scenario::link::VERSION, self.code)
    }
}
