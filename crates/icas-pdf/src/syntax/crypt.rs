//! Decrypts files of the standard security handler that open with an empty password
//! (ISO 32000-2, 7.6).

use std::borrow::Cow;
use std::collections::HashMap;

use aes::cipher::block_padding::NoPadding;
use aes::cipher::{BlockModeDecrypt, BlockModeEncrypt, KeyIvInit};
use aes::{Aes128, Aes256};
use md5::Md5;
use sha2::{Digest, Sha256, Sha384, Sha512};

use super::{Dict, Document, Name, Object, filter};
use crate::error::{Error, Result};

/// What the standard fills a password up with, and so the whole of an empty one.
const PADDING: &[u8; 32] = b"\x28\xBF\x4E\x5E\x4E\x75\x8A\x41\x64\x00\x4E\x56\xFF\xFA\x01\x08\
    \x2E\x2E\x00\xB6\xD0\x68\x3E\x80\x2F\x0C\xA9\xFE\x64\x53\x69\x7A";
const BLOCK: usize = 16;

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Identity,
    Rc4,
    Aes128,
    Aes256,
}

pub(super) struct Cipher {
    key: Vec<u8>,
    strings: Method,
    streams: Method,
    /// The crypt filters, which a stream may choose from.
    named: HashMap<Name, Method>,
    hides_metadata: bool,
}

/// The entries of the encryption dictionary that give the key.
struct Lock {
    revision: usize,
    owner: Vec<u8>,
    user: Vec<u8>,
}

impl Cipher {
    /// `None` for a file that is not encrypted.
    pub(super) fn new(document: &Document, trailer: &Dict) -> Result<Option<Self>> {
        if !trailer.has("Encrypt") {
            return Ok(None);
        }
        let dict = document.dict(trailer, "Encrypt");
        let count = |key| document.get(&dict, key).as_count();
        let version = count("V").filter(|_| document.get(&dict, "Filter").is_name("Standard"));
        let named = crypt_filters(document, &dict)?;
        let method = |key| match (version, document.get(&dict, key).as_name()) {
            (Some(1 | 2), _) => Ok(Method::Rc4),
            (Some(4 | 5), None | Some(b"Identity")) => Ok(Method::Identity),
            (Some(4 | 5), Some(name)) => named.get(name).copied().ok_or(Error::Encryption),
            _ => Err(Error::Encryption),
        };
        let strings = method("StrF")?;
        let streams = method("StmF")?;
        let hides_metadata = document.get(&dict, "EncryptMetadata") != Object::Bool(false);
        let lock = Lock {
            revision: count("R").ok_or(Error::Encryption)?,
            owner: string(&document.get(&dict, "O")),
            user: string(&document.get(&dict, "U")),
        };
        let key = match lock.revision {
            2..=4 => {
                let bits = match version {
                    Some(1) => 40,
                    Some(2) => count("Length").unwrap_or(40),
                    _ => 128,
                };
                let permissions = document.get(&dict, "P").as_number().unwrap_or(0.0) as i64 as u32;
                let ids = document.get(trailer, "ID");
                let id = ids.items().first().map(|id| string(&document.resolve(id)));
                let length = (bits / 8).clamp(5, BLOCK);
                lock.old_key(length, permissions, &id.unwrap_or_default(), hides_metadata)?
            }
            5 | 6 => lock.new_key(["UE", "OE"].map(|key| string(&document.get(&dict, key))))?,
            _ => return Err(Error::Encryption),
        };
        Ok(Some(Self {
            key,
            strings,
            streams,
            named,
            hides_metadata,
        }))
    }

    /// `object`, which has this number and generation, with its strings decrypted.
    pub(super) fn strings(&self, object: &Object, id: (u32, i32)) -> Object {
        match object {
            Object::String(bytes) => Object::String(self.decrypt(self.strings, bytes, id).into()),
            Object::Array(items) => Object::array(items.iter().map(|item| self.strings(item, id))),
            Object::Dict(dict) => {
                let entry = |(key, value): (&Name, _)| (key.clone(), self.strings(value, id));
                Object::Dict(dict.iter().map(entry).collect())
            }
            other => other.clone(),
        }
    }

    pub(super) fn stream<'a>(
        &self,
        document: &Document,
        dict: &Dict,
        data: &'a [u8],
        id: (u32, i32),
    ) -> Cow<'a, [u8]> {
        let method = match filter::filters(document, dict).first() {
            Some((name, parameters)) if name == b"Crypt" => {
                let chosen = document.get(parameters, "Name");
                let chosen = chosen.as_name().and_then(|name| self.named.get(name));
                chosen.copied().unwrap_or(Method::Identity)
            }
            _ if dict.entry("Type").is_name("Metadata") && !self.hides_metadata => Method::Identity,
            _ => self.streams,
        };
        self.decrypt(method, data, id)
    }

    fn decrypt<'a>(&self, method: Method, data: &'a [u8], id: (u32, i32)) -> Cow<'a, [u8]> {
        let own_key = |salt: &[u8]| {
            let parts = [
                &self.key,
                &id.0.to_le_bytes()[..3],
                &id.1.to_le_bytes()[..2],
                salt,
            ];
            Md5::digest(parts.concat())[..BLOCK.min(self.key.len() + 5)].to_vec()
        };
        match method {
            Method::Identity => data.into(),
            Method::Rc4 => rc4(&own_key(b""), data).into(),
            Method::Aes128 => aes_padded(&own_key(b"sAlT"), data).into(),
            Method::Aes256 => aes_padded(&self.key, data).into(),
        }
    }
}

