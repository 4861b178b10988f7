//! Reading a form or a query into a struct, whose field names are those of the form.
//!
//! | Type | Is given |
//! |---|---|
//! | `&str`, `String` | The last value sent, or nothing |
//! | `bool` | Whether that is not empty, as from a ticked box |
//! | `f64`, `i64`, `i32` | The number, or else NaN or -1. No use case accepts those, so it is the one that words the refusal |
//! | `Option` | `None` for a blank field |
//! | `Vec` | Every value sent |
//! | An enum | The variant of that name |

use serde::{
    Deserialize, Deserializer,
    de::{
        IntoDeserializer, Visitor,
        value::{BorrowedStrDeserializer, Error as FieldError, MapDeserializer, SeqDeserializer},
    },
    forward_to_deserialize_any,
};

use crate::base::{
    error::{Error, Result},
    input::{self, Parameters},
};

/// What must be typed before something is deleted for good.
#[derive(Deserialize)]
pub struct Confirmation<'a> {
    pub confirmation: &'a str,
}

/// The form that creates something from its title.
#[derive(Deserialize)]
pub struct Title<'a> {
    pub title: &'a str,
}

pub fn parse<'a, T: Deserialize<'a>>(fields: &'a Parameters) -> Result<T> {
    T::deserialize(Form(fields)).map_err(|cause| Error::invalid("", "error-request", cause))
}

/// The fields named `prefix` and an id, each with its number unless it is blank.
pub fn numbers_by_id(fields: &Parameters, prefix: &str) -> Vec<(i64, Option<f64>)> {
    let number = |text: &str| (!text.trim().is_empty()).then(|| input::parse_number(text));
    fields.iter().filter_map(|(name, value)| Some((name.strip_prefix(prefix)?.parse().ok()?, number(value)))).collect()
}

/// The option whose place, from 0, a field gives.
pub fn one_of<T: Copy>(options: &[T], place: i64) -> Option<T> {
    options.get(usize::try_from(place).ok()?).copied()
}

struct Form<'a>(&'a Parameters);

impl<'a> Deserializer<'a> for Form<'a> {
    type Error = FieldError;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, FieldError> {
        visitor.visit_unit()
    }

    fn deserialize_struct<V: Visitor<'a>>(
        self,
        _: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, FieldError> {
        visitor.visit_map(MapDeserializer::new(names.iter().map(|&name| (name, Field { form: self.0, name }))))
    }

    forward_to_deserialize_any! {
        <W: Visitor<'a>>
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

#[derive(Clone, Copy)]
struct Field<'a> {
    form: &'a Parameters,
    name: &'static str,
}

impl<'a> Field<'a> {
    fn text(self) -> &'a str {
        input::parameter(self.form, self.name)
    }
}

impl<'a> IntoDeserializer<'a, FieldError> for Field<'a> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'a> Deserializer<'a> for Field<'a> {
    type Error = FieldError;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, FieldError> {
        visitor.visit_borrowed_str(self.text())
    }

    fn deserialize_bool<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, FieldError> {
        visitor.visit_bool(!self.text().is_empty())
    }

    fn deserialize_f64<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, FieldError> {
        visitor.visit_f64(input::parse_number(self.text()))
    }

    fn deserialize_i64<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, FieldError> {
        visitor.visit_i64(self.text().trim().parse().unwrap_or(-1))
    }

    fn deserialize_i32<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, FieldError> {
        visitor.visit_i32(self.text().trim().parse().unwrap_or(-1))
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, FieldError> {
        if self.text().trim().is_empty() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_seq<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, FieldError> {
        let sent = self.form.iter().filter(|(name, _)| name == self.name);
        visitor.visit_seq(SeqDeserializer::new(sent.map(|(_, value)| BorrowedStrDeserializer::new(value))))
    }

    fn deserialize_enum<V: Visitor<'a>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, FieldError> {
        visitor.visit_enum(BorrowedStrDeserializer::new(self.text()))
    }

    /// A struct within a struct takes its fields from the same form.
    fn deserialize_struct<V: Visitor<'a>>(
        self,
        name: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, FieldError> {
        Form(self.form).deserialize_struct(name, names, visitor)
    }

    forward_to_deserialize_any! {
        <W: Visitor<'a>>
        i8 i16 u8 u16 u32 u64 f32 char str string bytes byte_buf unit unit_struct newtype_struct tuple tuple_struct
        map identifier ignored_any
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, PartialEq, Deserialize)]
    struct Sample<'a> {
        title: &'a str,
        ticked: bool,
        unticked: bool,
        id: i64,
        blank: Option<f64>,
        scope: Vec<&'a str>,
        nested: Nested,
    }

    #[derive(Debug, PartialEq, Deserialize)]
    struct Nested {
        weight: f64,
    }

    #[test]
    fn each_type_reads_its_field_as_a_browser_sends_it() {
        let sent =
            input::parse_query(b"title=a&title=b&ticked=yes&id=x&blank=+&scope=read&scope=play&weight=1,5").unwrap();
        let (scope, nested) = (vec!["read", "play"], Nested { weight: 1.5 });
        let expected = Sample { title: "b", ticked: true, unticked: false, id: -1, blank: None, scope, nested };
        assert_eq!(parse::<Sample>(&sent).unwrap(), expected);
    }
}
