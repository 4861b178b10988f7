//! Typed values and their conversions.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::text::inert::plain;
use crate::text::lists::characters;

/// How deep lists and structures may lie within each other.
pub(super) const DEEPEST: usize = 32;
/// More would not fit in the usual memory, which is measured only once the list is made.
const MOST_WORDS: usize = 1 << 20;

pub(super) type Fields = Vec<(String, Value)>;

/// Copies share their content until one changes.
#[derive(Debug, Clone)]
pub(super) enum Value {
    Str(Arc<str>),
    Int(i32),
    Bool(bool),
    List(Arc<Vec<Value>>),
    Struct(Arc<Fields>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Type {
    Str,
    Int,
    Bool,
    List,
    Struct,
}

impl Type {
    const ALL: [Self; 5] = [Self::Str, Self::Int, Self::Bool, Self::List, Self::Struct];

    pub(super) fn name(self) -> &'static str {
        ["STR", "INT", "BOOL", "LIST", "STRUCT"][self as usize]
    }

    pub(super) fn parse(name: &str) -> Result<Self> {
        let unknown = || Error::script(format!("`{}` is not one of STR, INT, BOOL, LIST and STRUCT", plain(name)));
        Self::ALL.into_iter().find(|known| known.name() == name).ok_or_else(unknown)
    }

    pub(super) fn default_value(self) -> Value {
        match self {
            Self::Str => Value::default(),
            Self::Int => Value::Int(0),
            Self::Bool => Value::Bool(false),
            Self::List => Value::List(Arc::default()),
            Self::Struct => Value::Struct(Arc::default()),
        }
    }
}

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic()) && is_key(text)
}

pub(super) fn is_key(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

pub(super) fn checked_name(text: &str) -> Result<&str> {
    let fault = || Error::script(format!("`{}` is not a name: use a letter, then letters, digits or _", plain(text)));
    Some(text).filter(|text| is_name(text)).ok_or_else(fault)
}

impl Default for Value {
    fn default() -> Self {
        Self::Str(Arc::default())
    }
}

/// For debug reports.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Str(text) => write!(f, "{:?}", plain(text)),
            Self::Int(_) | Self::Bool(_) => f.write_str(&self.text().unwrap_or_default()),
            Self::List(items) => {
                f.debug_list().entries(items.iter().map(|item| fmt::from_fn(move |f| item.fmt(f)))).finish()
            }
            Self::Struct(fields) => f
                .debug_map()
                .entries(fields.iter().map(|(name, field)| (name, fmt::from_fn(move |f| field.fmt(f)))))
                .finish(),
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Str(left), Self::Str(right)) => plain(left) == plain(right),
            (Self::Int(left), Self::Int(right)) => left == right,
            (Self::Bool(left), Self::Bool(right)) => left == right,
            (Self::List(left), Self::List(right)) => left == right,
            (Self::Struct(left), Self::Struct(right)) => left == right,
            _ => false,
        }
    }
}

impl Value {
    pub(super) fn string(text: impl Into<Arc<str>>) -> Self {
        Self::Str(text.into())
    }

    pub(super) fn count(number: usize) -> Self {
        Self::Int(i32::try_from(number).unwrap_or(i32::MAX))
    }

    pub(super) fn kind(&self) -> Type {
        match self {
            Self::Str(_) => Type::Str,
            Self::Int(_) => Type::Int,
            Self::Bool(_) => Type::Bool,
            Self::List(_) => Type::List,
            Self::Struct(_) => Type::Struct,
        }
    }

    pub(super) fn size(&self) -> usize {
        let content = match self {
            Self::Str(text) => text.len(),
            Self::Int(_) | Self::Bool(_) => 0,
            Self::List(items) => items.iter().map(Self::size).sum(),
            Self::Struct(fields) => {
                fields.iter().map(|(name, value)| size_of::<String>() + name.len() + value.size()).sum()
            }
        };
        size_of::<Self>() + content
    }

    pub(super) fn depth(&self) -> usize {
        match self {
            Self::List(items) => 1 + items.iter().map(Self::depth).max().unwrap_or(0),
            Self::Struct(fields) => 1 + fields.iter().map(|(_, value)| value.depth()).max().unwrap_or(0),
            _ => 0,
        }
    }

    pub(super) fn mismatch(&self, wanted: &str) -> Error {
        let shown = self.text().map(|text| format!(" `{}`", plain(characters(&text, 0, 40)))).unwrap_or_default();
        Error::script(format!("expected {wanted}, found the {}{shown}", self.kind().name()))
    }

    pub(super) fn text(&self) -> Result<Cow<'_, str>> {
        Ok(match self {
            Self::Str(text) => Cow::from(&**text),
            Self::Int(number) => number.to_string().into(),
            Self::Bool(truth) => if *truth { "t" } else { "f" }.into(),
            Self::List(items) => join(items, " ")?.into(),
            Self::Struct(_) => return Err(Error::script("a STRUCT has no text: take a field with GETPROP")),
        })
    }

    pub(super) fn int(&self) -> Result<i32> {
        match self {
            Self::Int(number) => Some(*number),
            Self::Str(text) => text.trim_ascii().parse().ok(),
            _ => None,
        }
        .ok_or_else(|| self.mismatch("an INT"))
    }

    pub(super) fn bool(&self) -> Result<bool> {
        match self {
            Self::Bool(truth) => Ok(*truth),
            Self::Str(text) if matches!(&**text, "t" | "f") => Ok(&**text == "t"),
            _ => Err(self.mismatch("t or f")),
        }
    }

    pub(super) fn convert(self, wanted: Type) -> Result<Self> {
        if let (Type::List | Type::Struct, Self::Str(text)) = (wanted, &self)
            && text.split_ascii_whitespace().nth(MOST_WORDS).is_some()
        {
            return Err(Error::limit(format!(
                "a text of more than {MOST_WORDS} words cannot become a {}",
                wanted.name()
            )));
        }
        Ok(match (wanted, &self) {
            _ if self.kind() == wanted => self,
            (Type::Str, _) => Self::string(self.text()?),
            (Type::Int, _) => Self::Int(self.int()?),
            (Type::Bool, _) => Self::Bool(self.bool()?),
            (Type::List, Self::Str(text)) => {
                Self::List(Arc::new(text.split_ascii_whitespace().map(Self::string).collect()))
            }
            (Type::Struct, Self::Str(text)) => {
                let mut seen = std::collections::HashSet::new();
                let field = |name| match seen.insert(checked_name(name)?) {
                    true => Ok((name.to_owned(), Self::default())),
                    false => Err(Error::script(format!("the field `{name}` is named twice"))),
                };
                Self::Struct(Arc::new(text.split_ascii_whitespace().map(field).collect::<Result<_>>()?))
            }
            _ => return Err(self.mismatch(&format!("a {}", wanted.name()))),
        })
    }
}

pub(super) fn join(items: &[Value], between: &str) -> Result<String> {
    Ok(items.iter().map(Value::text).collect::<Result<Vec<_>>>()?.join(between))
}
