//! Which Redis commands read, and where their keys are: as Redis 7.0's COMMAND has it, and the usual modules.

use std::sync::LazyLock;

use hashbrown::HashMap;

#[derive(Clone, Copy)]
enum Keys {
    First,
    FirstTwo,
    Second,
    All,
    AllButFirst,
    AllButLast,
    /// Each followed by so many values.
    WithValues(usize),
    /// The argument at this place says how many follow it.
    Counted(usize),
    /// A destination, and then counted ones.
    FirstAndCounted,
    /// After the word STREAMS, and followed by as many ids.
    Streams,
}

/// Where the keys are, the commands that read, and those that write.
const COMMANDS: [(Keys, &str, &str); 12] = [
    (
        Keys::First,
        "bitcount bitfield_ro bitpos dump expiretime geodist geohash geopos georadius_ro georadiusbymember_ro \
         geosearch get getbit getrange hexists hget hgetall hkeys hlen hmget hrandfield hscan hstrlen httl \
         hpttl hvals lindex llen lpos lrange pexpiretime pttl scard sismember smembers smismember sort_ro \
         srandmember sscan strlen substr ttl type xlen xpending xrange xrevrange zcard zcount zlexcount \
         zmscore zrandmember zrange zrangebylex zrangebyscore zrank zrevrange zrevrangebylex zrevrangebyscore \
         zrevrank zscan zscore json.get json.type json.strlen json.arrlen json.arrindex json.objkeys \
         json.objlen bf.exists bf.mexists cf.exists ts.get ts.range ts.revrange",
        "append bitfield decr decrby expire expireat geoadd georadius georadiusbymember getdel getex getset \
         hdel hexpire hincrby hincrbyfloat hmset hpersist hset hsetnx incr incrby incrbyfloat linsert lpop \
         lpush lpushx lrem lset ltrim move persist pexpire pexpireat pfadd psetex restore rpop rpush rpushx \
         sadd set setbit setex setnx setrange sort spop srem xack xadd xautoclaim xclaim xdel xsetid xtrim \
         zadd zincrby zpopmax zpopmin zrem zremrangebylex zremrangebyrank zremrangebyscore json.set json.del \
         json.merge json.arrappend json.numincrby bf.add bf.madd cf.add ts.add",
    ),
    (Keys::FirstTwo, "lcs", "blmove brpoplpush copy geosearchstore lmove rename renamenx rpoplpush smove zrangestore"),
    (Keys::Second, "object xinfo", ""),
    (
        Keys::All,
        "exists mget pfcount sdiff sinter sunion touch",
        "del pfmerge sdiffstore sinterstore sunionstore unlink",
    ),
    (Keys::AllButFirst, "", "bitop"),
    (Keys::AllButLast, "json.mget", "blpop brpop bzpopmax bzpopmin"),
    (Keys::WithValues(1), "", "mset msetnx"),
    (Keys::WithValues(2), "", "json.mset"),
    (Keys::Counted(0), "sintercard zdiff zinter zintercard zunion", "lmpop zmpop"),
    // A script's own commands have lines of their own, so EVAL is not here.
    (Keys::Counted(1), "", "blmpop bzmpop"),
    (Keys::FirstAndCounted, "", "zdiffstore zinterstore zunionstore"),
    (Keys::Streams, "xread", "xreadgroup"),
];

/// A command's keys, and whether it reads.
static BY_NAME: LazyLock<HashMap<&[u8], (Keys, bool)>> = LazyLock::new(|| {
    let mut by_name = HashMap::new();
    for (keys, reads, writes) in COMMANDS {
        by_name.extend(reads.split_whitespace().map(|name| (name.as_bytes(), (keys, true))));
        by_name.extend(writes.split_whitespace().map(|name| (name.as_bytes(), (keys, false))));
    }
    by_name
});

fn find(command: &[u8]) -> Option<(Keys, bool)> {
    BY_NAME.get(&command.to_ascii_lowercase()[..]).copied()
}

pub fn is_read(command: &[u8]) -> bool {
    find(command).is_some_and(|(_, reads)| reads)
}

pub fn is_flush(command: &[u8]) -> bool {
    command.eq_ignore_ascii_case(b"flushdb") || command.eq_ignore_ascii_case(b"flushall")
}

/// The keys among a command's arguments, which still have their quotes.
pub fn keys<'a>(command: &[u8], arguments: &[&'a [u8]]) -> Option<Vec<&'a [u8]>> {
    let counted = |at: usize| {
        let count = arguments.get(at)?;
        let count = super::number::whole(&count[1..count.len() - 1])?;
        arguments[at + 1..].get(..usize::try_from(count).ok()?)
    };
    let keys: Vec<&[u8]> = match find(command)?.0 {
        Keys::First => arguments.get(..1)?.into(),
        Keys::FirstTwo => arguments.get(..2)?.into(),
        Keys::Second => arguments.get(1..2)?.into(),
        Keys::All => arguments.into(),
        Keys::AllButFirst => arguments.get(1..)?.into(),
        Keys::AllButLast => arguments.split_last()?.1.into(),
        Keys::WithValues(values) => arguments.iter().step_by(values + 1).copied().collect(),
        Keys::Counted(at) => counted(at)?.into(),
        Keys::FirstAndCounted => [arguments.get(..1)?, counted(1)?].concat(),
        Keys::Streams => {
            let start = arguments.iter().position(|word| word.eq_ignore_ascii_case(b"\"streams\""))? + 1;
            arguments[start..start + (arguments.len() - start) / 2].into()
        }
    };
    Some(keys).filter(|keys| !keys.is_empty())
}