fn crypt_filters(document: &Document, dict: &Dict) -> Result<HashMap<Name, Method>> {
    let filters = document.dict(dict, "CF");
    let method = |name: &Name| match document
        .get(&document.dict(&filters, name), "CFM")
        .as_name()
    {
        None | Some(b"None") => Ok(Method::Identity),
        Some(b"V2") => Ok(Method::Rc4),
        Some(b"AESV2") => Ok(Method::Aes128),
        Some(b"AESV3") => Ok(Method::Aes256),
        Some(_) => Err(Error::Encryption),
    };
    filters
        .iter()
        .map(|(name, _)| Ok((name.clone(), method(name)?)))
        .collect()
}

fn string(object: &Object) -> Vec<u8> {
    match object {
        Object::String(bytes) => bytes.clone(),
        _ => Vec::new(),
    }
}

impl Lock {
    /// Algorithms 2, 4 and 5.
    fn old_key(
        &self,
        length: usize,
        permissions: u32,
        id: &[u8],
        hides_metadata: bool,
    ) -> Result<Vec<u8>> {
        let owner = self.owner.get(..32).ok_or(Error::Encryption)?;
        let open_metadata: &[u8] = if self.revision == 4 && !hides_metadata {
            &[0xFF; 4]
        } else {
            &[]
        };
        let parts = [
            PADDING,
            owner,
            &permissions.to_le_bytes(),
            id,
            open_metadata,
        ];
        let mut key = Md5::digest(parts.concat())[..length].to_vec();
        let check = if self.revision == 2 {
            rc4(&key, PADDING)
        } else {
            for _ in 0..50 {
                key = Md5::digest(&key)[..length].to_vec();
            }
            (0..20).fold(
                Md5::digest([PADDING, id].concat()).to_vec(),
                |check, round| rc4(&Vec::from_iter(key.iter().map(|byte| byte ^ round)), &check),
            )
        };
        self.user
            .starts_with(&check)
            .then_some(key)
            .ok_or(Error::Password)
    }

    /// Algorithm 2.A. `wrapped` is the key under the user's password and under the owner's, and
    /// either password may be the empty one.
    fn new_key(&self, wrapped: [Vec<u8>; 2]) -> Result<Vec<u8>> {
        let (Some(user), Some(owner)) = (self.user.get(..48), self.owner.get(..48)) else {
            return Err(Error::Encryption);
        };
        for ((entry, extra), wrapped) in [(user, &[][..]), (owner, user)].into_iter().zip(wrapped) {
            if self.hash(&entry[32..40], extra) == entry[..32] {
                let wrapped = wrapped.get(..32).ok_or(Error::Encryption)?;
                return Ok(aes(&self.hash(&entry[40..], extra), &[0; BLOCK], wrapped));
            }
        }
        Err(Error::Password)
    }

    /// Algorithm 2.B, for an empty password.
    fn hash(&self, salt: &[u8], extra: &[u8]) -> Vec<u8> {
        let mut hash = Sha256::digest([salt, extra].concat()).to_vec();
        if self.revision == 5 {
            return hash;
        }
        for rounds in 1.. {
            let mut data = [&hash, extra].concat().repeat(64);
            let length = data.len();
            // The key, the vector and the data are whole blocks, so neither call can fail.
            if let Ok(cipher) =
                cbc::Encryptor::<Aes128>::new_from_slices(&hash[..BLOCK], &hash[BLOCK..32])
            {
                let _ = cipher.encrypt_padded::<NoPadding>(&mut data, length);
            }
            hash = match data[..BLOCK]
                .iter()
                .map(|&byte| usize::from(byte))
                .sum::<usize>()
                % 3
            {
                0 => Sha256::digest(&data).to_vec(),
                1 => Sha384::digest(&data).to_vec(),
                _ => Sha512::digest(&data).to_vec(),
            };
            if rounds >= 64 && usize::from(data[length - 1]) + 32 <= rounds {
                break;
            }
        }
        hash.truncate(32);
        hash
    }
}

fn rc4(key: &[u8], data: &[u8]) -> Vec<u8> {
    let mut state: [u8; 256] = std::array::from_fn(|index| index as u8);
    let mut other = 0u8;
    for (index, byte) in (0..256).zip(key.iter().cycle()) {
        other = other.wrapping_add(state[index]).wrapping_add(*byte);
        state.swap(index, other.into());
    }
    other = 0;
    let step = |(count, byte): (usize, &u8)| {
        let index = (count + 1) % 256;
        other = other.wrapping_add(state[index]);
        state.swap(index, other.into());
        byte ^ state[usize::from(state[index].wrapping_add(state[usize::from(other)]))]
    };
    data.iter().enumerate().map(step).collect()
}

/// Data that begins with its vector, and whose last byte says how much was added to it.
fn aes_padded(key: &[u8], data: &[u8]) -> Vec<u8> {
    let Some((vector, rest)) = data.split_at_checked(BLOCK) else {
        return Vec::new();
    };
    let mut plain = aes(key, vector, rest);
    let added = plain.last().map_or(0, |&count| usize::from(count));
    if added <= BLOCK {
        plain.truncate(plain.len() - added);
    }
    plain
}

/// The whole blocks of `data`, decrypted. A key of no proper length leaves them as they are, for
/// their own decoder to refuse.
fn aes(key: &[u8], vector: &[u8], data: &[u8]) -> Vec<u8> {
    let mut blocks = data[..data.len() / BLOCK * BLOCK].to_vec();
    if let Ok(cipher) = cbc::Decryptor::<Aes128>::new_from_slices(key, vector) {
        let _ = cipher.decrypt_padded::<NoPadding>(&mut blocks);
    } else if let Ok(cipher) = cbc::Decryptor::<Aes256>::new_from_slices(key, vector) {
        let _ = cipher.decrypt_padded::<NoPadding>(&mut blocks);
    }
    blocks
}
