//! A school's signing keys.

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use jsonwebtoken::{Algorithm, EncodingKey, Header};
use ring::{rsa::PublicKeyComponents, signature::RsaKeyPair};
use rsa::{PrivateKey, pkcs1::EncodeRsaPrivateKey};
use serde_json::{Value, json};

use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        ids::SchoolId,
    },
    database::Database,
    schools::audit,
};

const BITS: usize = 2048;
const TOKEN_SECONDS: i64 = 300;

struct Key {
    id: i64,
    secret: Vec<u8>,
}

/// The latest first.
async fn load(database: &Database, school: SchoolId) -> Result<Vec<Key>> {
    let query = sqlx::query_as!(Key, "SELECT id, secret FROM lti_keys ORDER BY id DESC");
    Ok(query.fetch_all(&mut *database.enter(school).await?).await?)
}

/// Makes the school's first key, unless it has one.
pub async fn ensure(database: &Database, caller: &Caller) -> Result<()> {
    if load(database, caller.school).await?.is_empty() { rotate(database, caller).await } else { Ok(()) }
}

/// Signs with a new key from now on. The one before stays published, for the messages on their way.
pub async fn rotate(database: &Database, caller: &Caller) -> Result<()> {
    caller.require(Role::Administrator)?;
    // The crate `rsa` only makes the key. `ring`, whose arithmetic takes constant time, uses it.
    let make = || anyhow::Ok(PrivateKey::new(&mut rand::rng(), BITS)?.to_pkcs1_der()?.as_bytes().to_vec());
    let secret = tokio::task::spawn_blocking(make).await.map_err(Error::internal)??;
    let mut transaction = database.enter(caller.school).await?;
    let id = sqlx::query_scalar!(
        "WITH retired AS (DELETE FROM lti_keys WHERE id < (SELECT max(id) FROM lti_keys))
         INSERT INTO lti_keys (secret) VALUES ($1) RETURNING id",
        secret
    );
    let id = id.fetch_one(&mut *transaction).await?;
    audit::record(&mut transaction, caller, "lti-key-made", &format!("#{id}")).await?;
    Ok(transaction.commit().await?)
}

/// As a JSON Web Key Set.
pub async fn published(database: &Database, school: SchoolId) -> Result<Value> {
    let describe = |key: &Key| {
        let public = PublicKeyComponents::<Vec<u8>>::from(RsaKeyPair::from_der(&key.secret).ok()?.public());
        let (n, e) = (BASE64_URL_SAFE_NO_PAD.encode(public.n), BASE64_URL_SAFE_NO_PAD.encode(public.e));
        Some(json!({ "kty": "RSA", "alg": "RS256", "use": "sig", "kid": key.id.to_string(), "n": n, "e": e }))
    };
    Ok(json!({ "keys": Vec::from_iter(load(database, school).await?.iter().filter_map(describe)) }))
}

/// A short-lived token with these claims.
pub async fn sign(database: &Database, school: SchoolId, mut claims: Value) -> Result<String> {
    let key = load(database, school).await?.into_iter().next().ok_or_else(Error::not_found)?;
    let now = jiff::Timestamp::now().as_second();
    (claims["iat"], claims["exp"]) = (now.into(), (now + TOKEN_SECONDS).into());
    let header = Header { kid: Some(key.id.to_string()), ..Header::new(Algorithm::RS256) };
    super::jwt::encode(&header, &claims, &EncodingKey::from_rsa_der(&key.secret)).map_err(Error::internal)
}
