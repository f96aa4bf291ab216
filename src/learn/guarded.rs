//! Groups whose TTL may be a rule of access: sessions, tokens, locks, rate limits and signed links. A copy that
//! outlived its time would let someone in, so no lever keeps these longer.

use super::aliases;
use super::inquiry::Inquiry;

/// Words of a group's name. One with a `*` stands for any that begins so.
const WORDS: &str = "sess* sid jwt oauth* auth authz authn login* logon* csrf xsrf nonce* otp* totp* mfa 2fa verif* \
    reset lock locks mutex lease limit limits limiter quota* perm perms acl rbac role roles grant grants ban bans \
    banned blocked attempt* invit* subscri* licen* dedup*";
/// These are long enough to count wherever they stand in a name, whatever its punctuation.
const STEMS: &str = "session token apikey accesskey secret credential passw pwreset magiclink captcha permission \
    entitle ratelimit throttl cooldown lockout redlock semaphore idempoten revok revoc blacklist blocklist denylist \
    whitelist allowlist";
/// Names of a query's parameters.
const CREDENTIALS: &str = "sig signature hmac md5 token access_token auth* jwt apikey api_key expires policy \
    key-pair-id x-amz-* x-goog-* hdnts __token__ sessionid phpsessid jsessionid";

fn is_among(known: &str, word: &[u8]) -> bool {
    known.split(' ').any(|known| match known.strip_suffix('*') {
        Some(start) => word.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start.as_bytes())),
        None => word.eq_ignore_ascii_case(known.as_bytes()),
    })
}

fn is_named_so(name: &str) -> bool {
    let has_word =
        |is_in_word: fn(&u8) -> bool| name.as_bytes().split(|byte| !is_in_word(byte)).any(|word| is_among(WORDS, word));
    let letters = name.replace(|c: char| !c.is_ascii_alphabetic(), "").to_ascii_lowercase();
    has_word(u8::is_ascii_alphabetic)
        || has_word(u8::is_ascii_alphanumeric)
        || STEMS.split(' ').any(|stem| letters.contains(stem))
}

/// A blog's `?author=` is no credential, although it begins like one.
fn has_credential(key: &[u8]) -> bool {
    aliases::names(key).any(|name| is_among(CREDENTIALS, name) && !is_among("author authors", name))
}

/// For each group. One signed link that the cache has served is enough.
pub fn groups(inquiry: &Inquiry) -> Vec<bool> {
    let mut is_guarded: Vec<bool> = inquiry.names.iter().map(|name| is_named_so(name)).collect();
    for (object, item) in inquiry.log.items.iter().enumerate() {
        is_guarded[usize::from(item.group)] |=
            inquiry.has_copy(object) && has_credential(inquiry.journal.text(item.key as usize));
    }
    is_guarded
}

#[test]
fn a_short_word_counts_only_where_it_stands_alone() {
    let guarded = "session:* PHPREDIS_SESSION:* userSession:* rate_limit:* lock:order:* /oauth2/* sid1:* api-key:* \
        2fa:* failed_logins:* sms:cooldown:* idempotency:* ban:* role:*";
    assert_eq!(guarded.split(' ').find(|name| !is_named_so(name)), None);
    let plain = "/author/* /blocks/* clock:* /unlimited/* price:* /blog/index/* /banner/* a2fa7:*";
    assert_eq!(plain.split(' ').find(|name| is_named_so(name)), None);
    assert!(has_credential(b"/a?w=1&X-Amz-Signature=7") && !has_credential(b"/token?author=7&design=1"));
}
