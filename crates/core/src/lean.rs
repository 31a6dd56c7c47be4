//! Reads a reply with little code, since the page must download that code before its first picture.
//!
//! Most of what `Deserialize` derives is for reading a struct's fields by name, and for messages.
//! This reader hands each struct its fields in order and keeps no message, so the linker drops both.

use std::fmt;

use serde::de::value::StrDeserializer;
use serde::de::{
    DeserializeSeed, EnumAccess, Expected, MapAccess, SeqAccess, Unexpected, VariantAccess, Visitor,
};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use crate::Reply;

impl Reply {
    /// For what [`answer_json`](crate::answer_json) wrote.
    pub fn from_json(json: &str) -> Option<Self> {
        Self::deserialize(Lean(&serde_json::from_str(json).ok()?)).ok()
    }
}

/// A field that was left out is `null` here, which reads as false, 0 or empty.
#[derive(Clone, Copy)]
struct Lean<'a>(&'a Value);

#[derive(Debug)]
struct Unreadable;

type Read<T> = Result<T, Unreadable>;

impl fmt::Display for Unreadable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("unreadable")
    }
}

impl std::error::Error for Unreadable {}

impl serde::de::Error for Unreadable {
    fn custom<T>(_: T) -> Self {
        Self
    }

    fn invalid_length(_: usize, _: &dyn Expected) -> Self {
        Self
    }

    fn invalid_value(_: Unexpected, _: &dyn Expected) -> Self {
        Self
    }

    fn unknown_variant(_: &str, _: &[&str]) -> Self {
        Self
    }
}

/// Each method reads by one method of the value, and one of the visitor.
macro_rules! plain {
    ($($($method:ident)+ = $read:ident $visit:ident;)+) => {$($(
        fn $method<V: Visitor<'a>>(self, visitor: V) -> Read<V::Value> {
            visitor.$visit(self.0.$read().unwrap_or_default())
        }
    )+)+};
}

impl<'a> Deserializer<'a> for Lean<'a> {
    type Error = Unreadable;

    plain! {
        deserialize_bool = as_bool visit_bool;
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 = as_u64 visit_u64;
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 = as_i64 visit_i64;
        deserialize_f32 deserialize_f64 = as_f64 visit_f64;
        deserialize_char deserialize_str deserialize_string = as_str visit_str;
    }

    serde::forward_to_deserialize_any! {
        <V: Visitor<'a>> bytes byte_buf unit unit_struct tuple_struct identifier ignored_any
    }

    /// For a struct with a flattened part.
    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Read<V::Value> {
        self.0.deserialize_any(visitor).map_err(|_| Unreadable)
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Read<V::Value> {
        if self.0.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(self, _: &str, visitor: V) -> Read<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'a>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_seq(Parts { whole: self.0, names: None, next: 0 })
    }

    fn deserialize_tuple<V: Visitor<'a>>(self, _: usize, visitor: V) -> Read<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_struct<V: Visitor<'a>>(
        self,
        _: &str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value> {
        visitor.visit_seq(Parts { whole: self.0, names: Some(fields), next: 0 })
    }

    fn deserialize_map<V: Visitor<'a>>(self, visitor: V) -> Read<V::Value> {
        let rest = self.0.as_object().map(|entries| entries.iter());
        visitor.visit_map(Entries { rest, value: &Value::Null })
    }

    fn deserialize_enum<V: Visitor<'a>>(self, _: &str, _: &[&str], visitor: V) -> Read<V::Value> {
        visitor.visit_enum(self)
    }
}

/// The items of a list, or the fields that have these `names`.
struct Parts<'a> {
    whole: &'a Value,
    names: Option<&'static [&'static str]>,
    next: usize,
}

impl<'a> Parts<'a> {
    #[inline(never)]
    fn take(&mut self) -> Option<Lean<'a>> {
        self.next += 1;
        match self.names {
            Some(names) => Some(&self.whole[*names.get(self.next - 1)?]),
            None => self.whole.get(self.next - 1),
        }
        .map(Lean)
    }
}

impl<'a> SeqAccess<'a> for Parts<'a> {
    type Error = Unreadable;

    fn next_element_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Read<Option<S::Value>> {
        self.take().map(|part| seed.deserialize(part)).transpose()
    }
}

struct Entries<'a> {
    rest: Option<serde_json::map::Iter<'a>>,
    value: &'a Value,
}

impl<'a> MapAccess<'a> for Entries<'a> {
    type Error = Unreadable;

    fn next_key_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Read<Option<S::Value>> {
        let Some((key, value)) = self.rest.as_mut().and_then(Iterator::next) else {
            return Ok(None);
        };
        self.value = value;
        seed.deserialize(StrDeserializer::new(key)).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Read<S::Value> {
        seed.deserialize(Lean(self.value))
    }
}

impl<'a> EnumAccess<'a> for Lean<'a> {
    type Error = Unreadable;
    type Variant = Self;

    /// A variant is its name, or an object with that one field.
    fn variant_seed<S: DeserializeSeed<'a>>(self, seed: S) -> Read<(S::Value, Self)> {
        let field = self.0.as_object().and_then(|fields| fields.iter().next());
        let (name, content) =
            field.map_or((self.0.as_str(), self.0), |(name, content)| (Some(name), content));
        Ok((seed.deserialize(StrDeserializer::new(name.unwrap_or_default()))?, Lean(content)))
    }
}

impl<'a> VariantAccess<'a> for Lean<'a> {
    type Error = Unreadable;

    fn unit_variant(self) -> Read<()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'a>>(self, seed: S) -> Read<S::Value> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'a>>(self, _: usize, visitor: V) -> Read<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn struct_variant<V: Visitor<'a>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value> {
        self.deserialize_struct("", fields, visitor)
    }
}
